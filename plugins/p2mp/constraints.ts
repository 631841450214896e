// From the objects of a request or an LSP to the question for a tree search.
import { find, findAll, is, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { compute, type Demand, type Draft, unsupported } from 'pcepkit/compute';
import { domainOf, DomainTree } from 'pcepkit/domain';
import { Objective, ObjectiveErrors, objectives } from 'pcepkit/objectives';
import { Iro, Metric } from 'pcepkit/paths';
import type { LinkMetric, TreeSpec } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { TopologyNode } from 'pcepkit/topology';

/** The METRIC types that sum over all links of a tree (RFC 8306 §3.6.2). */
export const TREE_SUMS: ReadonlyMap<Metric['type'], LinkMetric> = new Map([
  [8, 'igp'],
  [9, 'te'],
  [10, 'hops'],
] as const);

/** Those that take the worst leaf (RFC 8233 §3.1.6). */
export const WORST_LEAF: ReadonlyMap<Metric['type'], LinkMetric> = new Map([
  [15, 'delay'],
  [16, 'delayVariation'],
  [17, 'loss'],
] as const);

/** A tree that is wanted. */
export interface TreeDemand extends Pick<Demand, 'subject' | 'refine'> {
  readonly session: Session | undefined;
  readonly root: TopologyNode;
  /** Its constraints. IROs that name domains are the branches of a domain tree. */
  readonly objects: readonly PcepObject[];
}

/** The constraints of a tree, ready for a search. */
export interface TreeConstraints {
  readonly spec: Omit<TreeSpec, 'leaves'>;
  /** The objects that say the same of one path. */
  readonly pathObjects: readonly PcepObject[];
}

function objectiveIn(pce: Pce, objects: readonly PcepObject[]): TreeSpec['objective'] {
  const { code = 'spt', mandatory } = find(objects, Objective) ?? {};
  const computed = code === 'spt' || code === 'mct';
  const permitted = !pce.has(objectives) || pce.use(objectives).permits(code);
  if (mandatory && !computed) throw unsupported(`objective function ${code} for a tree`);
  if (mandatory && !permitted) throw new PcepError(ObjectiveErrors.NotAllowed, `${code}`);
  return code === 'mct' && permitted ? 'cheapest' : 'shortest';
}

/** A bound on a sum is no bound on a path, so it is left to whoever has the tree. */
function forOnePath(object: PcepObject): PcepObject[] {
  if (is(object, Objective) || is(object, Iro)) return [];
  if (!is(object, Metric)) return [object];
  if (object.bound && TREE_SUMS.has(object.type)) return [];
  return [
    { ...object, type: TREE_SUMS.get(object.type) ?? WORST_LEAF.get(object.type) ?? object.type } as Metric,
  ];
}

/** Gives the IRO that leads to a leaf, or undefined if none does. */
function routesOf(
  root: TopologyNode,
  iros: readonly ReturnType<typeof Iro>[],
): (leaf: TopologyNode) => PcepObject | undefined {
  // Each fragment of a request may repeat its IRO.
  if (!iros.some(({ subobjects }) => subobjects.some(domainOf))) return () => iros[0];
  try {
    const domains = new DomainTree(iros.map(({ subobjects }) => subobjects));
    return (leaf) => domains.routeTo(root, leaf);
  } catch (thrown) {
    throw unsupported((thrown as Error).message);
  }
}

export function constraintsOf(pce: Pce, { root, objects, refine, ...rest }: TreeDemand): TreeConstraints {
  const pathObjects = objects.flatMap(forOnePath);
  // RFC 8306 §3.6.1.
  if (!findAll(pathObjects, Metric).some(({ bound }) => !bound)) pathObjects.push(Metric({ type: 'te' }));
  const specTo = (leaf: TopologyNode, objects: readonly PcepObject[]): Draft['spec'] => {
    const demand = { ...rest, refine, source: root.id, destination: leaf.id, setupType: RSVP_TE, objects };
    return (pce.use(compute).prepare([demand]).members[0] as Draft).spec;
  };
  const { metric, bounds, bandwidth, setupPriority, excludeAny, includeAny, includeAll, exclude, holding } =
    specTo(root, pathObjects);
  if (Object.keys(bounds ?? {}).length > 1) throw unsupported('a tree can have a bound on one metric only');

  const iros = findAll(objects, Iro);
  const routeTo = iros.length ? routesOf(root, iros) : undefined;
  const via: TreeSpec['via'] =
    routeTo &&
    ((leaf) => {
      const iro = routeTo(leaf);
      return iro && (specTo(leaf, [{ ...iro, mandatory: true }]).via ?? []);
    });
  const limits = { bounds, bandwidth, setupPriority, excludeAny, includeAny, includeAll, exclude, holding };
  return { spec: { root, objective: objectiveIn(pce, objects), metric, ...limits, via }, pathObjects };
}
