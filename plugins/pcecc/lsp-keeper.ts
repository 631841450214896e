// Keeps the routers, the store and the LSP database in agreement about the LSPs of setup type 2.
import type { Pce, Session } from 'pcepkit';
import { type LspDatabase, type LspState, stateful } from 'pcepkit/stateful';
import { type Store, store } from 'pcepkit/store';
import type { Allocator } from './allocator.js';
import { takesLabels } from './capability.js';
import { Channel, type ChannelContext } from './channel.js';
import { PCECC } from './codecs.js';
import { type LabelInstruction, labelKind } from './label-instruction.js';
import {
  instructionKey,
  keyAt,
  type LabelPath,
  lspKey,
  planPath,
  storedPaths,
  tunnelOf,
} from './label-paths.js';
import { Programmer } from './programmer.js';
import { Reconciler } from './reconciler.js';
import { RETRY_MS, Rounds } from './rounds.js';

export class LspKeeper {
  private readonly pce: Pce;
  private readonly store: Store;
  private readonly database: LspDatabase;
  private readonly rounds: Rounds;
  private readonly programmer: Programmer;
  private readonly reconciler: Reconciler<LabelInstruction>;
  /** The session on which each LSP was last told to come up. One that stays down has its own reasons. */
  private readonly prompted = new WeakMap<LspState, Session>();
  private readonly pauses = new WeakMap<LspState, number>();

  constructor(
    private readonly context: ChannelContext,
    labels: Allocator,
  ) {
    const { pce, routers } = context;
    const channel = new Channel(context, labelKind);
    this.pce = pce;
    this.store = pce.use(store);
    this.database = pce.use(stateful);
    this.rounds = new Rounds(pce, () => this.round());
    this.programmer = new Programmer(context, labels, channel, () => this.rounds.ask());
    this.reconciler = new Reconciler(pce, channel, this.rounds);
    storedPaths(this.store);

    this.database.intercept((lsp, { hops }, next) =>
      lsp.setupType === PCECC && lsp.delegated ? this.programmer.move(lsp, hops, next) : next(),
    );
    this.database.watch((_, lsp) => void (lsp.setupType === PCECC && this.rounds.ask()));
    routers.watch(() => this.rounds.ask());
    pce.on(
      'close',
      this.store.watchLeading(() => routers.isEmpty || this.rounds.ask()),
    );
    channel.watch((_, now, before) => {
      const relabelled = now?.in?.byPcc && before && before.in?.label !== now.in.label;
      if (relabelled && this.store.leading) this.programmer.spoilt.add(tunnelOf(now));
      this.rounds.ask(relabelled ? undefined : RETRY_MS);
    });
  }

  private async round(): Promise<void> {
    if (!this.store.leading) return;
    for (const path of storedPaths(this.store))
      if (this.isAbandoned(path)) await this.programmer.drop([path]);
    const paths = storedPaths(this.store);
    const byLsp = new Map<string, LabelPath[]>();
    for (const path of paths) {
      const key = lspKey(path.stops[0]!.router, path.name);
      byLsp.set(key, [...(byLsp.get(key) ?? []), path]);
    }
    for (const [router, { peer, state }] of this.context.routers.sessions) {
      const lsps = state === 'up' ? this.database.all({ peer, setupType: PCECC, delegated: true }) : [];
      for (const lsp of lsps) this.ensure(lsp, router, byLsp.get(lspKey(router, lsp.name)) ?? []);
    }
    this.reconcile(paths);
  }

  private isAbandoned({ stops, name }: LabelPath): boolean {
    const ingress = stops[0]!.router;
    const session = this.context.routers.ready(ingress);
    if (this.programmer.isBusy(ingress, name)) return false;
    if (!session) return this.context.routers.isGone(ingress);
    return this.database.get(session.peer, name)?.setupType !== PCECC;
  }

  /** Finishes the set-up of an LSP that is new, or that an earlier PCE left half done. */
  private ensure(lsp: LspState, ingress: string, paths: readonly LabelPath[]): void {
    const { routers } = this.context;
    const pause = (this.pauses.get(lsp) ?? 0) - this.pce.clock.now();
    if (pause > 0) return this.rounds.ask(pause);
    if (!lsp.hops.length || !lsp.administrative || this.programmer.isBusy(ingress, lsp.name)) return;
    const { session } = lsp;
    const fail = (thrown: unknown): void => {
      this.pauses.set(lsp, this.pce.clock.now() + RETRY_MS);
      this.prompted.delete(lsp);
      this.rounds.failed(thrown, session);
    };
    const isUp = lsp.operational === 'up' || lsp.operational === 'active';
    if (isUp) this.prompted.delete(lsp);
    try {
      const plan = planPath(this.pce, lsp, routers.nodeOf(session!)!, lsp.hops);
      if (this.programmer.serves(paths, plan) && (isUp || this.prompted.get(lsp) === session)) return;
      if (!plan.stops.every(({ router }) => routers.ready(router))) return;
    } catch (thrown) {
      // The topology may be yet to learn the links of an LSP that works.
      return isUp ? undefined : fail(thrown);
    }
    this.prompted.set(lsp, session!);
    this.database.update(lsp, {}).catch(fail);
  }

  private reconcile(paths: readonly LabelPath[]): void {
    const { routers } = this.context;
    const { downloading, spoilt } = this.programmer;
    const tunnels = new Set(paths.map(tunnelOf));
    for (const tunnel of spoilt) if (!tunnels.has(tunnel)) spoilt.delete(tunnel);
    const inFlux = (tunnel: string): boolean => downloading.has(tunnel) || spoilt.has(tunnel);
    const wanted = new Map(
      [...routers.sessions.keys()].map((id) => [id, new Map<string, () => LabelInstruction>()]),
    );
    for (const path of paths) {
      if (inFlux(tunnelOf(path)) || path.stops.slice(1).some(({ label }) => !label)) continue;
      path.stops.forEach(({ router }, position) => {
        const key = keyAt(path, position);
        wanted.get(router)?.set(key, () => this.programmer.instruction(path, position));
      });
    }
    for (const [router, session] of routers.sessions) {
      if (session.state !== 'up' || !takesLabels(session)) continue;
      this.reconciler.reconcile(session, {
        wanted: wanted.get(router)!,
        keyOf: instructionKey,
        spares: (instruction) => inFlux(tunnelOf(instruction)),
      });
    }
  }
}
