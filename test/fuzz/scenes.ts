// Ordinary work for the lab. Earlier steps may have been spoilt, so a step takes nothing for granted.
import { association, associationObject } from 'pcepkit/association';
import { cisco } from 'pcepkit/cisco';
import { disjointGroup } from 'pcepkit/disjoint';
import { domain, includeRoute } from 'pcepkit/domain';
import { ExcludedIpv4, Xro } from 'pcepkit/exclusions';
import { intents } from 'pcepkit/intents';
import { juniper } from 'pcepkit/juniper';
import { p2mp } from 'pcepkit/p2mp';
import { paths, RecordedIpv4 } from 'pcepkit/paths';
import { PCECC } from 'pcepkit/pcecc';
import { policies } from 'pcepkit/policies';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { srPolicy } from 'pcepkit/sr-policy';
import { SRV6, srv6 } from 'pcepkit/srv6';
import { stateSync } from 'pcepkit/state-sync';
import { stateful } from 'pcepkit/stateful';
import { addressOf } from './lab.js';

const [A, B, C, D] = [...'abcd'].map(addressOf);
const ENDS = { source: A, destination: D };

function setLink(network, ends, attributes) {
  for (const link of network.links())
    if (ends.includes(link.source.id) && ends.includes(link.target.id)) network.changeLink(link, attributes);
}

const requests = {
  routers: 'a',
  plugins: () => [domain({ peers: 'all' }), srv6({ headEnd: true })],
  steps({ routers: { a } }) {
    const ask = (query) => () => a.pcc.use(paths).request({ ...ENDS, setupType: RSVP_TE, ...query });
    const askTree = (query) => () => a.pcc.use(p2mp).request({ source: A, ...query });
    const route = [RecordedIpv4({ address: B, prefixLength: 32 })];
    return [
      ask({ bandwidth: 1e9, metric: 'delay', bounds: { hops: 4 }, excludeAny: 1 }),
      ask({ bandwidth: 1e12 }),
      ask({ source: '2001:db8::a', destination: '2001:db8::b', setupType: SRV6 }),
      ask({ objects: [includeRoute('AS64501')] }),
      ask({
        objects: [Xro({ subobjects: [ExcludedIpv4({ address: B, prefixLength: 32, attribute: 'node' })] })],
      }),
      () => a.pcc.use(paths).requestSet([ENDS, ENDS], { linkDiverse: true }),
      askTree({ leaves: [B, D], compressed: true }),
      askTree({ leaves: [C], old: [{ leaf: B, route, action: 'reoptimise' }], objective: 'cheapest' }),
    ];
  },
};

const GROUP = { id: 7, source: A };
const configured = association({ configured: [associationObject({ type: 2, ...GROUP })] });

const lsps = {
  routers: 'a',
  plugins: () => [configured],
  pcePlugins: [configured],
  steps({ pce, routers: { a }, network, sessionOf }) {
    const database = pce.use(stateful);
    const each = (filter, work) => () => Promise.all(database.query(filter).map((lsp) => work(lsp)));
    const withSession = (work) => () => sessionOf('a') && work(sessionOf('a'));
    const objects = [disjointGroup({ ...GROUP, link: true })];
    const setUp = (name, more) => () => a.setUp({ name, destination: D, setupType: RSVP_TE, ...more });
    return [
      setUp('web', { bandwidth: 1e9, objects }),
      setUp('mail', { objects }),
      each({ name: 'web' }, (lsp) => database.update(lsp, { hops: lsp.hops, metric: 'delay' })),
      withSession((session) =>
        database.initiate(session, { name: 'new', ...ENDS, setupType: RSVP_TE, hops: [] }),
      ),
      () => setLink(network, 'bd', { up: false }),
      withSession((session) => pce.use(stateSync).resynchronise(session)),
      withSession((session) => session.close()),
      each({ name: 'web' }, database.returnDelegation),
      each({ name: 'new' }, database.remove),
      () => a.lsps.all().forEach(a.lsps.remove),
    ];
  },
};

const linkState = {
  routers: 'ab',
  linkState: true,
  steps: ({ routers: { a }, plane, sessionOf }) => [
    () => a.setUp({ name: 'web', destination: D, setupType: RSVP_TE }),
    () => setLink(plane.network, 'ab', { delay: 5, adminGroup: 3, sid: 24001 }),
    () => plane.network.changeNode('b', { prefixes: ['198.51.100.0/24'], sid: 16002 }),
    () => setLink(plane.network, 'bd', { up: false }),
    () => sessionOf('b')?.close(),
    () => setLink(plane.network, 'bd', { up: true }),
  ],
};

const centralControl = {
  routers: 'abd',
  steps: ({ pce, routers: { a }, network, sessionOf }) => [
    () => pce.use(intents).create({ headEnd: 'a', name: 'web', destination: D, setupType: PCECC }),
    () => a.lsps.add({ name: 'mail', source: A, destination: B, setupType: PCECC, delegate: true }),
    () => sessionOf('b')?.close(),
    () => setLink(network, 'bd', { up: false }),
    () => pce.use(intents).remove('a', 'web'),
  ],
};

const policiesWith = (encoding, ...plugins) => ({
  routers: 'abd',
  plugins: () => [srv6({ headEnd: true }), ...plugins],
  pcePlugins: [policies({ encoding: () => encoding })],
  steps({ pce, sessionOf }) {
    const gold = { headEnd: 'a', name: 'gold', destination: D, setupType: SR_MPLS };
    const six = {
      headEnd: 'a',
      name: 'six',
      source: '2001:db8::a',
      destination: '2001:db8::b',
      setupType: SRV6,
    };
    return [
      () => pce.use(intents).create({ ...gold, policy: { colour: 7, preference: 100, bindingSid: 15000 } }),
      () => encoding === 'sr-policy' && pce.use(intents).create({ ...six, policy: { colour: 8 } }),
      () => pce.use(intents).change({ ...gold, metric: 'delay', policy: { colour: 7, preference: 200 } }),
      () => sessionOf('a')?.close(),
      () => pce.use(intents).remove('a', 'gold'),
    ];
  },
});

const trees = {
  routers: 'abcd',
  steps({ pce, routers: { a }, network, sessionOf }) {
    const [controller, root] = [pce.use(srP2mp), a.pcc.use(srP2mp)];
    return [
      () => controller.set({ name: 'tv', root: 'a', leaves: ['b', 'd'], protect: true }),
      () => root.add({ name: 'radio', treeId: 900, leaves: [D] }),
      () => controller.join('tv', ['c']),
      () => root.join(900, [B]),
      () => setLink(network, 'bd', { up: false }),
      () => sessionOf('a')?.close(),
      () => controller.remove('tv'),
      () => root.remove('radio'),
    ];
  },
};

export const scenes = {
  requests,
  lsps,
  linkState,
  centralControl,
  policies: policiesWith('sr-policy', srPolicy({ headEnd: true })),
  cisco: policiesWith('cisco', cisco({ headEnd: true })),
  juniper: policiesWith('juniper', juniper({ headEnd: true })),
  trees,
};
