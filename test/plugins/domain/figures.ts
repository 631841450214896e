// The networks of RFC 7897 §4 and RFC 6805 §4.6. The figures give no costs; ours make the named way a dear one.
import { Topology } from 'pcepkit/topology';
import { networkOf } from '../search/networks.js';

/** `domains` has, for each `AS` or `AS/area`, the ids of its routers. Router IDs are 198.18.0.1 onwards. */
export function domainNetwork(links, domains, attributes = {}) {
  const network = networkOf(links, attributes);
  network
    .nodes()
    .forEach((node, i) =>
      network.changeNode(node, { routerId: attributes[node.id]?.routerId ?? `198.18.0.${i + 1}` }),
    );
  for (const [name, ids] of Object.entries(domains)) {
    const [as, area] = name.split('/');
    for (const id of ids.split(' ')) {
      const areas = [
        ...network.node(id).areas,
        ...(area ? [/^\d+$/.test(area) ? `0.0.0.${area}` : area] : []),
      ];
      network.changeNode(id, { as: Number(as), areas });
    }
  }
  return network;
}

/** Figure 1, with a short cut through area 5 that a path by areas 2, 0 and 4 must not take. */
export const figure1 = () =>
  domainNetwork(
    'in-r2 r2-abr2 abr2-r0:5 r0-abr4:5 abr4-r4 r4-out abr2-abr1 abr1-r1 abr2-abr5 abr5-r5 r5-abr45 abr45-out in-abr2b:4 abr2b-r0:9',
    {
      '100/2': 'in r2 abr2 abr2b',
      '100/0': 'abr2 abr2b r0 abr4 abr1 abr5',
      '100/4': 'abr4 r4 out abr45',
      '100/1': 'abr1 r1',
      '100/5': 'abr5 r5 abr45',
    },
    { abr2b: { routerId: '203.0.113.1' } },
  );

export const AS = { A: 64500, B: 64501, C: 64502, D: 64503, E: 4200000000 };

export const figure2 = () =>
  domainNetwork(
    `in-A1 A1-A2 A2-B1 B1-B2:9 B2-B3 B3-C1 C1-C2 C2-out A2-A4 A4-E1 E1-E2 E2-E3 E3-C4 C4-out
     A1-A3 A3-D1 D1-D2:5 D2-D3 D3-C3 C3-C2 D1-B1:20 D3-B3:20`,
    {
      [`${AS.A}/0`]: 'in A1 A2 A3 A4',
      [`${AS.B}/0`]: 'B1 B2 B3',
      [`${AS.C}/0`]: 'C1 C2 C3 C4 out',
      [`${AS.D}/0`]: 'D1 D2 D3',
      [`${AS.E}/0`]: 'E1 E2 E3',
    },
  );

/** Figure 3. The second inter-AS link is the dearer, and areas 2 and 4 touch, which the figure's paths must not use. */
export function figure3() {
  const network = domainNetwork(
    'A-s1 A-s2 s1-t1 s2-t2:3 t1-core:4 t2-core:4 t1-b2 b2-r2 r2-b24 b24-B core-b4 b4-B core-b5 b5-C t2-r3',
    {
      '100/0': 'A s1 s2',
      '200/0': 't1 t2 core b2 b4 b5',
      '200/2': 'b2 r2 b24',
      '200/3': 't2 r3',
      '200/4': 'b4 B b24',
      '200/5': 'b5 C',
    },
  );
  const link = network.node('s2').outgoing.find(({ target }) => target.id === 't2');
  network.changeLink(link, { sourceAddresses: ['198.51.100.1'], targetAddresses: ['198.51.100.2'] });
  return network;
}

/** Figure 4, with domain Dn as AS n, and a cheap link from D2 to D5 that the tree does not have. */
export const figure4 = () =>
  domainNetwork(
    'R-A A-B A-C B-D C-E D-F F-G F-I I-L I-W L-M M-N W-O E-H H-J:5 H-K J-P P-Q Q-S K-T T-U U-V G-P',
    {
      1: 'R A B C',
      2: 'D F G I',
      3: 'E H J K',
      4: 'L M N O W',
      5: 'P Q S',
      6: 'T U V',
    },
  );

/** RFC 6805's Figure 1, with domain n as AS n. */
export const hierarchyFigure = () =>
  domainNetwork(
    'S-BN11:2 S-BN12 S-BN13 BN11-BN21 BN12-BN22:9 BN21-BN23 BN22-BN24 BN21-BN22 BN23-BN31 BN24-BN32 BN31-D BN32-D BN13-BN41 BN41-BN42:7 BN42-BN33 BN33-D',
    { 1: 'S BN11 BN12 BN13', 2: 'BN21 BN22 BN23 BN24', 3: 'BN31 BN32 BN33 D', 4: 'BN41 BN42' },
  );

const pick = (from, keys) => Object.fromEntries(keys.split(' ').map((key) => [key, from[key]]));

/**
 * What the PCE of some domains knows: their routers and links, and the routers one step beyond. `domains` are
 * `{ as, area }`. Of a router in another AS it knows no area.
 */
export function viewOfAll(network, domains) {
  const view = new Topology();
  const inside = (node) =>
    !node.pseudonode &&
    domains.some(({ as, area }) => node.as === as && (!area || node.areas.includes(area)));
  // Areas of IS-IS meet on a link, and those of OSPF in a router.
  const isBorder = (a, b) => a.as !== b.as || !a.areas.some((area) => b.areas.includes(area));
  const sees = (a, b) => (inside(a) && inside(b)) || ((inside(a) || inside(b)) && isBorder(a, b));
  const visible = ({ source, target }) => {
    const [lan, router] = source.pseudonode ? [source, target] : [target, source];
    return lan.pseudonode
      ? lan.outgoing.some((exit) => exit.target !== router && sees(router, exit.target))
      : sees(source, target);
  };
  const links = network.links().filter(visible);
  for (const node of new Set([
    ...network.nodes().filter(inside),
    ...links.flatMap(({ source, target }) => [source, target]),
  ])) {
    const areas = domains.some(({ as }) => as === node.as) ? node.areas : [];
    view.addNode(node.id, { ...pick(node, 'routerId as sid pseudonode addresses msd'), areas });
  }
  const known =
    'igpMetric teMetric delay loss bandwidth unreserved sid sourceAddresses targetAddresses sourceInterface targetInterface';
  for (const link of links) view.addLink(link.source.id, link.target.id, pick(link, known));
  return view;
}

export const viewOf = (network, as, area) => viewOfAll(network, [{ as, area }]);

/** The routers that an RSVP-TE ERO leads through. */
export const routersOn = (network, hops) => hops.map(({ address }) => network.find(address).id).join(' ');
