// The domain sequence that a parent gives for a request.
import {
  BaseErrors,
  find,
  findAll,
  type FlagDefinition,
  is,
  PcepError,
  type PcepObject,
  type Session,
  withFlag,
} from 'pcepkit';
import type { Computer, Demand, Draft } from 'pcepkit/compute';
import { covers, type Domain, domainsAlong, holdsNode, sequenceHops } from 'pcepkit/domain';
import { type Answer, Ero, Metric, NoPath, NoPathVector, type PathRequest } from 'pcepkit/paths';
import { measure, type Path } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { TopologyNode } from 'pcepkit/topology';
import {
  DestinationNotInDomain,
  DomainId,
  HierarchyRequest,
  NoDomainResources,
  UnknownDestinationDomain,
} from './codecs.js';

/** How many of the best paths are tried for one that enters no domain twice. */
const MAX_CANDIDATES = 256;

/** A child lists each domain as its AS and then, if it is one, its area. */
function firstDomain([first, second]: readonly DomainId[]): DomainId[] {
  if (!first) return [];
  return first.area === undefined && second?.area !== undefined ? [first, second] : [first];
}

const domainsOf = ({ nodes, links }: Path): Domain[] => domainsAlong(nodes[0]!, links);

function reenters(domains: readonly Domain[]): boolean {
  const leftAndCameBack = (one: Domain, i: number): boolean =>
    domains
      .slice(0, Math.max(i - 1, 0))
      .some((earlier) => covers(earlier, one) || (earlier.as === one.as && domains[i - 1]!.as !== one.as));
  return domains.some(leftAndCameBack);
}

function flagged(answer: Answer, flag: FlagDefinition<'no-path-vector'>): Answer {
  return answer.map((object) =>
    is(object, NoPath)
      ? { ...object, tlvs: [withFlag(find(object, NoPathVector) ?? NoPathVector(), flag)] }
      : object,
  );
}

const isIn = ({ as, area }: DomainId, node: TopologyNode): boolean =>
  holdsNode({ as: as ?? node.as, area }, node);

function withoutReentry(computer: Computer, demand: Demand): Path | undefined {
  const { spec } = computer.prepare([demand]).members[0] as Draft;
  for (let count = 4; count <= MAX_CANDIDATES; count *= 4) {
    const candidates = computer.finder.alternatives(spec, count);
    const found = candidates.found ? candidates.paths : [];
    const path = found.find((one) => !reenters(domainsOf(one)));
    if (path || found.length < count) return path;
  }
  throw new PcepError(
    BaseErrors.CapabilityNotSupported,
    `each of the ${MAX_CANDIDATES} best paths enters a domain twice`,
  );
}

/** RFC 5440 §7.8. The values are those of the path in the parent's topology. */
function computedMetrics(path: Path, { metrics }: PathRequest): PcepObject[] {
  const types = metrics.flatMap(({ type, computed }) =>
    computed && typeof type !== 'number' && type !== 'sidDepth' ? type : [],
  );
  return [...new Set(types)].map((type) => Metric({ type, value: measure(path, type) }));
}

/** RFC 8685 §4.2. The parent's topology may be the whole network, or just one node for each domain. */
export function sequenceFor(computer: Computer, request: PathRequest, session: Session): Answer {
  const { rp, endPoints, objects } = request;
  const { topology } = computer.finder;
  const anyIn = (ids: readonly DomainId[]): TopologyNode | undefined =>
    ids.length ? topology.nodes().find((node) => ids.every((id) => isIn(id, node))) : undefined;
  const indicated = findAll(rp, DomainId);
  const source = topology.find(endPoints.source) ?? anyIn(firstDomain(findAll(session.peerOpen, DomainId)));
  const destination = topology.find(endPoints.destination) ?? anyIn(indicated);
  if (!destination) return flagged([NoPath()], UnknownDestinationDomain);
  if (!indicated.every((id) => isIn(id, destination))) return flagged([NoPath()], DestinationNotInDomain);

  const demand = {
    session,
    source: source?.id ?? endPoints.source,
    destination: destination.id,
    setupType: RSVP_TE,
    objects,
  };
  const best = computer.finder.path((computer.prepare([demand]).members[0] as Draft).spec);
  if (!best.found) {
    const { objects: answer } = computer.solve([demand])[0]!;
    return best.constraints.includes('bandwidth') ? flagged(answer, NoDomainResources) : answer;
  }
  const path =
    find(rp, HierarchyRequest)!.noReentry && reenters(domainsOf(best))
      ? withoutReentry(computer, demand)
      : best;
  const hops = path ? sequenceHops(domainsOf(path)) : [];
  return hops.length ? [Ero({ subobjects: hops }), ...computedMetrics(path!, request)] : [NoPath()];
}
