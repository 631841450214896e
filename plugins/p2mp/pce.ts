import {
  BaseErrors,
  find,
  findAll,
  hasFlag,
  is,
  type Pce,
  PcepError,
  type PcepObject,
  type Session,
  type Steps,
  synchronous,
  withFlag,
} from 'pcepkit';
import { compute, sameLinks, unsupported } from 'pcepkit/compute';
import { Objective, ObjectiveErrors, ObjectiveList, objectives, SupplyObjective } from 'pcepkit/objectives';
import { Bandwidth, bitsPerSecond, ExistingBandwidth, Lspa, Metric, noPath, paths, Rp } from 'pcepkit/paths';
import { PathSetupType, RSVP_TE, setupTypeOf } from 'pcepkit/setup-types';
import type { TopologyLink } from 'pcepkit/topology';
import { computedMetrics, routeObjects, shortfall, valueOf } from './answer.js';
import { mayBranchBy, treeBranching } from './branching.js';
import { BranchNodes, type Leaves, NonBranchNodes, P2mpCapable, RpCompressed, RpP2mp } from './codecs.js';
import { constraintsOf, TREE_SUMS, type TreeConstraints, type TreeDemand } from './constraints.js';
import { P2mpErrors } from './errors.js';
import { type FragmentOptions, Fragments } from './fragments.js';
import { requests, responses } from './groups.js';
import { isLeaves } from './leaves.js';
import { checkQuestion, isRoute, oldPath, oldTree } from './question.js';
import { WaitingRequests } from './waiting.js';

/** Options of {@link p2mp}. */
export interface P2mpOptions extends FragmentOptions {
  /** PCE: return false to answer a peer's requests for trees with PCErr 5/7. */
  readonly allows?: (session: Session) => boolean;
}

/** What `pce.use(p2mp)` gives. */
export interface TreeServer {
  readonly fragments: Fragments;
  /** Reads objects as every plugin that constrains a path would. Throws for one that cannot be honoured. */
  constraintsOf(demand: TreeDemand): TreeConstraints;
}

const isConstraint = (object: PcepObject): boolean =>
  !isLeaves(object) && !isRoute(object) && !is(object, BranchNodes) && !is(object, NonBranchNodes);

function* answer(
  pce: Pce,
  session: Session,
  objects: readonly PcepObject[],
  lists: readonly Leaves[],
): Steps<PcepObject[]> {
  const computer = pce.use(compute);
  const { topology } = computer.finder;
  const rp = find(objects, Rp)!;
  const ofType = (...types: Leaves['leafType'][]): string[] =>
    lists.flatMap(({ leafType, leaves }) => (types.includes(leafType) ? leaves : []));
  const leaves = [...new Set(ofType('add', 'reoptimise', 'keep'))];
  const root = computer.sourceOf({ source: lists[0]!.source, session });
  if (!root) return shortfall(leaves, { unknownSource: true });

  const nodes = new Map(leaves.map((leaf) => [leaf, topology.find(leaf)]));
  const old = oldTree(computer, root, objects);
  const fixed = new Map(
    ofType('keep').map((leaf) => [leaf, nodes.get(leaf) && oldPath(old, root, nodes.get(leaf)!)]),
  );
  const { spec } = constraintsOf(pce, { session, root, objects: objects.filter(isConstraint) });
  const bandwidth = bitsPerSecond(find(objects, ExistingBandwidth) ?? find(objects, Bandwidth));
  const holdPriority = Math.min(find(objects, Lspa)?.holdPriority ?? 0, 7);
  const holding = { links: [...old.values()], bandwidth, holdPriority, booked: false, signalled: true };
  const keep = [...fixed.values()].flatMap((path) => path ?? []);
  const tree = yield* treeBranching(
    computer.finder,
    { ...spec, leaves, keep, holding: old.size && bandwidth > 0 ? holding : undefined },
    mayBranchBy(topology, objects),
  );
  const exceeded = findAll(objects, Metric).filter(
    ({ bound, type, value }) => bound && TREE_SUMS.has(type) && valueOf(tree, type)! > value,
  );
  if (exceeded.length) return noPath({ unsatisfied: exceeded });

  /** A leaf that must keep its route is not reached by another. */
  function pathTo(leaf: string): readonly TopologyLink[] | undefined {
    const path = tree.paths.get(nodes.get(leaf)!);
    const before = fixed.get(leaf);
    return !fixed.has(leaf) || (path && before && sameLinks(path, before)) ? path : undefined;
  }
  const unreachable = leaves.filter((leaf) => !pathTo(leaf));
  const unknownDestination = unreachable.some((leaf) => !nodes.get(leaf));
  const code = spec.objective === 'cheapest' ? 'mct' : 'spt';
  return [
    ...(yield* routeObjects(computer, lists, pathTo, hasFlag(rp, RpCompressed))),
    ...(unreachable.length ? shortfall(unreachable, { unknownDestination }) : []),
    ...(hasFlag(rp, SupplyObjective) ? [Objective({ code })] : []),
    ...(unreachable.length < leaves.length ? computedMetrics(tree, objects) : []),
  ];
}

