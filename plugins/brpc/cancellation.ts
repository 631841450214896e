// A request that its sender gives up is given up at the next PCE too.
import { findAll, Notice, type Pce, type Session } from 'pcepkit';
import { type PathRequest, Request, Rp } from 'pcepkit/paths';

/** Runs `work` for a request with a signal that aborts if the request is cancelled or repeated, or its session ends. */
export type Watch = <T>(
  request: PathRequest,
  session: Session,
  work: (signal: AbortSignal) => Promise<T>,
) => Promise<T>;

export function watchRequests(pce: Pce): Watch {
  const peers = new WeakMap<Session, Map<number, { request: PathRequest; controller: AbortController }>>();
  const review = (session: Session, { requestId }: Rp): void => {
    const running = peers.get(session)?.get(requestId);
    if (running?.request.cancelled) running.controller.abort();
  };
  pce.on(Notice, (notice, session) => findAll(notice, Rp).forEach((rp) => review(session, rp)));
  pce.on(Request, ({ rp }, session) => review(session, rp));
  pce.on('down', (session) => peers.get(session)?.forEach(({ controller }) => controller.abort()));

  return (request, session, work) => {
    const open = peers.get(session) ?? new Map();
    const { requestId } = request.rp;
    const running = { request, controller: new AbortController() };
    review(session, request.rp);
    peers.set(session, open.set(requestId, running));
    return work(running.controller.signal).finally(
      () => open.get(requestId) === running && open.delete(requestId),
    );
  };
}
