import { PcepError, quote } from 'pcepkit';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { LINK_METRICS, type LinkMetric } from './metrics.js';
import type { Exclusion, Holding, NodeRef, PathSpec, Waypoint } from './spec.js';

/** An exclusion as the links that it takes away. */
export interface Ban {
  readonly links: readonly TopologyLink[];
  readonly desired: boolean;
}

/** A waypoint and the way to it. */
export interface Leg {
  readonly nodes: readonly TopologyNode[];
  readonly links: readonly TopologyLink[];
  readonly over: readonly TopologyLink[] | undefined;
  readonly bans: readonly Ban[];
}

/** A {@link PathSpec} that has been checked, with its defaults filled in and its names looked up. */
export interface Problem {
  readonly from: TopologyNode;
  readonly to: TopologyNode;
  readonly metric: LinkMetric;
  readonly objective: NonNullable<PathSpec['objective']>;
  readonly bounds: readonly (readonly [LinkMetric, number])[];
  readonly bandwidth: number;
  readonly priority: number;
  readonly excludeAny: number;
  readonly includeAny: number;
  readonly includeAll: number;
  readonly bans: readonly Ban[];
  readonly legs: readonly Leg[];
  readonly segments: { readonly msd: number; readonly fewest: boolean; readonly srv6: boolean } | undefined;
  readonly holding: Holding | undefined;
}

const NONE: readonly never[] = [];
const KEYS = new Set<string>([
  'from',
  'to',
  'metric',
  'objective',
  'bounds',
  'bandwidth',
  'setupPriority',
  'excludeAny',
  'includeAny',
  'includeAll',
  'exclude',
  'via',
  'segments',
  'holding',
] satisfies (keyof PathSpec)[]);

function refuse(name: string, expected: string, value: unknown): never {
  throw new PcepError('bad-value', `${name} must be ${expected}, not ${quote(value)}`);
}

const oneOf = <T>(name: string, value: T, choices: readonly T[]): T =>
  choices.includes(value) ? value : refuse(name, `one of ${choices.join(', ')}`, value);

const amount = (name: string, value: number): number =>
  typeof value === 'number' && value >= 0 ? value : refuse(name, 'a number from 0 up', value);

const upTo = (max: number, name: string, value: number): number =>
  Number.isInteger(value) && value >= 0 && value <= max
    ? value
    : refuse(name, `a whole number from 0 to ${max}`, value);

export function lookUp(topology: Topology, ref: NodeRef): TopologyNode | undefined {
  if (typeof ref === 'string') return topology.find(ref);
  return topology.has(ref) ? ref : undefined;
}

export function whyUnknown(topology: Topology, ref: NodeRef): string {
  const name = typeof ref === 'string' ? ref : ref?.id;
  const several = typeof ref === 'string' ? topology.findAll(ref) : [];
  if (!several.length) return `there is no node ${quote(name)}`;
  return `${quote(name)} could be any of ${several
    .slice(0, 5)
    .map(({ id }) => quote(id))
    .join(', ')}`;
}

function nodesOf({ topology }: Graph, refs: readonly NodeRef[] = NONE): TopologyNode[] {
  return refs.map((ref) => {
    const node = lookUp(topology, ref);
    if (!node) throw new PcepError('bad-value', whyUnknown(topology, ref));
    return node;
  });
}

/** A link that has since been removed is on no path anyway. */
const present = ({ topology }: Graph, links: readonly TopologyLink[] = NONE): TopologyLink[] =>
  links.filter((link) => topology.has(link));

export const linksOfNode = (node: TopologyNode): TopologyLink[] => [...node.incoming, ...node.outgoing];

/** A leg may start at a node that it must otherwise keep off, so there only the ways in are taken away. */
function banOf(
  graph: Graph,
  { nodes, links, srlgs = NONE, desired = false }: Exclusion,
  wholePath: boolean,
): Ban {
  const around = nodesOf(graph, nodes).flatMap((node) => (wholePath ? linksOfNode(node) : node.incoming));
  return {
    links: [...around, ...present(graph, links), ...srlgs.flatMap((srlg) => graph.inSrlg(srlg))],
    desired,
  };
}

/** The links by which `node` reaches one of `inside` in one hop, which may be across a LAN. */
function hopsInto(inside: ReadonlySet<TopologyNode>, node: TopologyNode): TopologyLink[] {
  return node.outgoing.flatMap((link): readonly TopologyLink[] => {
    if (inside.has(link.target)) return [link];
    const exits = link.target.pseudonode
      ? link.target.outgoing.filter(({ target }) => inside.has(target))
      : NONE;
    return exits.length ? [link, ...exits] : NONE;
  });
}

