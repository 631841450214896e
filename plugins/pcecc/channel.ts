import {
  find,
  findAll,
  type Group,
  Notification,
  type Pce,
  PcepError,
  type PcepObject,
  type Session,
  type Waiter,
  type WaitOptions,
} from 'pcepkit';
import { Lsp, Srp, stateful } from 'pcepkit/stateful';
import { type Store, store } from 'pcepkit/store';
import { type CcIds, checkCcId } from './cc-ids.js';
import { PceccErrors } from './errors.js';
import { type Carrier, carrierOf, type Instruction, type InstructionKind, objectsOf } from './instruction.js';
import type { Settings } from './options.js';
import type { RateLimit } from './rate.js';
import type { Routers } from './routers.js';

const RESOURCE_LIMIT = { type: 4, value: 1 };

export interface ChannelContext {
  readonly pce: Pce;
  readonly settings: Settings;
  readonly routers: Routers;
  readonly rate: RateLimit;
  readonly ccIds: CcIds;
}

interface Pending<T> extends Waiter<T> {
  readonly remove: boolean;
}

/** What one router has reported on one session, and what it has still to answer. */
class View<T> {
  readonly held = new Map<number, T>();
  readonly pending = new Map<number, Pending<T>>();
}

/** Sends one kind of instruction to routers, and knows from their reports what each holds. */
export class Channel<T extends Instruction> {
  private readonly views = new WeakMap<Session, View<T>>();
  /** By peer, the CC-IDs that it has accepted from this PCE since it took the lead. */
  private readonly controlled = new Map<string, Set<number>>();
  private readonly watchers = new Set<
    (session: Session, now: T | undefined, before: T | undefined) => void
  >();
  private readonly store: Store;
  private readonly carrier: Carrier;

  /** @internal */
  constructor(
    private readonly context: ChannelContext,
    private readonly kind: InstructionKind<T>,
  ) {
    const { pce, routers } = context;
    this.store = pce.use(store);
    this.carrier = carrierOf(pce, kind);
    this.carrier.listen(kind.report, (objects, session) => this.receive(objects, session));
    pce.on('error', (error, session, subjects) => {
      for (const { srpId } of findAll(subjects, Srp))
        this.views.get(session!)?.pending.get(srpId)?.reject(error);
    });
    pce.on(
      'close',
      this.store.watchLeading(() => this.controlled.clear()),
    );
    routers.watchPeers((peer, session) => this.prune(peer, session));
  }

  /** What the router of this session holds, by CC-ID; for a session that has ended, what it held last. */
  held(session: Session): ReadonlyMap<number, T> {
    return this.viewOf(session).held;
  }

  /** Whether we need not send this again to keep it from timing out with another PCE (RFC 9050 §5.5.5). */
  controls({ peer }: Session, { ccId }: T): boolean {
    return !!this.controlled.get(peer)?.has(ccId);
  }

  /** Resolves with what the router reports. Sending an instruction that it holds takes control of it. */
  download(session: Session, instruction: T, options: WaitOptions = {}): Promise<T> {
    return this.send(session, this.kind.download, instruction, false, options);
  }

  /** Changes the instruction that has the same CC-ID, and takes control of it. */
  update(session: Session, instruction: T, options: WaitOptions = {}): Promise<T> {
    return this.send(session, this.kind.update ?? this.kind.download, instruction, false, options);
  }

  /** Resolves when the router no longer has the instruction. */
  async cleanUp(session: Session, instruction: T, options: WaitOptions = {}): Promise<void> {
    try {
      await this.send(session, this.kind.download, instruction, true, options);
    } catch (thrown) {
      if ((thrown as PcepError).code !== PceccErrors.UnknownLabel.kind) throw thrown;
      this.viewOf(session).held.delete(instruction.ccId);
    }
  }

  /** Hears of each report that answers no request of ours. `now` is undefined for a removal. */
  watch(watcher: (session: Session, now: T | undefined, before: T | undefined) => void): void {
    this.watchers.add(watcher);
  }

  private viewOf(session: Session): View<T> {
    if (!this.views.has(session)) this.views.set(session, new View());
    return this.views.get(session)!;
  }

  private async send(
    session: Session,
    group: Group,
    instruction: T,
    remove: boolean,
    options: WaitOptions,
  ): Promise<T> {
    const { pce, rate } = this.context;
    for (let ms; (ms = rate.delay(session));) {
      await session.wait<void>('the rate limit', { ...options, timeoutMs: Infinity }, ({ resolve }) =>
        pce.clock.after(ms, resolve),
      );
    }
    const what = `the answer of ${session.peer} to CC-ID ${instruction.ccId}`;
    return session.wait<T>(what, options, (waiter) => {
      if (!this.store.leading) throw new PcepError('not-leader', 'this PCE does not lead; nothing was sent');
      const { pending } = this.viewOf(session);
      const srpId = pce.use(stateful).nextSrpId(session);
      this.carrier.send(session, group, objectsOf(this.kind, session, instruction, { srpId, remove }));
      pending.set(srpId, { ...waiter, remove });
      return () => void pending.delete(srpId);
    });
  }

  private receive(objects: readonly PcepObject[], session: Session): void {
    const instruction = this.kind.read(objects, session);
    checkCcId(instruction);
    const { ccId } = instruction;
    const { held, pending } = this.viewOf(session);
    const [srp, lsp] = [find(objects, Srp), find(objects, Lsp)];
    const removed = !!(srp?.remove || lsp?.remove);
    const before = held.get(ccId);
    for (const object of objects) if ('ccId' in object) this.context.ccIds.avoid(object.ccId as number);
    if (removed) {
      held.delete(ccId);
      this.controlled.get(session.peer)?.delete(ccId);
    } else if (before || held.size < this.context.settings.maxInstructions) held.set(ccId, instruction);
    else return this.overflow(session, held.size);

    const request = pending.get(srp?.srpId ?? 0);
    if (request?.remove !== removed)
      return this.watchers.forEach((watcher) => watcher(session, removed ? undefined : instruction, before));
    if (!removed)
      this.controlled.set(session.peer, (this.controlled.get(session.peer) ?? new Set()).add(ccId));
    request.resolve(instruction);
  }

  /** RFC 9050 §8.2. */
  private overflow(session: Session, limit: number): void {
    session.notify(Notification(RESOURCE_LIMIT));
    session.close('unexplained', new PcepError('closed', `the PCC reported more than ${limit} instructions`));
  }

  /** A router that has restarted or timed out may use the same CC-IDs for another PCE's instructions. */
  private prune(peer: string, session: Session | undefined): void {
    const ccIds = this.controlled.get(peer);
    if (!session) this.controlled.delete(peer);
    else ccIds?.forEach((ccId) => this.held(session).has(ccId) || ccIds.delete(ccId));
  }
}
