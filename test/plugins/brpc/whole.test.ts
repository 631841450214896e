// PCEs that each know a part, against one PCE that knows the whole and is itself checked by exhaustive search.
import { createPce, find } from 'pcepkit';
import { chainFailure } from 'pcepkit/brpc';
import { compute } from 'pcepkit/compute';
import { excludeRoute, includeRoute } from 'pcepkit/domain';
import { Metric } from 'pcepkit/paths';
import { Topology, topology } from 'pcepkit/topology';
import { expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { basics } from '../domain/support.js';
import { seeded } from '../search/networks.js';
import { federation } from './support.js';

const ROUNDS = roundsOf(4);

const KINDS = {
  ASes: { domains: ['AS1', 'AS2', 'AS3'] },
  'ASes over IPv6': { domains: ['AS1', 'AS2', 'AS3'], v6: true },
  'ASes with SR': { domains: ['AS1', 'AS2', 'AS3'], msd: 5 },
  'areas of OSPF': { domains: ['AS1 area:0.0.0.1', 'AS1 area:0.0.0.0', 'AS1 area:0.0.0.2'], shared: true },
  'areas of IS-IS': { domains: ['AS1 area:49.0001', 'AS1 area:49.0002', 'AS1 area:49.0003'] },
  'an AS and then areas': { domains: ['AS1', 'AS2 area:0.0.0.0', 'AS2 area:0.0.0.4'], shared: true },
};

/** Three domains in a row, with LANs and with links that are parallel, numbered or unnumbered. */
function networkFor({ below, pick, chance }, { domains, shared, v6 }) {
  const network = new Topology();
  const address = (block, n) => (v6 ? `2001:db8:${block}::${n}` : `198.18.${block}.${n}`);
  const groups = domains.map((text, d) => {
    const [, as, area] = /AS(\d+)(?: area:(.*))?/.exec(text);
    const attributes = (i) => ({
      as: Number(as),
      areas: area ? [area] : [],
      routerId: address(d + 1, i + 1),
    });
    return [0, 1, 2, 3].map((i) => network.addNode(`r${d}${i}`, attributes(i)));
  });
  let count = 0;
  const costs = () => ({ igpMetric: 1 + below(9), delay: 100 * below(9), loss: pick([0, 0.5, 2]) });
  const join = (a, b) => {
    if (a === b) return;
    const [x, y, style, common] = [++count, ++count, below(v6 ? 2 : 3), costs()];
    const ends = (near, far) =>
      [
        {},
        { sourceAddresses: [address(9, near)], targetAddresses: [address(9, far)] },
        { sourceInterface: near, targetInterface: far },
      ][style];
    network.addLink(a, b, { ...common, ...ends(x, y) });
    network.addLink(b, a, { ...common, ...ends(y, x) });
  };
  const lan = (routers) => {
    const node = network.addNode(`lan${++count}`, { pseudonode: true });
    for (const router of new Set(routers)) {
      network.addLink(router, node, { ...costs(), sourceAddresses: [address(9, ++count)] });
      network.addLink(node, router);
    }
  };
  for (const group of groups) {
    group.slice(1).forEach((router, i) => join(router, group[below(i + 1)]));
    if (chance(0.5)) lan(group.slice(1));
    else join(pick(group), pick(group));
  }
  for (const [near, far] of [groups.slice(0, 2), groups.slice(1)]) {
    const meetInRouters = shared && near[0].as === far[0].as;
    const [backbone, other] = near === groups[1] ? [near, far] : [far, near];
    for (const border of meetInRouters
      ? near === groups[1]
        ? backbone.slice(2)
        : backbone.slice(0, 2)
      : []) {
      network.changeNode(border, { areas: [...border.areas, other[0].areas[0]] });
      join(border, pick(other));
    }
    for (let i = 0; i < 3 && !meetInRouters; i++)
      (i || chance(0.6) ? join : (...ends) => lan(ends))(pick(near), pick(far));
  }
  for (const node of network.nodes())
    if (!node.pseudonode) network.changeNode(node, { sid: 16000 + node.index });
  for (const link of network.links())
    if (!link.source.pseudonode && !link.target.pseudonode)
      network.changeLink(link, { sid: 24000 + link.index });
  return { network, groups };
}

it.each(Object.keys(KINDS))(
  'PCEs for %s find a path of the cost that one PCE finds',
  async (name) => {
    const { domains, msd } = KINDS[name];
    const setupType = msd ? 1 : 0;
    let found = 0;
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const { pick, chance, below } = random;
      const { network, groups } = networkFor(random, KINDS[name]);
      const [a, b, c] = domains;
      const { ask, errors } = await federation(network, pick([domains, domains, [[a, b], c], [a, [b, c]]]));
      const whole = createPce({ plugins: [...basics, topology({ network })] }).use(compute);
      for (let query = 0; query < 8; query++) {
        const [from, to] = [pick(groups[0]), pick(groups[2])];
        const avoiding = (group) => (chance(0.25) ? `avoid:${pick(group).routerId}` : '');
        const named = (text, before) =>
          text.split(' ')[0] === before.split(' ')[0] ? text.split(' ')[1] : text;
        const text = [
          chance(0.5) ? a : '',
          avoiding(groups[0]),
          named(b, a),
          avoiding(groups[1]),
          named(c, b),
          avoiding(groups[2]),
        ].join(' ');
        const objects = chance(0.25) ? [excludeRoute(pick(groups[1]).routerId)] : [];
        const bounds = pick([
          {},
          { delay: 1000 + 100 * below(20) },
          { loss: 2.2 + below(5) },
          { hops: 4 + below(4) },
        ]);
        const limits = { metric: 'igp', bounds: msd ? { ...bounds, sidDepth: msd } : bounds };
        const expected = whole.route({
          source: from.id,
          destination: to.id,
          setupType,
          ...limits,
          objects: [includeRoute(text), ...objects],
        });

        const reply = await ask(from.id, to.id, text, { ...limits, setupType, objects });
        const where = `seed ${seed}, ${from.id} to ${to.id} by ${text}, ${JSON.stringify(bounds)}`;
        expect([chainFailure(reply), errors], where).toEqual([undefined, []]);
        expect(find(reply.paths[0]?.attributes, Metric)?.value, where).toBe(expected.cost);
        if (!expected.found) continue;
        const { branches, complete } = whole.trace(reply.paths[0].hops, setupType, from, to);
        const routers = [from, ...branches.map(({ target }) => target)].filter(
          ({ pseudonode }) => !pseudonode,
        );
        expect([complete, !msd && new Set(routers).size < routers.length], where).toEqual([true, false]);
        found++;
      }
    }
    expect(found).toBeGreaterThan(ROUNDS);
  },
  600_000,
);
