// The life of the reference PCE, from its settings to its last Close.
import { openStore } from 'pcepkit/store';
import type { Logger } from 'pino';
import { startRecorder } from '../capture/record.js';
import { md5KeysOf } from '../config/speaker.js';
import { endpointText } from '../endpoint.js';
import { serveHttp } from '../http/server.js';
import type { Terminal } from '../terminal.js';
import { logEvents } from './journal.js';
import { createLog } from './log.js';
import { type PceFlags, readSettings, type Settings } from './settings.js';
import { logState } from './state.js';

/** Takes what must be undone at the end. That happens in the opposite order. */
type Defer = (undo: () => unknown) => void;

async function start(
  settings: Settings,
  flags: PceFlags,
  terminal: Terminal,
  log: Logger,
  defer: Defer,
): Promise<void> {
  const { config, followed, state } = settings;
  for (const line of followed.describe()) log.info(line);
  const backing = await openStore(state, config.etcd);
  defer(() => backing.close());
  const recorder = await startRecorder(flags, terminal);
  defer(() => recorder.close());
  const pce = await settings.createPce(backing, recorder.plugins);
  defer(() => pce.close());
  defer(logState(backing, state, log));
  logEvents(pce, log);
  if (md5KeysOf(config).length && !config.md5?.allowUnsigned)
    log.info('TCP-MD5 is on, so a peer without a key gets no answer');
  if (settings.http) {
    const http = await serveHttp(pce, settings.http);
    defer(() => http.close());
    log.info(`the dashboard and the HTTP API are at ${http.url}`);
  }
  const bound: string[] = [];
  for (const at of settings.listen) bound.push(endpointText(await pce.listen(at)));
  log.info({ event: 'listening', addresses: bound }, `listening on ${bound.join(' and ')}`);
}

async function unwind([first, ...rest]: readonly (() => unknown)[]): Promise<void> {
  try {
    await first?.();
  } finally {
    if (rest.length) await unwind(rest);
  }
}

export async function runPce(flags: PceFlags, terminal: Terminal): Promise<void> {
  const settings = await readSettings(flags, terminal);
  if (flags.check) return terminal.print([...settings.followed.describe(), 'no mistakes were found']);

  const log = await createLog(terminal, settings.log);
  const stop = terminal.surroundings.stopRequested();
  const undo: (() => unknown)[] = [terminal.surroundings.onReload(() => settings.followed.reload(log))];
  try {
    await start(settings, flags, terminal, log, (step) => undo.unshift(step));
    await stop;
    log.info('closing every session');
  } finally {
    await unwind(undo);
  }
}
