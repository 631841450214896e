// The virtual shortest path tree of RFC 5441 §4.2: for each way into a domain, the best way on to the destination.
import { findAll, type PcepObject } from 'pcepkit';
import type { Computer, Draft } from 'pcepkit/compute';
import { type Hop, Metric } from 'pcepkit/paths';
import { type LinkMetric, measure, type Path } from 'pcepkit/search';
import type { TopologyNode } from 'pcepkit/topology';

export type Measure = LinkMetric | 'sidDepth';

/** What is added up from PCE to PCE: the metric to minimise, and those with bounds or whose values are asked for. */
export interface Accounts {
  readonly metric: LinkMetric;
  readonly bounds: ReadonlyMap<Measure, number>;
  readonly measures: readonly Measure[];
}

/** A way from one router to the destination. */
export interface Branch {
  readonly entry: TopologyNode;
  readonly hops: readonly Hop[];
  readonly values: ReadonlyMap<Measure, number>;
}

/** Searches for the trade-offs between one entry and one exit. Each can add a path to the reply. */
const MAX_TRADE_OFFS = 32;

export function accountsOf({ spec, demand }: Draft): Accounts {
  const bounds = new Map(Object.entries(spec.bounds ?? {}) as [Measure, number][]);
  if ((spec.segments?.msd ?? Infinity) < Infinity) bounds.set('sidDepth', spec.segments!.msd!);
  const asked = findAll(demand.objects, Metric).flatMap(({ type, computed }) =>
    computed && typeof type !== 'number' ? type : [],
  );
  const metric = spec.metric ?? 'igp';
  return { metric, bounds, measures: [...new Set([metric, ...bounds.keys(), ...asked])] };
}

/** RFC 5441 §5: the next PCE must return its costs. */
export function metricsAsking({ bounds, measures, metric }: Accounts): PcepObject[] {
  const asked = measures.filter((type) => type === metric || (!bounds.has(type) && type !== 'sidDepth'));
  return [
    ...asked.map((type) => Metric({ mandatory: true, type, computed: true })),
    ...[...bounds].map(([type, value]) =>
      Metric({ mandatory: true, type, value, bound: true, computed: true }),
    ),
  ];
}

const add = (type: Measure, a: number, b: number): number =>
  type === 'loss' ? a + b - (a * b) / 100 : a + b;
function remainder(type: Measure, bound: number, used: number): number {
  if (type !== 'loss') return bound - used;
  return bound >= 100 ? 100 : used >= 100 ? -1 : (100 * (bound - used)) / (100 - used);
}
const valueOf = (path: Path, type: Measure): number =>
  type === 'sidDepth' ? (path.segments?.length ?? 0) : measure(path, type);

function joined(path: Path, hops: readonly Hop[], onward: Branch): Branch {
  const values = [...onward.values].map(
    ([type, value]) => [type, add(type, valueOf(path, type), value)] as const,
  );
  return { entry: path.nodes[0]!, hops: [...hops, ...onward.hops], values: new Map(values) };
}

/** The best branches from the source of `draft` that go on along `onward`, one for each way to trade the bounds. */
export function extend(
  computer: Computer,
  draft: Draft,
  onward: Branch,
  { bounds, metric }: Accounts,
  tradeOffs: boolean,
): Branch[] {
  const left = new Map(
    [...bounds].map(([type, bound]) => [type, remainder(type, bound, onward.values.get(type)!)]),
  );
  const attempts = [left];
  const branches: Branch[] = [];
  for (const limits of attempts) {
    if (![...limits.values()].every((limit) => limit >= 0)) continue;
    const { sidDepth: msd, ...rest } = Object.fromEntries(limits);
    const path = computer.finder.path({
      ...draft.spec,
      bounds: rest,
      segments: draft.spec.segments && { msd },
    });
    if (!path.found) continue;
    branches.push(joined(path, computer.hopsOf(path, draft), onward));
    // A dearer path that leaves more of a bound may be the only one that the PCEs before us can use.
    for (const type of tradeOffs ? bounds.keys() : []) {
      const tighter = valueOf(path, type) * (1 - 1e-9) - 1e-12;
      if (type !== metric && attempts.length < MAX_TRADE_OFFS)
        attempts.push(new Map(limits).set(type, tighter));
    }
  }
  return branches;
}

/** The branches that no other from the same entry beats, cheapest first. */
export function bestOf(branches: readonly Branch[], { metric, bounds }: Accounts): Branch[] {
  const kept: Branch[] = [];
  for (const branch of branches.toSorted(
    (a, b) => a.values.get(metric)! - b.values.get(metric)! || a.hops.length - b.hops.length,
  )) {
    const beats = ({ entry, values }: Branch): boolean =>
      entry === branch.entry &&
      [...bounds.keys()].every((type) => values.get(type)! <= branch.values.get(type)!);
    if (!kept.some(beats)) kept.push(branch);
  }
  return kept;
}
