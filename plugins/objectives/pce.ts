import { find, findAll, hasFlag, is, type Pce, PcepError, quote, type Session, withFlag } from 'pcepkit';
import { compute, unsupported } from 'pcepkit/compute';
import { type Answer, Ero, type PathRequest, paths, Request } from 'pcepkit/paths';
import type { PathSpec, Risk } from 'pcepkit/search';
import { Objective, type ObjectiveCode, ObjectiveErrors, ObjectiveList, SupplyObjective } from './codecs.js';
import { checkList } from './rules.js';

/** Options of {@link objectives}. They concern the PCE side. */
export interface ObjectivesOptions {
  /** The functions that PCCs may ask for. Default: all that are computed. */
  readonly allowed?: readonly ObjectiveCode[];
  /** Whether a PCC may ask which function was used. Default true. */
  readonly disclose?: boolean;
  /** Whether the Open lists the functions. Default true. */
  readonly advertise?: boolean;
  /** Used for a path in place of a function without the P flag that is not computed or not allowed. Default `mcp`. */
  readonly fallback?: 'mcp' | 'mlp' | 'mbp';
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

/** What `pce.use(objectives)` gives: the policy, for a plugin that computes paths or further functions itself. */
export interface ObjectivePolicy {
  permits(code: ObjectiveCode): boolean;
  readonly disclose: boolean;
  /**
   * An answer that names its function after each ERO, if the request asks for that (RFC 5541 §3.3). `code`
   * defaults to the function that `compute` applies to this request.
   */
  supply(request: PathRequest, session: Session, answer: Answer, code?: ObjectiveCode): Answer;
}

function withObjective({ replyRp }: PathRequest, answer: Answer, code: ObjectiveCode): Answer {
  const loose = findAll(answer, Ero).some(({ subobjects }) =>
    subobjects.some((hop) => Reflect.get(hop, 'loose')),
  );
  const named = find(answer, Objective)
    ? answer
    : answer.flatMap((object) => (is(object, Ero) ? [object, Objective({ code })] : object));
  return [withFlag({ ...replyRp, loose }, SupplyObjective), ...named];
}

export function setUpPce(pce: Pce, options: ObjectivesOptions): ObjectivePolicy {
  const { allowed, disclose = true, advertise = true, fallback = 'mcp' } = options;
  if (!FOR_A_PATH.has(fallback))
    throw new PcepError('bad-option', `fallback must be mcp, mlp or mbp, not ${quote(fallback)}`);
  const permits = (code: ObjectiveCode): boolean => allowed?.includes(code) ?? true;

  function permit(code: ObjectiveCode, computed: boolean): void {
    if (!computed) throw unsupported(`objective function ${code}`);
    if (!permits(code)) throw new PcepError(ObjectiveErrors.NotAllowed, `${code}`);
  }

  function appliedFor(asked: ObjectiveCode | undefined): ObjectiveCode {
    if (asked === undefined) return 'mcp';
    return FOR_A_PATH.has(asked) && permits(asked) ? asked : fallback;
  }

  const policy: ObjectivePolicy = {
    permits,
    disclose,
    supply: (request, session, answer, code) =>
      hasFlag(request.rp, SupplyObjective) && is(answer[0], Ero) && session.permits(Objective)
        ? withObjective(request, answer, code ?? appliedFor(find(request, Objective)?.code))
        : answer,
  };
  checkList(pce);
  pce.check(Request, ({ rp }) => {
    if (!disclose && hasFlag(rp, SupplyObjective)) throw new PcepError(ObjectiveErrors.NotDisclosed);
  });
  if (!pce.has(compute)) return policy;

  const codes = [...FOR_A_PATH.keys(), 'mcc' as const, ...SHARED_RISKS.keys()].filter(permits);
  if (advertise) pce.advertise((tlvs) => void tlvs.push(ObjectiveList({ codes })));
  const computer = pce.use(compute);
  computer.constrain(Objective, (objective, { demand, spec }) => {
    if (objective !== find(demand.objects, Objective)) return;
    if (objective.mandatory) permit(objective.code, FOR_A_PATH.has(objective.code));
    spec.objective = FOR_A_PATH.get(appliedFor(objective.code));
  });
  // The least cumulative cost, MCC, is what a set gets anyway.
  computer.constrainSet(Objective, ({ code }, relation) => {
    permit(code, code === 'mcc' || SHARED_RISKS.has(code));
    relation.levels = relation.levels.map((level) => ({ ...level, minimise: SHARED_RISKS.get(code) }));
  });
  pce.use(paths).answer((request, session, next) => {
    const answer = next();
    return answer instanceof Promise ? answer : policy.supply(request, session, answer);
  });
  return policy;
}
