import { PathFinder } from 'pcepkit/search';
import { describe, expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { allPaths, byRank, meets, valueOf } from './exhaustive.js';
import { routersOf } from './forwarding.js';
import { idsOf, networkOf, randomNetwork, randomSpec, seeded } from './networks.js';

const ROUNDS = roundsOf(300);

function sharedBy(topology, specs, [a, b]) {
  const common = (one, other) => new Set(one.filter((item) => other.includes(item)));
  const physical = (links) =>
    links.map((link) => Math.min(link.index, topology.reverseOf(link)?.index ?? Infinity));
  const nodes = (links) => links.flatMap(({ source, target }) => [source, target]);
  const ends = common(...specs.map(({ from, to }) => [from, to]));
  return {
    link: common(physical(a), physical(b)).size,
    node: [...common(nodes(a), nodes(b))].filter((node) => !ends.has(node)).length,
    srlg: common(...[a, b].map((links) => links.flatMap(({ srlgs }) => srlgs))).size,
  };
}

/** The rank of two answers, each a list of branches, or undefined if they may not go together. */
function rankPair(topology, specs, diversity, pair) {
  const [a, b] = pair.map((walks) => walks.flat());
  const shared = sharedBy(topology, specs, [a, b]);
  const { link, node, srlg, minimise } = diversity;
  if (((link || node || srlg) && shared.link) || (node && shared.node) || (srlg && shared.srlg))
    return undefined;
  const priority = Math.max(...specs.map(({ setupPriority = 7 }) => setupPriority));
  const needed = specs[0].bandwidth + specs[1].bandwidth;
  if (a.some((one) => b.includes(one) && needed > one.bandwidth - topology.booked(one, priority)))
    return undefined;
  const costs = pair.map((walks, i) => Math.max(...walks.map((walk) => valueOf(walk, specs[i].metric))));
  return [minimise ? shared[minimise] : 0, costs[0] + costs[1]];
}

describe('on random networks, the best pair is that of exhaustive search', () => {
  it.each([
    ['link-diverse', { link: true }, {}],
    ['node-diverse', { node: true }, {}],
    ['SRLG-diverse', { srlg: true }, {}],
    ['node- and SRLG-diverse', { node: true, srlg: true }, {}],
    ['link-diverse between different ends', { link: true }, { apart: true }],
    ['node-diverse between different ends', { node: true }, { apart: true }],
    ['sharing bandwidth', {}, { kinds: ['bandwidth'] }],
    ['link-diverse with one keeping its best', { link: true, first: [0] }, {}],
    ['sharing the fewest links', { minimise: 'link' }, {}],
    ['sharing the fewest nodes', { minimise: 'node' }, {}],
    ['link-diverse and sharing the fewest SRLGs', { link: true, minimise: 'srlg' }, {}],
    ['link-diverse across a LAN', { link: true }, { lans: 1 }],
    ['node-diverse across a LAN', { node: true }, { lans: 1 }],
    ['link-diverse as SID lists', { link: true }, { segments: { msd: 2 } }],
    ['node-diverse as SID lists', { node: true }, { segments: { msd: 2 } }],
  ])(
    '%s',
    (_, diversity, { apart, kinds, segments, lans }) => {
      let found = 0;
      for (let seed = 0; seed < ROUNDS; seed++) {
        const random = seeded(seed);
        const topology = randomNetwork(random, { nodes: 6, extra: (lans ? 2 : 4) + random.below(4), lans });
        const make = () => ({
          ...randomSpec(
            random,
            topology,
            kinds ?? ['bandwidth', 'bounds', 'affinities'].filter(() => random.chance(0.15)),
          ),
          segments,
        });
        const one = { ...make(), metric: random.pick(['igp', 'te', 'hops']) };
        const specs = [
          one,
          {
            ...(apart || random.chance(0.3) ? make() : one),
            ...(apart ? {} : { from: one.from, to: one.to }),
            metric: one.metric,
          },
        ];

        const routers = routersOf(topology);
        const [firsts, seconds] = specs.map((spec) =>
          (segments
            ? routers.lists(spec.from, spec.to, segments.msd).map(({ walks }) => walks)
            : allPaths(spec.from, spec.to).map((path) => [path])
          ).filter((walks) => walks.every((walk) => meets(topology, spec, walk))),
        );
        const least = Math.min(...firsts.map(([path]) => valueOf(path, one.metric)));
        const best = firsts
          .filter(([path]) => !diversity.first || valueOf(path, one.metric) === least)
          .flatMap((a) => seconds.map((b) => rankPair(topology, specs, diversity, [a, b])))
          .filter(Boolean)
          .sort(byRank)[0];

        const { paths } = new PathFinder(topology).together(specs, [diversity]);
        const pair = paths?.map((path) =>
          segments
            ? routers.send(
                path.nodes[0],
                path.segments.map(({ label }) => label),
              )
            : [path.links],
        );
        expect(
          pair ? (rankPair(topology, specs, diversity, pair) ?? 'not diverse') : undefined,
          `seed ${seed}`,
        ).toEqual(best);
        pair?.forEach((walks, i) =>
          expect(walks.every((walk) => meets(topology, specs[i], walk))).toBe(true),
        );
        found += !!pair;
      }
      expect(found).toBeGreaterThan(ROUNDS / 5);
    },
    600_000,
  );
});

describe('a set of paths', () => {
  const spec = { from: 'a', to: 'z' };

  it('escapes a trap, where the shortest path leaves no second one', () => {
    const finder = new PathFinder(networkOf('a-b b-c c-z a-x:2 x-c:2 b-y:2 y-z:3'));
    for (const diversity of [{ link: true }, { node: true }]) {
      expect(finder.together([spec, spec], [diversity]).paths.map(idsOf)).toEqual(['a x c z', 'a b y z']);
    }
  });

  it('finds a pair across a large grid of equal costs, and sees at once that a bridge leaves none', () => {
    const cells = Array.from({ length: 900 }, (_, i) => [
      i % 30 < 29 && `n${i}-n${i + 1}`,
      i < 870 && `n${i}-n${i + 30}`,
    ]);
    const finder = new PathFinder(networkOf(`${cells.flat().filter(Boolean).join(' ')} n899-far`), {
      workLimit: 1e6,
    });
    const pair = (to, diversity) =>
      finder.together(
        [
          { from: 'n0', to },
          { from: 'n0', to },
        ],
        [diversity],
      );
    expect(pair('n899', { node: true }).paths.map(({ cost }) => cost)).toEqual([58, 58]);
    expect(pair('far', { srlg: true })).toMatchObject({ found: false, constraints: ['diversity'] });
  });

  it('can have three members, and diversity among only some of them', () => {
    const finder = new PathFinder(networkOf('a-z a-b b-z a-c:2 c-z:2'));
    const costs = (diversities) =>
      finder.together([spec, spec, spec], diversities).paths.map(({ cost }) => cost);
    expect(costs([{ link: true }]).sort()).toEqual([1, 2, 4]);
    expect(
      costs([
        { link: true, members: [0, 1] },
        { link: true, members: [0, 2] },
      ]),
    ).toEqual([2, 1, 1]);
  });

  it('makes room for a path that is already there', () => {
    const finder = new PathFinder(networkOf('a-z a-b b-z'));
    const { nodes, branches } = finder.path({ from: 'z', to: 'a' });
    expect(
      idsOf(finder.together([{ from: nodes[0], to: nodes[1], branches }, spec], [{ link: true }]).paths[1]),
    ).toBe('a b z');
  });

  it('says whether a member, the diversity or the bandwidth is to blame', () => {
    const finder = new PathFinder(networkOf('a-z', { '*': { bandwidth: 10 } }));
    const needing = (bandwidth) => ({ ...spec, bandwidth });
    expect(finder.together([spec, needing(11)], [{ link: true }])).toMatchObject({
      member: 1,
      constraints: ['bandwidth'],
    });
    expect(finder.together([spec, spec], [{ link: true }])).toMatchObject({ constraints: ['diversity'] });
    expect(finder.together([needing(6), needing(6)])).toMatchObject({
      constraints: ['bandwidth'],
      message: expect.stringContaining('all of them'),
    });
  });
});
