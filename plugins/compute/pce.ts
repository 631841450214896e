import { BaseErrors, type Pce, PcepError, type Session } from 'pcepkit';
import { type Answer, Ero, noPath, type PathRequest, paths, type SyncSet } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';
import { type ComputeOptions, Computer } from './computer.js';
import { type Demand, isWorkLimit, type Outcome } from './draft.js';

function demandOf(request: PathRequest, session: Session): Demand {
  const { endPoints, setupType, objects } = request;
  return {
    session,
    source: endPoints.source,
    destination: endPoints.destination,
    setupType,
    objects,
    subject: request,
  };
}

/** A path with no hops, from a node to itself, is nothing that a PCC could set up. */
function answerOf(outcome: Outcome): Answer {
  if (!outcome.found) return outcome.objects;
  return outcome.hops.length ? [Ero({ subobjects: outcome.hops }), ...outcome.objects] : noPath();
}

export function answerRequests(pce: Pce, options: ComputeOptions): Computer {
  const computer = new Computer(pce.use(topology), options);
  const solved = new WeakMap<SyncSet<PathRequest>, Outcome[] | { thrown: unknown }>();

  function solveSet(set: SyncSet<PathRequest>, session: Session): Outcome[] | { thrown: unknown } {
    const ids = set.requests.map(({ rp }) => rp.requestId);
    const ties = set.vectors.map((vector) => ({
      ...vector,
      members: vector.svec.requestIds.map((id) => ids.indexOf(id)),
    }));
    try {
      return computer.solve(
        set.requests.map((member) => demandOf(member, session)),
        ties,
      );
    } catch (thrown) {
      return { thrown };
    }
  }

  /** The culprit's error cancels the rest of its set (RFC 5440 §7.13.3), so the others wait for it to be sent. */
  function failMember(request: PathRequest, session: Session, thrown: unknown): Promise<never> {
    if (isWorkLimit(thrown)) throw thrown;
    computer.prepare([demandOf(request, session)]);
    return Promise.reject(thrown);
  }

  function answer(request: PathRequest, session: Session): Answer | Promise<Answer> {
    const { set } = request;
    if (!set) return answerOf(computer.solve([demandOf(request, session)])[0]!);
    const outcomes = solved.get(set) ?? solveSet(set, session);
    solved.set(set, outcomes);
    if ('thrown' in outcomes) return failMember(request, session, outcomes.thrown);
    return answerOf(outcomes[set.requests.findIndex(({ rp }) => rp.requestId === request.rp.requestId)]!);
  }

  pce.use(paths).answer((request, session) => {
    try {
      return answer(request, session);
    } catch (cause) {
      // NO-PATH would claim something that we do not know.
      throw isWorkLimit(cause)
        ? new PcepError(BaseErrors.CapabilityNotSupported, cause.message, { cause })
        : cause;
    }
  });
  pce.on('close', () => computer.finder.close());
  return computer;
}
