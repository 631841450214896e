// Ordinary work for the lab. Earlier steps may have been spoilt, so a step takes nothing for granted.
import { withFlag } from 'pcepkit';
import { association, associationObject } from 'pcepkit/association';
import { cisco } from 'pcepkit/cisco';
import { disjointGroup } from 'pcepkit/disjoint';
import { domain, includeRoute } from 'pcepkit/domain';
import { ExcludedIpv4, Xro } from 'pcepkit/exclusions';
import { hierarchy } from 'pcepkit/hierarchy';
import { intents } from 'pcepkit/intents';
import { juniper } from 'pcepkit/juniper';
import { Ipv4Leaves, p2mp } from 'pcepkit/p2mp';
import { Ero, paths, RecordedIpv4 } from 'pcepkit/paths';
import { PCECC } from 'pcepkit/pcecc';
import { policies } from 'pcepkit/policies';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { srPolicy } from 'pcepkit/sr-policy';
import { SRV6, srv6 } from 'pcepkit/srv6';
import { stateSync } from 'pcepkit/state-sync';
import { Lsp, stateful, SymbolicPathName } from 'pcepkit/stateful';
import { Ipv4P2mpIdentifiers, LspFragment, LspP2mp, P2mpReport, S2ls } from 'pcepkit/stateful-p2mp';
import { addressOf } from './lab.js';

const [A, B, C, D] = [...'abcd'].map(addressOf);
const ENDS = { source: A, destination: D };

function setLink(network, ends, attributes) {
  for (const link of network.links())
    if (ends.includes(link.source.id) && ends.includes(link.target.id)) network.changeLink(link, attributes);
}

const requests = {
  routers: 'a',
  plugins: () => [domain({ peers: 'all' }), srv6({ headEnd: true }), hierarchy({ serves: ['AS64500'] })],
  pcePlugins: [hierarchy({ children: 'all' })],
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
      () => a.pcc.use(hierarchy).sequence({ ...ENDS, destinationDomain: 'AS64501' }),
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
    const each = (filter, work) => () => Promise.all(database.all(filter).map((lsp) => work(lsp)));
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
      () => pce.use(intents).replace({ ...gold, metric: 'delay', policy: { colour: 7, preference: 200 } }),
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

/** No plugin makes a router report an RSVP-TE tree, so the reports are written out. */
const rsvpTrees = {
  routers: 'a',
  steps({ routers: { a } }) {
    const report =
      (lspId, leafType, leaves, { fragment = false, remove = false } = {}) =>
      () => {
        const identifiers = Ipv4P2mpIdentifiers({
          sender: A,
          lspId,
          tunnelId: 1,
          extendedTunnelId: A,
          p2mpId: 9,
        });
        const tlvs = [SymbolicPathName({ name: 'tv' }), identifiers];
        const lsp = withFlag(Lsp({ plspId: 900, operational: 'up', remove, tlvs }), LspP2mp);
        const objects = [
          fragment ? withFlag(lsp, LspFragment) : lsp,
          Ipv4Leaves({ leafType, source: A, leaves }),
          S2ls({ operational: 'up' }),
          Ero(),
        ];
        for (const session of a.pcc.sessions) if (session.permits(S2ls)) session.send(P2mpReport, objects);
      };
    return [
      report(1, 'keep', [B], { fragment: true }),
      report(1, 'keep', [C]),
      report(2, 'keep', [B, C, D]),
      report(1, 'keep', [B, C], { remove: true }),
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
  rsvpTrees,
};
