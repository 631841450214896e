import { type Clock, type Endpoint, PcepError, type Random, type Session } from 'pcepkit';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { SimulatedRouter } from 'pcepkit/sim';
import { SR_MPLS, srMpls } from 'pcepkit/sr-mpls';
import { type LocalLsp, type LspPath, type Operational, StatefulErrors } from 'pcepkit/stateful';
import { explain } from '../failure.js';
import type { Tally } from './tally.js';

/** How each router behaves. */
export interface Behaviour {
  readonly pce: Endpoint;
  /** LSPs for each router. */
  readonly lsps: number;
  readonly bandwidth?: number;
  readonly rsvp?: boolean;
  /** The share of the PCE's paths that are refused, from 0 to 1. */
  readonly refuse: number;
  /** Seconds that a session may take to come up. */
  readonly timeout: number;
}

/** What one router is given. Its chances are its own, so that they do not depend on the order of the PCE's answers. */
export interface Role {
  readonly localAddress: string | undefined;
  readonly pickDestination: () => string | undefined;
  readonly refusals: Random;
}

const RETRIES = { retries: 2, backoffMs: 250, maxBackoffMs: 5000 };

/** Works one simulated router, and counts what happens to it. */
export class Driver {
  /** It is waiting for a path. */
  busy = false;
  /** We dropped its session, and the next is not up yet. */
  returning = false;
  private readonly clock: Clock;
  private readonly brokenAt = new WeakMap<LocalLsp, number>();
  private readonly refusal = new PcepError('bad-state', 'the simulated router refuses this path');
  private dialledAt = 0;
  private serial = 0;
  private unasked: number;
  private closed = false;

  constructor(
    private readonly router: SimulatedRouter,
    private readonly behaviour: Behaviour,
    private readonly role: Role,
    private readonly tally: Tally,
  ) {
    this.clock = router.pcc.clock;
    this.unasked = behaviour.lsps;
    this.observe();
    router.lsps.extend({ install: (lsp, path, next) => this.install(lsp, path, next) });
  }

  get session(): Session | undefined {
    return this.router.pcc.sessions[0];
  }

  get lsps(): LocalLsp[] {
    return this.router.lsps.all();
  }

  /** Resolves when the session is up or has been given up. Once it was up, it is opened again whenever it ends. */
  async connect(): Promise<void> {
    const { pce, timeout } = this.behaviour;
    const attempt = new AbortController();
    const cancel = this.clock.after(1000 * timeout, () => {
      this.fail(`no session after ${timeout} s`);
      attempt.abort();
    });
    const options = { ...pce, ...RETRIES, localAddress: this.role.localAddress, signal: attempt.signal };
    // Each failed attempt has been reported as an event.
    await this.router.connect(options).catch(() => {});
    cancel();
  }

  /** Asks for the LSPs that it has not asked for yet, one after another. */
  async populate(): Promise<void> {
    while (this.unasked && this.session && !this.busy) {
      this.unasked--;
      await this.setUp();
    }
  }

  /** Removes an LSP and asks for another. */
  replace(lsp: LocalLsp | undefined): void {
    if (lsp) this.router.lsps.remove(lsp);
    void this.setUp();
  }

  /** Reports that an LSP has lost its path, which a PCE that controls it should mend. */
  break(lsp: LocalLsp): void {
    this.brokenAt.set(lsp, this.clock.now());
    this.router.lsps.update(lsp, { hops: [], operational: 'down' });
  }

  drop(): void {
    this.returning = true;
    this.session?.close();
  }

  close(): Promise<void> {
    this.closed = true;
    return this.router.close();
  }

  private async setUp(): Promise<void> {
    const { requests, latency } = this.tally;
    const { bandwidth, rsvp } = this.behaviour;
    const destination = this.role.pickDestination();
    if (!destination) return;
    const setupType = !rsvp && this.session?.negotiated(srMpls) ? SR_MPLS : RSVP_TE;
    const name = `${this.router.node.id}-${++this.serial}`;
    const start = this.clock.now();
    this.busy = true;
    requests.sent++;
    try {
      const { lsp } = await this.router.setUp({ name, destination, bandwidth, setupType });
      latency.request.add(this.clock.now() - start);
      requests[lsp ? 'found' : 'noPath']++;
    } catch (thrown) {
      if (!this.closed) requests.failed++;
      // A PCErr and the end of the session have been counted as events.
      if (this.session && !(thrown as PcepError).numbers)
        this.fail(explain(thrown).replace(/request \d+/, 'a request'));
    }
    this.busy = false;
  }

  private install(
    lsp: LocalLsp,
    { hops }: LspPath,
    next: () => Operational | Promise<Operational>,
  ): Operational | Promise<Operational> {
    const { instructions, latency } = this.tally;
    // With no PCE in control, the router is going back to its own path.
    if (!lsp.delegatedTo) return next();
    const since = hops.length ? this.brokenAt.get(lsp) : undefined;
    if (since !== undefined && this.brokenAt.delete(lsp)) latency.repair.add(this.clock.now() - since);
    if (this.role.refusals() >= this.behaviour.refuse) {
      instructions.installed++;
      return next();
    }
    instructions.refused++;
    // An update is refused in a report (RFC 8231 §6.2), and a creation with a PCErr (RFC 8281 §5.3).
    if (this.router.lsps.get(lsp.name)) throw this.refusal;
    throw new PcepError(StatefulErrors.InstantiationFailed, 'refused', { cause: this.refusal });
  }

  private observe(): void {
    const { pcc } = this.router;
    const { sessions, messages, latency } = this.tally;
    pcc.wrapTransport((below) => ({
      listen: (at, accept) => below.listen(at, accept),
      connect: (to, signal) => {
        this.dialledAt = this.clock.now();
        return below.connect(to, signal);
      },
    }));
    pcc.on('message', (_, direction) => messages[direction === 'in' ? 'received' : 'sent']++);
    pcc.on('up', () => {
      this.returning = false;
      sessions.opened++;
      latency.session.add(this.clock.now() - this.dialledAt);
    });
    pcc.on('down', (_, reason) => {
      if (this.closed) return;
      sessions[this.returning ? 'dropped' : 'lost']++;
      if (!this.returning) this.fail(`session down: ${reason.message}`);
    });
    pcc.on('error', (error) => {
      if (error !== this.refusal && error.cause !== this.refusal) this.fail(error.message);
    });
  }

  private fail(message: string): void {
    if (!this.closed) this.tally.error(this.router.node.id, message);
  }
}
