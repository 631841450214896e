// The meaning of each constraint, stated over whole paths, and a search that tries every path.

export function allPaths(from, to, seen = [from]) {
  if (from === to) return [[]];
  return from.outgoing
    .filter((link) => !seen.includes(link.target))
    .flatMap((link) => allPaths(link.target, to, [...seen, link.target]).map((rest) => [link, ...rest]));
}

export function valueOf(links, metric) {
  const path = links.filter(({ source }) => !source.pseudonode);
  if (metric === 'hops') return path.length;
  if (metric === 'loss') return 100 * (1 - path.reduce((kept, link) => kept * (1 - link.loss / 100), 1));
  return path.reduce((sum, link) => sum + link[{ igp: 'igpMetric', te: 'teMetric' }[metric] ?? metric], 0);
}

const entersOrUses = (link, { nodes = [], links = [], srlgs = [] }) =>
  nodes.includes(link.target) || links.includes(link) || link.srlgs.some((srlg) => srlgs.includes(srlg));

/** Whether the path, from its link `at` on, can be cut into one stretch for each waypoint from `index` on. */
function follows(spec, path, holds, index = 0, at = 0) {
  const waypoint = spec.via?.[index];
  if (!waypoint) return true;
  const nodesOf = ({ nodes = [], links = [] }) => [...nodes, ...links.map(({ target }) => target)];
  const before = index ? nodesOf(spec.via[index - 1]) : [spec.from];
  const { nodes = [], links = [], strict, avoid = [] } = waypoint;
  for (let end = at; end <= path.length; end++) {
    const stretch = path.slice(at, end);
    const reached = nodes.includes(end ? path[end - 1].target : spec.from) || links.includes(stretch.at(-1));
    const inside = [...before, ...nodes];
    const isHop = (first, last) =>
      first &&
      last &&
      before.includes(first.source) &&
      (links.includes(last) || inside.includes(last.target));
    const direct = stretch.every(
      (link, i) =>
        links.includes(link) ||
        isHop(link, link) ||
        (link.target.pseudonode && isHop(link, stretch[i + 1])) ||
        (link.source.pseudonode && isHop(stretch[i - 1], link)),
    );
    const clear = !avoid.filter(holds).some((one) => stretch.some((link) => entersOrUses(link, one)));
    if (reached && clear && (direct || !strict) && follows(spec, path, holds, index + 1, end)) return true;
  }
  return false;
}

/** `holds` says which exclusions count. */
export function meets(topology, spec, path, holds = ({ desired }) => !desired) {
  const {
    bandwidth = 0,
    setupPriority = 7,
    excludeAny = 0,
    includeAny = 0,
    includeAll = 0,
    bounds = {},
    exclude = [],
  } = spec;
  const suits = (link) =>
    link.up &&
    (!bandwidth || link.bandwidth - topology.booked(link, setupPriority) >= bandwidth) &&
    !(link.adminGroup & excludeAny) &&
    (link.source.pseudonode ||
      ((!includeAny || link.adminGroup & includeAny) && (link.adminGroup & includeAll) >>> 0 === includeAll));
  return (
    path.every(suits) &&
    Object.entries(bounds).every(([metric, limit]) => valueOf(path, metric) <= limit + 1e-9) &&
    !exclude
      .filter(holds)
      .some((one) => one.nodes?.includes(spec.from) || path.some((link) => entersOrUses(link, one))) &&
    follows(spec, path, holds)
  );
}

export function bottleneckOf(topology, { objective }, links) {
  if (objective === 'load') return Math.max(...links.map((link) => topology.booked(link) / link.bandwidth));
  return objective === 'residual'
    ? Math.max(...links.map((link) => topology.booked(link) - link.bandwidth))
    : 0;
}

const round = (value) => Math.round(value * 1e7) / 1e7 + 0;

/** What an answer with these branches is ranked by, rounded so that two ways of adding agree. */
export const rankOf = (topology, spec, branches) => [
  round(bottleneckOf(topology, spec, branches.flat())),
  round(Math.max(...branches.map((branch) => valueOf(branch, spec.metric ?? 'igp')))),
];

export const byRank = (a, b) => a.map((value, i) => round(value - b[i])).find(Boolean) ?? 0;

/** Of `candidates`, those that `fit` with the mandatory exclusions, and with each desired one in turn that leaves some. */
export function survivors(specs, candidates, fit) {
  const desires = specs.flatMap(({ exclude = [], via = [] }) => [
    ...exclude,
    ...via.flatMap(({ avoid = [] }) => avoid),
  ]);
  let left = candidates.filter((one) => fit(one, ({ desired }) => !desired));
  const kept = [];
  for (const desire of desires.filter(({ desired }) => desired)) {
    const fewer = left.filter((one) =>
      fit(one, (other) => !other.desired || other === desire || kept.includes(other)),
    );
    if (fewer.length && kept.push(desire)) left = fewer;
  }
  return left;
}

export const feasiblePaths = (topology, spec) =>
  survivors([spec], allPaths(spec.from, spec.to), (path, holds) => meets(topology, spec, path, holds));
