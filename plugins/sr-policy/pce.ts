import { find, is, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { type Association, association } from 'pcepkit/association';
import { Request } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Initiation, Lsp, type LspState, Report, Srp, stateful, Update } from 'pcepkit/stateful';
import { ComputationPriority, Invalidation, SR_POLICY, SrPolicyErrors } from './codecs.js';
import { encoding } from './encoding.js';
import { checkMembership, checkSingle, policiesIn } from './identity.js';
import {
  isAgreed,
  isSr,
  negotiateSrPolicy,
  PLUGIN,
  type SrPolicyOptions,
  withoutRepeatsInPolicy,
} from './rules.js';

const DEFAULT_PRIORITY = 128;

function priorityOf({ object, session }: LspState): number {
  const tlv = find(object, ComputationPriority);
  return tlv && session?.negotiated(PLUGIN) && isAgreed(tlv, session) ? tlv.priority : DEFAULT_PRIORITY;
}

/** RFC 9862 §5.1 and §5.2.3. */
function guardSignals(objects: readonly PcepObject[], session: Session): void {
  for (const tlv of find(objects, Lsp)?.tlvs ?? []) {
    if (!isAgreed(tlv, session))
      throw new PcepError(
        'not-negotiated',
        `the flag for ${tlv.kind} was not negotiated with ${session.peer}`,
      );
    if (is(tlv, Invalidation) && tlv.dropping)
      throw new PcepError('bad-value', 'only a PCC can say that it is dropping');
  }
}

export function setUpPce(pce: Pce, options: SrPolicyOptions): void {
  negotiateSrPolicy(pce, options, encoding);
  const database = pce.use(stateful);
  const groups = pce.use(association);
  const policyOf = (lsp: LspState | undefined): Association | undefined =>
    lsp &&
    groups
      .of(lsp)
      .find(({ type }) => type === SR_POLICY)
      ?.members.get(lsp);

  pce.check(Request, ({ objects }) => checkSingle(policiesIn(objects)));
  pce.check(Report, ({ lsp: object, objects }, session) => {
    if (!object.plspId || object.remove) return;
    // Identifiers hold for one session, so LSPs that are only remembered are in nobody's way.
    const others = (policy: Association): Association[] =>
      [...(groups.get(policy)?.members ?? [])].flatMap(([other, theirs]) => (other.session ? theirs : []));
    checkMembership(policiesIn(objects), policyOf(database.byId(session, object.plspId)), others);
  });
  // The LSP carries traffic whatever its report lacks, so it stays in the database.
  pce.on(Report, (report, session) => {
    const lsp = database.byId(session, report.lsp.plspId);
    if (lsp && isSr(lsp.setupType) && !policyOf(lsp))
      session.sendError(
        new PcepError(SrPolicyErrors.AssociationMissing, `PLSP-ID ${lsp.plspId}`),
        report.srp ? [report.srp] : [],
      );
  });

  pce.beforeSend(Update, guardSignals);
  pce.beforeSend(Update, withoutRepeatsInPolicy);
  pce.beforeSend(Initiation, (objects, session) => {
    guardSignals(objects, session);
    const srp = find(objects, Srp);
    if (!srp?.remove && !find(objects, Lsp)?.plspId && isSr(setupTypeOf(srp)) && !policiesIn(objects).length)
      throw new PcepError(
        'bad-value',
        `${session.peer} speaks RFC 9862, so each of its SR paths must be in a policy`,
      );
  });
  if (pce.has(placement)) pce.use(placement).prioritise(priorityOf);
}
