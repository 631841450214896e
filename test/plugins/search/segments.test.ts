import { PathFinder } from 'pcepkit/search';
import { describe, expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { bottleneckOf, byRank, meets, rankOf, survivors } from './exhaustive.js';
import { routersOf } from './forwarding.js';
import { idsOf, lanNetwork, linkBetween, networkOf, randomNetwork, randomSpec, seeded } from './networks.js';

const ROUNDS = roundsOf(400);
const labelsOf = (path) => path.segments.map(({ label }) => label);
const same = (a, b) => a.length === b.length && a.every((link, i) => link === b[i]);

function* cases(network, segments) {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const topology = network(random);
    const spec = { ...randomSpec(random, topology), segments: segments(random) };
    const routers = routersOf(topology);
    const fit = ({ walks }, holds) => walks.every((walk) => meets(topology, spec, walk, holds));
    const lists = survivors([spec], routers.lists(spec.from, spec.to, spec.segments.msd), fit);
    const result = new PathFinder(topology).path(spec);
    expect(result.found, `seed ${seed}`).toBe(lists.length > 0);
    if (result.found)
      yield {
        seed: `seed ${seed}`,
        topology,
        spec,
        lists,
        result,
        walks: routers.send(spec.from, labelsOf(result)),
      };
  }
}

describe.each([
  ['random networks', randomNetwork],
  ['random networks with LANs', lanNetwork],
])('on %s', (_, network) => {
  it('every branch of a SID list meets the constraints, and no list within the MSD is cheaper or encodes the path in fewer', () => {
    const seen = {
      ecmp: 0,
      adjacency: 0,
      deep: 0,
      detour: 0,
      ...(network === lanNetwork && { lanSid: 0, acrossLan: 0 }),
    };
    for (const { seed, topology, spec, lists, result, walks } of cases(network, ({ below }) => ({
      msd: 1 + below(4),
    }))) {
      const rank = (list) => rankOf(topology, spec, list.walks);
      expect(
        lists.map(({ labels }) => labels),
        seed,
      ).toContainEqual(labelsOf(result));
      expect(new Set(walks.flat()), seed).toEqual(new Set(result.branches));
      expect(
        walks.some((walk) => same(walk, result.links)),
        seed,
      ).toBe(true);
      expect(rank({ walks }), seed).toEqual(lists.map(rank).sort(byRank)[0]);
      expect(result.cost).toBeCloseTo(rank({ walks })[1], 6);

      const rivals = lists.filter(
        (list) => !byRank(rank(list), rank({ walks })) && list.walks.some((walk) => same(walk, result.links)),
      );
      expect(result.segments.length, seed).toBe(Math.min(...rivals.map(({ labels }) => labels.length)));

      seen.ecmp += walks.length > 1;
      seen.adjacency += result.segments.some(({ link }) => link);
      if (result.segments.some(({ exit }) => exit)) seen.lanSid++;
      else if (result.nodes.some(({ pseudonode }) => pseudonode)) seen.acrossLan++;
      seen.deep += result.segments.length > 2;
      seen.detour += new PathFinder(topology).path({ ...spec, segments: undefined }).cost < result.cost;
    }
    for (const count of Object.values(seen)) expect(count).toBeGreaterThanOrEqual(ROUNDS / 100);
  }, 600_000);

  it('asked for the fewest SIDs, it finds the cheapest of the shortest lists', () => {
    let checked = 0;
    for (const { seed, topology, spec, lists, result, walks } of cases(network, () => ({
      msd: 3,
      fewest: true,
    }))) {
      const rank = (list) => [
        Math.round(1e7 * bottleneckOf(topology, spec, list.walks.flat())),
        list.labels.length,
        rankOf(topology, spec, list.walks)[1],
      ];
      expect(rank({ walks, labels: labelsOf(result) }), seed).toEqual(lists.map(rank).sort(byRank)[0]);
      checked++;
    }
    expect(checked).toBeGreaterThan(ROUNDS / 3);
  }, 600_000);
});

describe('a SID list', () => {
  const square = (attributes) => networkOf('a-b b-z a-c c-z', attributes);
  const find = (topology, more) =>
    new PathFinder(topology).path({ from: 'a', to: 'z', segments: {}, ...more });

  it('is one node SID when every equal-cost branch will do', () => {
    const path = find(square());
    expect([labelsOf(path), path.branches.length]).toEqual([[16003], 4]);
  });

  it('is pinned when one branch breaks a constraint', () => {
    expect(labelsOf(find(square({ 'b-z': { adminGroup: 1 } }), { excludeAny: 1 }))).toEqual([16004, 16003]);
  });

  it('uses an adjacency SID to pick one of two parallel links', () => {
    const topology = networkOf('a-z a-z');
    topology.changeLink(linkBetween(topology, 'a', 'z'), { bandwidth: 1 });
    expect(labelsOf(find(topology, { bandwidth: 2 }))).toEqual([24001]);
  });

  it('gives each label in the SRGB of the router that reads it', () => {
    const block = (start, index) => ({ srgb: [{ start, size: 100 }], sid: start + index });
    const topology = square({ a: block(1000, 1), b: block(2000, 2), c: block(3000, 3), z: block(4000, 9) });
    expect(labelsOf(find(topology, { via: [{ nodes: ['c'] }] }))).toEqual([1003, 3009]);
  });

  it('crosses from one AS or area to the next with a new segment', () => {
    const attributes = {
      a: { as: 1 },
      b: { as: 1 },
      c: { as: 2, areas: ['0.0.0.1'] },
      d: { as: 2, areas: ['0.0.0.1', '0.0.0.0'] },
      z: { as: 2, areas: ['0.0.0.0'] },
    };
    expect(labelsOf(find(networkOf('a-b b-c c-d d-z', attributes)))).toEqual([16002, 24001, 16004, 16005]);
  });

  it('never uses a node SID that two routers of one AS claim', () => {
    const topology = networkOf('a-z a-b');
    const finder = new PathFinder(topology);
    const labels = () => labelsOf(finder.path({ from: 'a', to: 'z', segments: {} }));
    expect(labels()).toEqual([16002]);
    topology.changeNode('b', { sid: 16002 });
    expect(labels()).toEqual([24000]);
    topology.changeNode('b', { sid: 16003 });
    expect(labels()).toEqual([16002]);
  });

  it('takes a dearer path when the best one is too deep, and blames the MSD when none fits', () => {
    const topology = networkOf('a-b:9 b-c:9 c-z:9 a-h b-h c-h h-z a-x:2 x-z:2', {
      '*': { teMetric: 50 },
      'a-b': { teMetric: 1 },
      'b-c': { teMetric: 1 },
      'c-z': { teMetric: 1 },
      'a-x': { teMetric: 9 },
      'x-z': { teMetric: 9 },
    });
    const at = (msd, more) => find(topology, { metric: 'te', segments: { msd }, ...more });
    expect([3, 2, 1].map((msd) => idsOf(at(msd)))).toEqual(['a b c z', 'a x z', 'a h z']);
    expect(at(1, { bounds: { te: 20 } })).toMatchObject({ found: false, constraints: ['bounds.te', 'msd'] });
  });

  it('has no node SID that routers could pass back and forth over links of cost 0', () => {
    expect(labelsOf(find(networkOf('a-b:0 b-z')))).toEqual([24000, 24001]);
  });

  it('blames the SIDs when the network lacks them', () => {
    expect(find(networkOf('a-z', { z: { sid: undefined }, '*': { sid: undefined } }))).toMatchObject({
      constraints: ['segments'],
    });
  });
});
