// Requests for trees that wait for their turn, or for their next slice.
import { findAll, Notice, Notification, type Pce, type Session, type Steps } from 'pcepkit';
import { Rp } from 'pcepkit/paths';

/** Of one PCC. Each may be as large as its fragments were. */
const MAX_WAITING = 256;

/** The Notification-type and values of RFC 5440 §7.14. */
const [CANCELLED, BY_PCC, BY_PCE] = [1, 1, 2];

export class WaitingRequests {
  /** One that has been cancelled is `abandoned`, and counts until its turn has come. */
  private readonly peers = new WeakMap<Session, Set<{ readonly requestId: number; abandoned: boolean }>>();

  constructor(private readonly pce: Pce) {
    pce.on(Notice, (notice, session) => {
      if (notice.notifications.some(({ type, value }) => type === CANCELLED && value === BY_PCC))
        for (const rp of findAll(notice, Rp)) this.abandon(session, rp);
    });
  }

  /** Takes the steps in slices, until the request is cancelled or repeated, or its session ends. */
  async run(session: Session, rp: Rp, steps: Steps<void>): Promise<void> {
    const waiting = this.peers.get(session) ?? this.peers.set(session, new Set()).get(session)!;
    this.abandon(session, rp);
    if (waiting.size >= MAX_WAITING)
      return session.notify(Notification({ type: CANCELLED, value: BY_PCE }), [rp]);
    const request = { requestId: rp.requestId, abandoned: false };
    function* whileWanted(): Steps<void> {
      try {
        while (!request.abandoned && session.state === 'up' && !steps.next().done) yield;
      } finally {
        waiting.delete(request);
        steps.return();
      }
    }
    waiting.add(request);
    await this.pce.inSlices(whileWanted()).catch((thrown: unknown) => {
      if (session.state === 'up') throw thrown;
    });
  }

  private abandon(session: Session, { requestId }: Rp): void {
    for (const request of this.peers.get(session) ?? [])
      request.abandoned ||= request.requestId === requestId;
  }
}
