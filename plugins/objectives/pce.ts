import { find, hasFlag, is, type Pce, PcepError, withFlag } from 'pcepkit';
import { compute, type Computer, isFirst, unsupported } from 'pcepkit/compute';
import { Ero, paths, Request } from 'pcepkit/paths';
import type { PathSpec, Risk } from 'pcepkit/search';
import { Objective, type ObjectiveCode, ObjectiveErrors, ObjectiveList, SupplyObjective } from './codecs.js';
import { checkList } from './rules.js';

/** Options of {@link objectives}. They concern the PCE side. */
export interface ObjectivesOptions {
  /** The functions that PCCs may ask for. Default: all that are computed. */
  readonly allowed?: readonly ObjectiveCode[];
  /** Whether a PCC may ask which function was used. Default true. */
  readonly disclose?: boolean;
}

const FOR_A_PATH = new Map<ObjectiveCode, PathSpec['objective']>([
  ['mcp', 'cost'],
  ['mlp', 'load'],
  ['mbp', 'residual'],
]);

/** What each of the functions of RFC 8800 §5.3 has paths share as little of as they can. */
export const SHARED_RISKS: ReadonlyMap<ObjectiveCode, Risk> = new Map([
  ['msl', 'link'],
  ['mss', 'srlg'],
  ['msn', 'node'],
] as const);

function readInto(computer: Computer, permit: (code: ObjectiveCode, computed: boolean) => void): void {
  computer.constrain(Objective, (objective, { demand, spec }) => {
    if (!isFirst(objective, demand.objects)) return;
    permit(objective.code, FOR_A_PATH.has(objective.code));
    spec.objective = FOR_A_PATH.get(objective.code);
  });
  // The least cumulative cost, MCC, is what a set gets anyway.
  computer.constrainSet(Objective, ({ code }, relation) => {
    permit(code, code === 'mcc' || SHARED_RISKS.has(code));
    relation.levels = relation.levels.map((level) => ({ ...level, minimise: SHARED_RISKS.get(code) }));
  });
}

/** What `pce.use(objectives)` gives: the policy, for a plugin that computes further functions. */
export interface ObjectivePolicy {
  permits(code: ObjectiveCode): boolean;
  readonly disclose: boolean;
}

export function setUpPce(pce: Pce, { allowed, disclose = true }: ObjectivesOptions): ObjectivePolicy {
  const permits = (code: ObjectiveCode): boolean => allowed?.includes(code) ?? true;
  checkList(pce);
  pce.check(Request, ({ rp }) => {
    if (!disclose && hasFlag(rp, SupplyObjective)) throw new PcepError(ObjectiveErrors.NotDisclosed);
  });
  if (!pce.has(compute)) return { permits, disclose };

  const codes = [...FOR_A_PATH.keys(), 'mcc' as const, ...SHARED_RISKS.keys()].filter(permits);
  pce.advertise((tlvs) => void tlvs.push(ObjectiveList({ codes })));
  readInto(pce.use(compute), (code, computed) => {
    if (!computed) throw unsupported(`objective function ${code}`);
    if (!permits(code)) throw new PcepError(ObjectiveErrors.NotAllowed, `${code}`);
  });
  pce.use(paths).answer((request, session, next) => {
    const answer = next();
    if (
      answer instanceof Promise ||
      !is(answer[0], Ero) ||
      !hasFlag(request.rp, SupplyObjective) ||
      !session.permits(Objective)
    )
      return answer;
    const asked = find(request, Objective)?.code ?? 'mcp';
    const code = FOR_A_PATH.has(asked) && permits(asked) ? asked : 'mcp';
    return [withFlag(request.replyRp, SupplyObjective), answer[0], Objective({ code }), ...answer.slice(1)];
  });
  return { permits, disclose };
}
