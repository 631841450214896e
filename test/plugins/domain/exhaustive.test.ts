import { createPce } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { excludeRoute, includeRoute } from 'pcepkit/domain';
import { topology } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { allPaths, valueOf } from '../search/exhaustive.js';
import { seeded } from '../search/networks.js';
import { randomDomains } from './random.js';
import { basics } from './support.js';

const ROUNDS = roundsOf(300);

/** Compares the computed path with the cheapest of all those that `fits`. Says whether there was one. */
function agrees(seed, network, from, to, objects, fits) {
  const feasible = allPaths(from, to).filter(fits);
  const pce = createPce({ plugins: [...basics, topology({ network })] });
  const outcome = pce.use(compute).route({ source: from.id, destination: to.id, setupType: 0, objects });
  expect(outcome.cost, `seed ${seed}`).toBe(
    feasible.length ? Math.min(...feasible.map((path) => valueOf(path, 'igp'))) : undefined,
  );
  expect(!outcome.found || fits(outcome.links), `seed ${seed}`).toBe(true);
  return outcome.found;
}

describe('on random networks, the path is that of exhaustive search', () => {
  it('for a sequence of ASes, read as a pattern over the ASes that a path passes', () => {
    let found = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const network = randomDomains(random);
      const [from, to] = random.some(network.nodes(), 2);
      const hops = random
        .some(network.nodes(), 1 + random.below(3))
        .map(({ as }) => ({ as, loose: random.chance(0.4) }));
      if (random.chance(0.5)) hops.push({ as: to.as, loose: random.chance(0.4) });
      const banned = random.chance(0.3) ? random.pick(network.nodes()).as : undefined;

      // A hop that repeats the AS before it is met where the path stands, or if loose on coming back.
      const steps = hops.map(({ as, loose }, i) =>
        as === (hops[i - 1] ?? from).as ? (loose ? `(.*${as})?` : '') : `${loose ? '.*' : ''}${as}`,
      );
      const pattern = new RegExp(`^${from.as}${steps.join('')}${hops.at(-1).as === to.as ? '' : '.*'}$`);
      const passed = (path) =>
        [from, ...path.map(({ target }) => target)]
          .map(({ as }) => as)
          .join('')
          .replace(/(.)\1+/g, '$1');
      const fits = (path) => pattern.test(passed(path)) && !passed(path).includes(`${banned}`);

      const objects = [
        includeRoute(hops.map(({ as, loose }) => `${loose ? 'loose:' : ''}AS${as}`).join(' ')),
        ...(banned ? [excludeRoute(`AS${banned}`)] : []),
      ];
      if (from !== to) found += agrees(seed, network, from, to, objects, fits);
    }
    expect(found).toBeGreaterThan(ROUNDS / 4);
  });

  it('for a sequence of areas in two ASes, with border routers in several', () => {
    let found = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const network = randomDomains(random, { areas: true, ases: 2 });
      const [from, to] = random.some(network.nodes(), 2);
      const areaIn = (as) => ({
        as,
        area: random.pick(random.pick(network.nodes().filter((node) => node.as === as)).areas),
        loose: random.chance(0.3),
      });
      const hops = Array.from({ length: 1 + random.below(2) }, () => areaIn(from.as));
      if (to.as !== from.as)
        hops.push(
          { as: to.as, loose: false },
          ...(random.chance(0.7) ? [{ ...areaIn(to.as), loose: true }] : []),
        );
      const banned = random.chance(0.3) ? areaIn(from.as).area : undefined;

      const within = (node, { as, area }) => node.as === as && (!area || node.areas.includes(area));
      const areaOf = ({ source, target }) =>
        source.as === target.as ? source.areas.find((area) => target.areas.includes(area)) : undefined;
      const inside = (link, one) =>
        within(link.source, one) && within(link.target, one) && (!one.area || areaOf(link) === one.area);
      /** Whether the links from `at` on can be shared out among the hops from `index` on. */
      const follows = (path, index, at) => {
        const before = index ? [hops[index - 1]] : from.areas.map((area) => ({ as: from.as, area }));
        const hop = hops[index];
        if (!hop) return !within(to, before[0]) || path.slice(at).every((link) => inside(link, before[0]));
        // A strict first hop that the source is in names the ingress domain.
        if (!index && !hop.loose && within(from, hop)) return follows(path, 1, 0);
        const stays = (link) => before.some((one) => inside(link, one));
        const crosses = (link) =>
          before.some((one) => within(link.source, one)) &&
          within(link.target, hop) &&
          [undefined, hop.area].includes(areaOf(link));
        return [from, ...path.map(({ target }) => target)].some(
          (node, end) =>
            end >= at &&
            within(node, hop) &&
            (hop.loose || path.slice(at, end).every((link) => stays(link) || crosses(link))) &&
            follows(path, index + 1, end),
        );
      };
      const inBanned = (node) => node.as === from.as && `${node.areas}` === banned;
      const clear = (path) =>
        !banned ||
        (!inBanned(from) &&
          !path.some((link) => inBanned(link.target) || inside(link, { as: from.as, area: banned })));

      const words = hops.map(
        ({ as, area, loose }) => `${loose ? 'loose:' : ''}${area ? `area:${area}` : `AS${as}`}`,
      );
      const objects = [includeRoute(words.join(' ')), ...(banned ? [excludeRoute(`area:${banned}`)] : [])];
      if (from !== to)
        found += agrees(seed, network, from, to, objects, (path) => clear(path) && follows(path, 0, 0));
    }
    expect(found).toBeGreaterThan(ROUNDS / 4);
  });
});
