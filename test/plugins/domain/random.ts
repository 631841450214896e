import { domainNetwork } from './figures.js';

/** Up to four ASes of two or three routers. With `areas`, each router is in one or two of three areas. */
export function randomDomains({ below, pick, chance, some }, { areas = false, ases = 2 + below(3) } = {}) {
  const groups = Array.from({ length: ases }, (_, as) =>
    Array.from({ length: (areas ? 3 : 2) + below(2) }, (_, i) => `r${as + 1}${'abcd'[i]}`),
  );
  const link = (a, b) => (a === b ? '' : `${a}-${b}:${1 + below(9)}`);
  const inner = groups.flatMap((ids) => [
    ...ids.slice(1).map((id, i) => link(id, ids[below(i + 1)])),
    link(pick(ids), pick(ids)),
  ]);
  const outer = Array.from({ length: ases + 1 + below(3) }, (_, i) =>
    link(pick(groups[i % ases]), pick(chance(0.6) ? groups[(i + 1) % ases] : pick(groups))),
  );
  const network = domainNetwork(
    [...inner, ...outer].join(' '),
    Object.fromEntries(groups.map((ids, as) => [as + 1, ids.join(' ')])),
  );
  for (const node of areas ? network.nodes() : [])
    network.changeNode(node, { areas: some(['0.0.0.0', '0.0.0.1', '0.0.0.2'], 1 + below(2)) });
  for (const one of network.links())
    network.changeLink(one, {
      delay: 100 * below(10),
      teMetric: 1 + below(9),
      bandwidth: pick([10, 100, 100, 100]),
    });
  return network;
}