function replyRpFor(rp: Rp): Rp {
  const { requestId, reoptimisation } = rp;
  const plain = Rp({ mandatory: true, requestId, reoptimisation, tlvs: findAll(rp, PathSetupType) });
  const echoed = [RpCompressed, SupplyObjective].filter((flag) => hasFlag(rp, flag));
  return [RpP2mp, ...echoed].reduce((reply, flag) => withFlag(reply, flag), plain);
}

export function serveTrees(pce: Pce, options: P2mpOptions): TreeServer {
  const fragments = new Fragments(pce, options);
  const policy = pce.has(objectives) ? pce.use(objectives) : undefined;

  function refuse(rp: Rp, session: Session): void {
    if (!pce.has(compute)) throw new PcepError(P2mpErrors.NotCapable);
    if (synchronous('allows', options.allows?.(session)) === false)
      throw new PcepError(P2mpErrors.NotAllowed);
    if (hasFlag(rp, SupplyObjective) && !policy!.disclose) throw new PcepError(ObjectiveErrors.NotDisclosed);
    if (setupTypeOf(rp) !== RSVP_TE)
      throw unsupported(`trees of setup type ${setupTypeOf(rp)} are not computed`);
    if (pce.use(paths).isInSet(session, rp.requestId)) throw unsupported('trees are not computed in sets');
  }

  function* serve(
    rp: Rp,
    session: Session,
    objects: readonly PcepObject[],
    lists: readonly Leaves[],
  ): Steps<void> {
    try {
      fragments.send(session, responses, [replyRpFor(rp), ...(yield* answer(pce, session, objects, lists))]);
    } catch (cause) {
      if (cause instanceof PcepError && cause.code === 'work-limit')
        throw new PcepError(BaseErrors.CapabilityNotSupported, cause.message, { cause });
      if (cause instanceof PcepError && cause.numbers) throw cause;
      pce.reportError(cause, session);
      fragments.send(session, responses, [replyRpFor(rp), ...noPath({ unavailable: true })]);
    }
  }

  const waiting = new WaitingRequests(pce);
  fragments.listen(requests, (objects, session) => {
    const rp = find(objects, Rp)!;
    const lists = checkQuestion(objects);
    refuse(rp, session);
    return waiting.run(session, rp, serve(rp, session, objects, lists));
  });

  if (pce.has(compute)) {
    // Last, because FRR reads no further than a TLV that it does not know.
    pce.advertise((tlvs) => void tlvs.push(P2mpCapable({})), { last: true });
    pce.advertise((tlvs) => {
      const list = find(tlvs, ObjectiveList);
      const more = (['spt', 'mct'] as const).filter((code) => policy?.permits(code));
      if (list) tlvs[tlvs.indexOf(list)] = ObjectiveList({ codes: [...list.codes, ...more] });
    });
  }
  return { fragments, constraintsOf: (demand) => constraintsOf(pce, demand) };
}
