// What a root does with a PCE's requests about candidate paths (§3.3.1 to §3.3.4).
import { find, type Pcc, PcepError, type PcepObject, type Session } from 'pcepkit';
import { association } from 'pcepkit/association';
import { isLeaves, leavesAfter } from 'pcepkit/p2mp';
import { PathErrors } from 'pcepkit/paths';
import { type Carrier, type Keeper, pcecc, PceccErrors } from 'pcepkit/pcecc';
import { Lsp, Srp, StatefulErrors as Errors } from 'pcepkit/stateful';
import { constraintsIn, DEFAULT_PREFERENCE, type Rank, rankIn, srpFor } from '../candidate.js';
import type { Delegation } from './delegation.js';
import { TreeInitiation, TreeReport, TreeUpdate } from '../groups.js';
import { isUnspecified, isZero, lspFor, namedIn } from '../identity.js';
import type { LocalIds, LocalLsp } from './local-ids.js';
import type { Candidate, Cause, LocalTable } from './local-trees.js';
import type { ReplicationSegment } from '../segment.js';

export interface Root {
  readonly pcc: Pcc;
  readonly associationType: number;
  readonly ids: LocalIds;
  readonly table: LocalTable;
  readonly delegation: Delegation;
  readonly keeper: Keeper<ReplicationSegment>;
  readonly carrier: Carrier;
}

type Objects = readonly PcepObject[];

/**
 * An update binds the candidate path to the instance that it names. A PCE that downloads a new instance under
 * the old Instance-ID, as the draft's figure does, or that names none, gets the latest.
 */
async function bindingFor({ lsp }: Candidate, named: number): Promise<Partial<Candidate>> {
  const [bound, instance] =
    [...lsp.instances].findLast(
      ([, { instanceId, asked }]) => !named || instanceId === named || asked === named,
    ) ?? [];
  return instance && (await instance.usable) ? { bound, instanceId: instance.instanceId } : {};
}

export function followRequests({
  pcc,
  associationType,
  ids,
  table,
  delegation,
  keeper,
  carrier,
}: Root): void {
  const rankOf = (objects: Objects, session: Session): Rank | undefined =>
    rankIn(objects, associationType, pcc.use(association), session);
  const dropSegments = ({ instances }: LocalLsp): Promise<unknown> =>
    Promise.all([...instances.keys()].map((ccId) => keeper.drop(ccId)));

  function controlled(plspId: number, session: Session): Candidate {
    const candidate = table.byId.get(ids.get(plspId).plspId);
    if (!candidate) throw new PcepError(PceccErrors.CciMissing, `PLSP-ID ${plspId} is no candidate path`);
    if (candidate.delegatedTo === session) return candidate;
    throw new PcepError(Errors.NotDelegated, undefined, { objects: [Lsp({ plspId })] });
  }

  function create(objects: Objects, cause: Cause): void {
    const { session } = cause;
    const { name, treeId, root: named } = namedIn(objects);
    const { addresses } = pcc.use(pcecc);
    const own = addresses.length ? addresses : [session.localAddress];
    const root = isUnspecified(named) ? (objects.find(isLeaves)?.source ?? own[0]!) : named;
    if (!objects.some(isLeaves)) throw new PcepError(PathErrors.EndPointsMissing);
    if (addresses.length && !addresses.includes(root))
      throw new PcepError(Errors.UnacceptableParameters, `${root} is not this router`);
    const unranked = {
      preference: DEFAULT_PREFERENCE,
      origin: 'pcep',
      asn: 0,
      address: session.address,
      discriminator: cause.srpId,
    } as const;
    const candidate = table.create(
      name,
      { root, treeId },
      {
        initiated: true,
        constraints: constraintsIn(objects),
        rank: rankOf(objects, session) ?? unranked,
        given: leavesAfter([], objects),
        administrative: find(objects, Lsp)!.administrative,
      },
    );
    candidate.delegatedTo = session;
    table.report(candidate, cause);
  }

  function adopt(plspId: number, cause: Cause): void {
    const candidate = table.byId.get(plspId);
    if (!candidate?.initiated || (candidate.delegatedTo ?? cause.session) !== cause.session)
      throw new PcepError(Errors.NonZeroPlspId, `${plspId}`);
    candidate.delegatedTo = cause.session;
    delegation.confirm(candidate);
    table.report(candidate, cause);
  }

  /** §3.3.3: a POLICY-ID of all zeros takes the segments of the PLSP-ID too. */
  async function remove(objects: Objects, cause: Cause): Promise<void> {
    const named = namedIn(objects);
    const lsp = ids.get(named.plspId);
    if (!lsp.isCandidate && isZero(named)) {
      await dropSegments(lsp);
      carrier.send(cause.session, TreeReport, [srpFor(cause.srpId, true), lspFor(named, { remove: true })]);
      return table.reportSuccessor(lsp);
    }
    const candidate = controlled(lsp.plspId, cause.session);
    if (!candidate.initiated) throw new PcepError(Errors.NotInitiated);
    delegation.confirm(candidate);
    await table.remove(candidate, cause, isZero(named) ? () => dropSegments(lsp) : undefined);
  }

  carrier.listen(TreeInitiation, (objects, session) => {
    const [srp, { plspId }] = [find(objects, Srp)!, find(objects, Lsp)!];
    const cause = { session, srpId: srp.srpId };
    return srp.remove ? remove(objects, cause) : plspId ? adopt(plspId, cause) : create(objects, cause);
  });

  carrier.listen(TreeUpdate, (objects, session) => {
    const { plspId, delegate, administrative } = find(objects, Lsp)!;
    const cause = { session, srpId: find(objects, Srp)!.srpId };
    const candidate = controlled(plspId, session);
    if (!delegate) {
      delegation.decline(candidate, session);
      return table.reportTo(session, candidate, cause.srpId);
    }
    delegation.confirm(candidate);
    const preference = rankOf(objects, session)?.preference;
    const changes = async (): Promise<Partial<Candidate>> => {
      const binding = await bindingFor(candidate, namedIn(objects).instanceId);
      // The leaves and the preference of a configured candidate path are the operator's.
      if (!candidate.initiated) return { ...binding, administrative };
      const given = leavesAfter(candidate.given, objects);
      table.checkSize(given, candidate.policy.discovered);
      return {
        ...binding,
        administrative,
        given,
        rank: { ...candidate.rank, preference: preference ?? candidate.rank.preference },
      };
    };
    return table.change(candidate, changes, cause);
  });
}
