import { find, type Pce, PcepError, type Session } from 'pcepkit';
import { compute, unsupported } from 'pcepkit/compute';
import { domain } from 'pcepkit/domain';
import { Objective, type ObjectiveCode, ObjectiveList, objectives } from 'pcepkit/objectives';
import { paths, Request } from 'pcepkit/paths';
import { canonicalAddress } from 'pcepkit/topology';
import { HierarchyCapability, HierarchyErrors, HierarchyRequest } from './codecs.js';
import { sequenceFor } from './sequence.js';

/** Options of {@link hierarchy} on a PCE. */
export interface ParentOptions {
  /** PCE: the addresses of the children that it is a parent for, or `all`. Default: none. */
  readonly children?: 'all' | readonly string[];
}

/** MTD, MBN and MCTD (RFC 8685 §3.4.1). */
const DOMAIN_OBJECTIVES: readonly (ObjectiveCode | undefined)[] = [12, 13, 14];

/** RFC 8685 §3.4.2: with an OF-List, the object's function is between domains, and the list's within one. */
function checkObjective(request: Request): void {
  const objective = find(request, Objective);
  const list = find(objective, ObjectiveList);
  if (list && (!DOMAIN_OBJECTIVES.includes(objective!.code) || DOMAIN_OBJECTIVES.includes(list.codes[0])))
    throw new PcepError(HierarchyErrors.IncompatibleObjectives);
}

export function setUpParent(pce: Pce, { children = [] }: ParentOptions): void {
  const listed = children === 'all' ? undefined : new Set(children.map(canonicalAddress));
  if (listed?.has(undefined))
    throw new PcepError('bad-option', '"children" must be "all" or a list of addresses');
  const isParent = listed?.size !== 0;
  const isChild = ({ address }: Session): boolean => listed?.has(address) ?? true;

  // Only children are told: FRR reads no further in an Open than this TLV, and would miss the stateful one.
  pce.advertise((tlvs, session) => void (isChild(session) && tlvs.push(HierarchyCapability())));
  pce.check(Request, (request, session) => {
    const wanted = find(request.rp, HierarchyRequest);
    if (!wanted) return;
    if (!isParent || !find(session.peerOpen, HierarchyCapability))
      throw new PcepError(HierarchyErrors.NotAdvertised);
    if (!isChild(session)) throw new PcepError(HierarchyErrors.NoParent, `${session.peer} is not a child`);
    checkObjective(request);
    if (!wanted.domainSequence)
      throw new PcepError(HierarchyErrors.NoParent, 'only domain sequences are computed');
  });
  if (!isParent) return;

  const computer = pce.use(compute);
  pce.use(paths).answer((request, session, next) => {
    if (!session.permits(HierarchyRequest) || !find(request.rp, HierarchyRequest)) return next();
    // Each would be computed alone, without the diversity of RFC 8685 §3.6.
    if (request.set?.vectors.some(({ svec }) => svec.mandatory))
      throw unsupported('domain sequences are not computed in sets');
    pce.use(domain).learn(session);
    const answer = sequenceFor(computer, request, session);
    return pce.has(objectives) ? pce.use(objectives).supply(request, session, answer) : answer;
  });
}
