import { BaseErrors, find, type Pcc, PcepError } from 'pcepkit';
import { type Domain, parseDomain } from 'pcepkit/domain';
import { type PathQuery, type PathReply, paths, type RequestOptions } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import { DomainId, HierarchyCapability, HierarchyRequest } from './codecs.js';

/** Options of {@link hierarchy} on the client side. */
export interface ChildOptions {
  /** PCC: the domains that it serves as a child PCE, such as `AS64500`. With this, its peers are asked to be parents. */
  readonly serves?: readonly string[];
}

/** A domain sequence to ask for. */
export interface SequenceQuery extends Omit<PathQuery, 'setupType' | 'rp'> {
  /** The sequence must enter no domain twice. */
  readonly noReentry?: boolean;
  /** For a parent that does not know where the destination is. */
  readonly destinationDomain?: string;
}

/** What `pcc.use(hierarchy)` gives. */
export interface ParentClient {
  /** The hops of the reply are domains. `includeRoute` makes the IRO that asks for a path through them. */
  sequence(query: SequenceQuery, options?: RequestOptions): Promise<PathReply>;
}

const idsOf = ({ as, area }: Domain): DomainId[] => [
  ...(as === undefined ? [] : [DomainId({ as })]),
  ...(area === undefined ? [] : [DomainId({ area })]),
];

export function setUpChild(pcc: Pcc, { serves }: ChildOptions): ParentClient {
  const ids = serves?.map(parseDomain).flatMap(idsOf);
  if (ids) pcc.advertise((tlvs) => void tlvs.push(HierarchyCapability({ wantsParent: true }), ...ids));
  pcc.negotiate(({ peerOpen }) => {
    const theirs = find(peerOpen, HierarchyCapability);
    if (ids && theirs?.wantsParent)
      throw new PcepError(BaseErrors.NotNegotiable, 'both ends want to be the child');
    return !!ids && !!theirs;
  });

  return {
    async sequence(
      { noReentry, destinationDomain, ...query },
      { session = pcc.sessions[0], ...options } = {},
    ) {
      if (!session) throw new PcepError('not-negotiated', 'no session with a parent PCE is up');
      const tlvs = [
        HierarchyRequest({ domainSequence: true, noReentry }),
        ...(destinationDomain ? idsOf(parseDomain(destinationDomain)) : []),
      ];
      return pcc.use(paths).request({ ...query, setupType: RSVP_TE, rp: { tlvs } }, { ...options, session });
    },
  };
}