function legsOf(graph: Graph, from: TopologyNode, via: readonly Waypoint[]): Leg[] {
  let before = [from];
  return via.map((waypoint) => {
    const nodes = nodesOf(graph, waypoint.nodes);
    const links = present(graph, waypoint.links);
    let over = waypoint.over && present(graph, waypoint.over);
    if (waypoint.strict && !over) {
      const inside = new Set([...before, ...nodes]);
      over = [...links, ...before.flatMap((node) => hopsInto(inside, node))];
    }
    // A link out of a LAN is the second half of a hop, so the first half goes with it.
    const lans = new Set(links.map(({ source }) => source).filter(({ pseudonode }) => pseudonode));
    if (over && lans.size)
      over.push(...before.flatMap((node) => node.outgoing.filter(({ target }) => lans.has(target))));
    before = [...new Set([...nodes, ...links.map(({ target }) => target)])];
    return { nodes, links, over, bans: (waypoint.avoid ?? NONE).map((one) => banOf(graph, one, false)) };
  });
}

function boundsOf(bounds: NonNullable<PathSpec['bounds']>): Problem['bounds'] {
  return (Object.entries(bounds) as [LinkMetric, number | undefined][]).flatMap(([metric, value]) =>
    value === undefined
      ? []
      : [[oneOf('a bound', metric, LINK_METRICS), amount(`bounds.${metric}`, value)] as const],
  );
}

/** Throws for a spec that makes no sense: a misspelt constraint must not be ignored. */
export function problemOf(graph: Graph, spec: PathSpec, from: TopologyNode, to: TopologyNode): Problem {
  for (const key in spec)
    if (!KEYS.has(key)) refuse('a part of a path', `one of ${[...KEYS].join(', ')}`, key);
  const { bounds, exclude, via, segments, holding } = spec;
  const msd = segments?.msd ?? Infinity;
  return {
    from,
    to,
    metric: oneOf('metric', spec.metric ?? 'igp', LINK_METRICS),
    objective: spec.objective ? oneOf('objective', spec.objective, ['cost', 'load', 'residual']) : 'cost',
    bounds: bounds ? boundsOf(bounds) : NONE,
    bandwidth: amount('bandwidth', spec.bandwidth ?? 0),
    priority: upTo(7, 'setupPriority', spec.setupPriority ?? 7),
    excludeAny: upTo(0xffffffff, 'excludeAny', spec.excludeAny ?? 0),
    includeAny: upTo(0xffffffff, 'includeAny', spec.includeAny ?? 0),
    includeAll: upTo(0xffffffff, 'includeAll', spec.includeAll ?? 0),
    bans: exclude ? exclude.map((one) => banOf(graph, one, true)) : NONE,
    legs: via ? legsOf(graph, from, via) : NONE,
    segments: segments && {
      msd: Math.floor(amount('msd', msd)),
      fewest: segments.fewest ?? false,
      srv6: !!segments.srv6,
    },
    holding: holding && { ...holding, links: [...new Set(present(graph, holding.links))] },
  };
}

/** `problem` with only the exclusions that pass `keep`. */
export function keepingBans(problem: Problem, keep: (ban: Ban) => boolean): Problem {
  const legs = problem.legs.map((leg) => ({ ...leg, bans: leg.bans.filter(keep) }));
  return { ...problem, bans: problem.bans.filter(keep), legs };
}

/** Solves with every desired exclusion if it can, and otherwise with each in turn that still leaves an answer. */
export function honouringDesires<T>(
  problems: readonly Problem[],
  solve: (problems: readonly Problem[]) => T | undefined,
): T | undefined {
  const ideal = solve(problems);
  if (ideal) return ideal;
  const desires = problems
    .flatMap(({ bans, legs }) => [...bans, ...legs.flatMap((leg) => leg.bans)])
    .filter(({ desired }) => desired);
  const kept = new Set<Ban>();
  const attempt = (): T | undefined =>
    solve(problems.map((one) => keepingBans(one, (ban) => !ban.desired || kept.has(ban))));
  let best = desires.length ? attempt() : undefined;
  for (const desire of best && desires.length > 1 ? desires : NONE) {
    kept.add(desire);
    const better = attempt();
    if (better) best = better;
    else kept.delete(desire);
  }
  return best;
}
