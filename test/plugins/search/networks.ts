// Seeded random networks and queries, small enough to search exhaustively.
import { Topology } from 'pcepkit/topology';

export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const random = () => {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x6d2b79f5;
    return ((state ^ (state >>> 13)) >>> 0) / 2 ** 32;
  };
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  return {
    below,
    pick,
    chance: (odds) => random() < odds,
    some: (items, count) => Array.from({ length: count }, () => pick(items)),
  };
}

/** Parallel, one-way, dead and zero-cost links, self-loops, unequal SRGBs and missing SIDs all occur. */
export function randomNetwork(
  { below, pick, chance, some },
  { nodes = 5 + below(3), extra = 3 + below(6), lans = 0 } = {},
) {
  const topology = new Topology();
  const flat = chance(0.5);
  const ownBlocks = chance(0.4);
  for (let i = 0; i < nodes; i++) {
    const start = ownBlocks ? 1000 * (1 + below(9)) : 16000;
    const srgb = chance(0.5)
      ? [
          { start, size: 3 },
          { start: start + 100, size: Math.max(i - 2, pick([1, 50, 50])) },
        ]
      : [{ start, size: 100 }];
    const sid = srgb.length > 1 && i >= 3 ? start + 97 + i : start + i;
    topology.addNode(`n${i}`, chance(0.07) ? {} : ownBlocks ? { srgb, sid } : { sid: 16000 + i });
  }
  const attributes = () => ({
    igpMetric: flat ? 1 + below(2) : 1 + below(9),
    teMetric: below(9),
    delay: 100 * below(20),
    delayVariation: below(30),
    loss: pick([0, 0, 0.1, 0.5, 2]),
    bandwidth: pick([10, 40, 100, 100]),
    adminGroup: pick([0, 0, 1, 2, 3, 0x80000001]),
    srlgs: some([1, 2, 3, 4, 5, 6, 7, 8, 9], pick([0, 0, 1, 2])),
    up: !chance(0.03),
  });
  const join = (a, b) => {
    const shared = attributes();
    const add = (from, to, own) => {
      const link = topology.addLink(`n${from}`, `n${to}`, own);
      if (!chance(0.07)) topology.changeLink(link, { sid: 24000 + link.index });
      // Only upwards, as out of a LAN's pseudonode: an IGP has no circle of cost 0.
      if (from < to && chance(0.1)) topology.changeLink(link, { igpMetric: 0 });
      if (chance(0.3)) topology.book([link], pick([5, 10, 35]), below(8));
    };
    add(a, b, shared);
    if (!chance(0.1)) add(b, a, chance(0.7) ? shared : attributes());
  };
  for (let i = 1; i < nodes; i++) join(i, below(i));
  for (let i = 0; i < extra; i++) join(below(nodes), below(nodes));
  const routers = topology.nodes();
  for (let i = 0; i < lans; i++) {
    const lan = topology.addNode(`lan${i}`, { pseudonode: true });
    const members = some(routers, 3 + below(3));
    for (const router of members) {
      const sids = [...new Set(members)].map(({ id, index }) => ({
        neighbour: id,
        sid: 25000 + 10 * topology.links().length + index,
      }));
      const lanSids = sids.filter(({ neighbour }) => neighbour !== router.id && !chance(0.15));
      topology.addLink(router, lan, { ...attributes(), lanSids });
      if (topology.linksBetween(lan, router).length || chance(0.1)) continue;
      topology.addLink(lan, router, chance(0.5) ? attributes() : { bandwidth: 100 });
    }
  }
  return topology;
}

/** Few plain links and one or two LANs, to which a router may attach twice. */
export const lanNetwork = (random) =>
  randomNetwork(random, { nodes: 5 + random.below(2), extra: random.below(3), lans: 1 + random.below(2) });

/** Each entry adds one kind of constraint to a query. */
export const KINDS = {
  bandwidth: ({ pick, below }) => ({ bandwidth: pick([5, 10, 30, 70]), setupPriority: below(8) }),
  affinities: ({ pick }) => ({
    excludeAny: pick([0, 0, 1, 0x80000000]),
    includeAny: pick([0, 0, 3]),
    includeAll: pick([0, 0, 0, 1]),
  }),
  bounds({ below, some }) {
    const limits = {
      igp: 2 + below(14),
      te: 2 + below(14),
      hops: 1 + below(4),
      delay: 100 * below(40),
      delayVariation: below(60),
      loss: 0.35 * below(8),
    };
    return {
      bounds: Object.fromEntries(
        some(Object.keys(limits), 1 + below(3)).map((metric) => [metric, limits[metric]]),
      ),
    };
  },
  exclusions: (random, topology) => ({
    exclude: Array.from({ length: 1 + random.below(3) }, () => exclusion(random, topology)),
  }),
  waypoints(random, topology) {
    const { below, chance, some } = random;
    const waypoint = () => ({
      ...(chance(0.75)
        ? { nodes: some(topology.nodes(), 1 + below(3)) }
        : { links: some(topology.links(), 1 + below(3)) }),
      strict: chance(0.25),
      avoid: chance(0.25) ? [exclusion(random, topology)] : [],
    });
    return { via: Array.from({ length: 1 + below(3) }, waypoint) };
  },
  objectives: ({ pick }) => ({ objective: pick(['load', 'residual']) }),
};

function exclusion({ pick, chance, some, below }, topology) {
  const what = pick([
    { nodes: some(topology.nodes(), 1) },
    { links: some(topology.links(), 3) },
    { srlgs: [1 + below(9)] },
  ]);
  return { ...what, desired: chance(0.4) };
}

export function randomSpec(random, topology, kinds = Object.keys(KINDS).filter(() => random.chance(0.3))) {
  const routers = topology.nodes().filter(({ pseudonode }) => !pseudonode);
  const from = random.pick(routers);
  const to = random.pick(routers.filter((node) => node !== from));
  const metric = random.pick(['igp', 'igp', 'te', 'te', 'delay', 'hops', 'delayVariation', 'loss']);
  return Object.assign({ from, to, metric }, ...kinds.map((kind) => KINDS[kind](random, topology)));
}

/** A network from text such as `a-b:1 b>c:5`: both ways or one, and the IGP metric. Everything gets a SID. */
export function networkOf(text, attributes = {}) {
  const topology = new Topology();
  for (const [word, a, way, b, metric = 1] of text.matchAll(/(\w+)([->])(\w+)(?::([\d.]+))?/g)) {
    for (const id of [a, b]) {
      const number = topology.nodes().length + 1;
      if (!topology.node(id))
        topology.addNode(id, {
          sid: 16000 + number,
          routerId: `10.0.${number >> 8}.${number & 255}`,
          ...attributes[id],
        });
    }
    for (const [from, to] of way === '-'
      ? [
          [a, b],
          [b, a],
        ]
      : [[a, b]]) {
      const sid = 24000 + topology.node(from).outgoing.length;
      topology.addLink(from, to, {
        igpMetric: Number(metric),
        sid,
        ...attributes['*'],
        ...attributes[word.split(':')[0]],
      });
    }
  }
  return topology;
}

export const linkBetween = (topology, from, to) =>
  topology.node(from).outgoing.find(({ target }) => target.id === to);
export const idsOf = (path) => path.nodes.map(({ id }) => id).join(' ');
