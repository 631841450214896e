import type { Pce, PcepError, Session } from 'pcepkit';

const DAMPING_MS = 10;
/** The pause after a failure, and before undoing what another PCE or a state timeout did. */
export const RETRY_MS = 5000;

/** Runs a plugin's rounds of work: soon after they are asked for, and never two at once. */
export class Rounds {
  private timer: { readonly at: number; readonly cancel: () => void } | undefined;
  private running = false;
  private due = false;
  private closed = false;

  constructor(
    private readonly pce: Pce,
    private readonly work: () => Promise<void>,
  ) {
    pce.on('close', () => {
      this.closed = true;
      this.timer?.cancel();
    });
  }

  ask(ms = DAMPING_MS): void {
    const at = this.pce.clock.now() + ms;
    if (this.closed || (this.timer?.at ?? Infinity) <= at) return;
    this.timer?.cancel();
    this.timer = { at, cancel: this.pce.clock.after(ms, () => void this.run()) };
  }

  /** Asks for a round after the pause that follows a failure. */
  askLater(): void {
    this.ask(RETRY_MS);
  }

  /** Reports a failure, unless it only says that a session or the lead was lost, and asks for a later round. */
  failed(thrown: unknown, session?: Session): void {
    const { code, fromPeer } = (thrown ?? {}) as PcepError;
    // A PCErr has been reported on arrival.
    const known = code === 'closed' || code === 'not-leader' || (fromPeer && code !== 'peer-error');
    if (!known && !this.closed) this.pce.reportError(thrown, session);
    this.askLater();
  }

  private async run(): Promise<void> {
    this.timer = undefined;
    this.due = true;
    if (this.running) return;
    this.running = true;
    while (this.due && !this.closed) {
      this.due = false;
      await this.work().catch((thrown: unknown) => this.failed(thrown));
    }
    this.running = false;
  }
}
