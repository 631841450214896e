import { find, type Pcc, PcepError, type PcepObject, type Session } from 'pcepkit';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Srp, stateful, StatefulErrors } from 'pcepkit/stateful';
import { checkCcId } from './cc-ids.js';
import { PCECC } from './codecs.js';
import { PceccErrors } from './errors.js';
import {
  type Carrier,
  carrierOf,
  type Envelope,
  type Instruction,
  type InstructionKind,
  objectsOf,
} from './instruction.js';
import type { Settings } from './options.js';
import type { RateLimit } from './rate.js';

/** What a PCC does with one kind of instruction. Calls never overlap. */
export interface Installer<T extends Instruction> {
  /** Drops what this router must ignore, or throws to refuse the request. */
  narrow?(instruction: T, session: Session): T;
  /** Whether `asked` names what is installed: for a clean-up, or for a PCE that takes control of it. */
  names(asked: T, installed: T): boolean;
  /** Returns the instruction to report, with any label that the PCC chose. */
  install(instruction: T): Promise<T>;
  /** For a kind that has an `update`: puts `asked` in the place of what it names. */
  replace?(asked: T, installed: T): Promise<T>;
  remove(instruction: T): Promise<void>;
}

/** The request that a report answers. */
interface Cause {
  readonly session: Session;
  readonly srpId: number;
  readonly plain: boolean;
}

/** The instructions of one kind that a PCC holds. Every PCE hears of every change (RFC 9050 §5.5.5, §5.5.6). */
export class Keeper<T extends Instruction> {
  private readonly held = new Map<number, { readonly instruction: T; readonly pce: string }>();
  /** State timers, by the PCE that went away. */
  private readonly absent = new Map<string, () => void>();
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private readonly carrier: Carrier;

  /** @internal */
  constructor(
    private readonly pcc: Pcc,
    private readonly settings: Settings,
    private readonly rate: RateLimit,
    private readonly kind: InstructionKind<T>,
    private readonly installer: Installer<T>,
  ) {
    this.carrier = carrierOf(pcc, kind);
    this.carrier.listen(kind.download, (objects, session) => this.receive(objects, session, false));
    if (kind.update)
      this.carrier.listen(kind.update, (objects, session) => this.receive(objects, session, true));
    // A PCE that comes back without this kind cannot remove what it left.
    pcc.on('up', (session) => kind.setupType(session) === undefined || this.stopTimer(session.peer));
    pcc.on('down', ({ peer }) => this.startTimer(peer));
    pcc.on('close', () => [...this.absent.keys()].forEach((peer) => this.stopTimer(peer)));
    pcc.use(stateful).extend({
      synchronise: (session) => (this.held.size ? this.sendAll(session) : undefined),
      holdsState: () => this.held.size > 0,
    });
  }

  /** Oldest first. */
  all(): T[] {
    return [...this.held.values()].map(({ instruction }) => instruction);
  }

  /** Changes an instruction of the PCC's own accord. `change` updates the data plane and gives the new one. */
  revise(ccId: number, change: (instruction: T) => Promise<T>): Promise<void> {
    return this.inTurn(async () => {
      const entry = this.held.get(ccId);
      if (!entry) throw new PcepError('bad-state', `CC-ID ${ccId} has been removed`);
      const instruction = await change(entry.instruction);
      this.held.set(ccId, { ...entry, instruction });
      this.report(instruction, {});
    });
  }

  /** Removes an instruction of the PCC's own accord, if it is still there. */
  drop(ccId: number): Promise<void> {
    return this.inTurn(() => this.flush(ccId));
  }

  private receive(objects: readonly PcepObject[], session: Session, update: boolean): Promise<void> {
    const { maxPerSecond, maxInstructions } = this.settings;
    const srp = find(objects, Srp)!;
    const [srpId, remove] = [srp.srpId, srp.remove && !update];
    const read = this.kind.read(objects, session);
    checkCcId(read);
    const asked = this.installer.narrow?.(read, session) ?? read;
    if (this.rate.delay(session)) throw new PcepError(StatefulErrors.TooFrequent, `${maxPerSecond} a second`);
    if (this.waiting >= maxInstructions)
      throw new PcepError(StatefulErrors.TooFrequent, `${this.waiting} instructions are waiting`);
    return this.inTurn(async () => {
      // It would surprise a PCE that has synchronised since.
      if (session.state !== 'up') return;
      const { peer } = session;
      const done = await (remove
        ? this.cleanUp(asked)
        : update
          ? this.update(asked, peer)
          : this.download(asked, peer));
      // RFC 8408 §5: an answer has the setup type of its request.
      this.report(done, { remove }, { session, srpId, plain: setupTypeOf(srp) === PCECC });
    });
  }

  private async download(asked: T, pce: string): Promise<T> {
    const { ccId } = asked;
    const earlier = this.held.get(ccId)?.instruction;
    if (earlier && !this.installer.names(asked, earlier))
      throw new PcepError(PceccErrors.InvalidCci, `CC-ID ${ccId} is another instruction`);
    if (!earlier && this.held.size >= this.settings.maxInstructions)
      throw new PcepError(StatefulErrors.InitiatedLimit, `${this.held.size} instructions`);
    const instruction = earlier ?? (await this.installer.install(asked));
    this.held.set(ccId, { instruction, pce });
    return instruction;
  }

  private namedBy(asked: T): T {
    const instruction = this.held.get(asked.ccId)?.instruction;
    if (instruction && this.installer.names(asked, instruction)) return instruction;
    throw new PcepError(PceccErrors.UnknownLabel, `CC-ID ${asked.ccId}`);
  }

  private async update(asked: T, pce: string): Promise<T> {
    const installed = this.namedBy(asked);
    const instruction = (await this.installer.replace?.(asked, installed)) ?? installed;
    this.held.set(asked.ccId, { instruction, pce });
    return instruction;
  }

  private async cleanUp(asked: T): Promise<T> {
    const instruction = this.namedBy(asked);
    await this.installer.remove(instruction);
    this.held.delete(asked.ccId);
    return instruction;
  }

  private report(instruction: T, envelope: Envelope, cause?: Cause): void {
    for (const session of this.pcc.sessions)
      this.send(session, instruction, session === cause?.session ? { ...envelope, ...cause } : envelope);
  }

  private send(session: Session, instruction: T, envelope: Envelope): void {
    if (session.state === 'up' && this.kind.setupType(session) !== undefined)
      this.carrier.send(session, this.kind.report, objectsOf(this.kind, session, instruction, envelope));
  }

  private async sendAll(session: Session): Promise<void> {
    for (const { instruction } of this.held.values()) {
      this.send(session, instruction, { sync: true });
      if (session.congested) await session.drained();
    }
  }

  private startTimer(peer: string): void {
    const expire = (): void => {
      this.absent.delete(peer);
      for (const ccId of this.held.keys())
        this.inTurn(() => this.flush(ccId, peer)).catch((thrown: unknown) => this.pcc.reportError(thrown));
    };
    if (!this.absent.has(peer))
      this.absent.set(peer, this.pcc.clock.after(this.settings.stateTimeoutMs, expire));
  }

  private stopTimer(peer: string): void {
    this.absent.get(peer)?.();
    this.absent.delete(peer);
  }

  private async flush(ccId: number, peer?: string): Promise<void> {
    const entry = this.held.get(ccId);
    if (entry && entry.pce === (peer ?? entry.pce))
      this.report(await this.cleanUp(entry.instruction), { remove: true });
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    this.waiting++;
    const result = this.queue.then(work).finally(() => this.waiting--);
    this.queue = result.catch(() => {});
    return result;
  }
}
