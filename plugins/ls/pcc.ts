import type { Pcc, Session } from 'pcepkit';
import { Rp } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';
import { advertise } from './capability.js';
import { Catalogue } from './catalogue.js';
import { Feed } from './feed.js';
import { type LsOptions, settingsOf } from './options.js';

export function setUpPcc(pcc: Pcc, options: LsOptions): undefined {
  const settings = settingsOf(options, false);
  if (settings.node === undefined && !settings.remote) return void pcc.negotiate(() => false);
  const network = pcc.use(topology);
  const catalogue = new Catalogue(network, settings);
  const feeds = new Map<Session, Feed>();
  let changed = true;

  function publish(): void {
    if (!changed) return;
    changed = false;
    const items = catalogue.refresh();
    for (const feed of feeds.values()) feed.add(items);
  }

  const unwatch = network.watch((change) => {
    catalogue.note(change);
    if (!changed) queueMicrotask(publish);
    changed = true;
  });
  publish();

  advertise(pcc, settings.remote);
  pcc.on('up', (session) => {
    publish();
    feeds.set(session, new Feed(session, catalogue.items()));
  });
  pcc.on('down', (session) => feeds.delete(session));
  pcc.on('close', unwatch);
  // A request must not overtake the change that led to it.
  pcc.beforeSend(Rp, publish);
  return undefined;
}
