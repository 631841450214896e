import { type ChildOf, find, is, type Pcc, PcepError, type Session } from 'pcepkit';
import type { Association } from 'pcepkit/association';
import { Request, Rp } from 'pcepkit/paths';
import { setupTypeOf } from 'pcepkit/setup-types';
import { SRV6 } from 'pcepkit/srv6';
import { type LocalLsp, Lsp, Report, stateful } from 'pcepkit/stateful';
import { ExplicitNullPolicy, Invalidation, SrPolicyCapability, SrPolicyErrors } from './codecs.js';
import { encoding } from './encoding.js';
import { checkMembership, policiesIn } from './identity.js';
import {
  isAgreed,
  isSr,
  negotiateSrPolicy,
  PLUGIN,
  type SrPolicyOptions,
  withoutRepeats,
  withoutRepeatsInPolicy,
} from './rules.js';

type Tlv = ChildOf<'lsp'>;

/** What takes the place of a TLV that a PCE sent: itself, or what the LSP had if it is to be ignored (RFC 9862 §5.2). */
function heeded(tlv: Tlv, lsp: LocalLsp, session: Session): Tlv[] {
  const ignored =
    !isAgreed(tlv, session) ||
    (is(tlv, ExplicitNullPolicy) && (lsp.setupType === SRV6 || typeof tlv.push === 'number'));
  if (ignored) return lsp.tlvs.filter(({ kind }) => kind === tlv.kind);
  return [
    is(tlv, Invalidation)
      ? ({ ...tlv, dropping: tlv.drop && !!find(lsp, Invalidation)?.dropping } as Tlv)
      : tlv,
  ];
}

export function setUpPcc(pcc: Pcc, options: SrPolicyOptions): void {
  negotiateSrPolicy(pcc, options, encoding);
  if (!options.headEnd) return pcc.withhold(() => [PLUGIN.id]);
  const lsps = pcc.use(stateful);
  /** Candidate paths that are being created are not yet in the table. */
  const creating = new Map<LocalLsp, Association[]>();
  const othersThan = (lsp: LocalLsp): Association[] => [
    ...lsps.all().flatMap((other) => (other === lsp ? [] : policiesIn(other.attributes))),
    ...[...creating].flatMap(([other, objects]) => (other === lsp ? [] : objects)),
  ];

  lsps.extend({
    amend(lsp, path, request, session) {
      if (!session.negotiated(PLUGIN)) return path;
      // In a creation the R flag means nothing, and the path already has the policy without it.
      const given = policiesIn(request.lsp.plspId ? request.objects : path.attributes);
      if (!request.lsp.plspId && isSr(lsp.setupType) && !given.length)
        throw new PcepError(SrPolicyErrors.AssociationMissing);
      checkMembership(given, policiesIn(lsp.attributes)[0], () => othersThan(lsp));
      if (!lsps.byId(lsp.plspId)) creating.set(lsp, given);
      return {
        ...path,
        attributes: withoutRepeatsInPolicy(path.attributes),
        tlvs: withoutRepeats(path.tlvs).flatMap((tlv) =>
          lsp.tlvs.includes(tlv) ? tlv : heeded(tlv, lsp, session),
        ),
      };
    },
    changed: (lsp) => void creating.delete(lsp!),
    removed: (lsp) => void creating.delete(lsp),
  });
  pcc.beforeSend(Report, (objects, session) =>
    objects.map((one) =>
      is(one, Lsp) ? { ...one, tlvs: one.tlvs.filter((tlv) => isAgreed(tlv, session)) } : one,
    ),
  );
  // RFC 9862 §5.3.
  pcc.beforeSend(Request, (objects, session) => {
    if (isSr(setupTypeOf(find(objects, Rp))) && !find(session.peerOpen, SrPolicyCapability)!.stateless)
      throw new PcepError(
        'not-negotiated',
        `${session.peer} takes no requests for SR policies; delegate the LSP instead`,
      );
  });
}
