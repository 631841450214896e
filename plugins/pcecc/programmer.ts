// Label download along an LSP, make-before-break and clean-up (RFC 9050 §5.5.1 to §5.5.4).
import { isIpv6, type Pce, PcepError, quote, type Session, synchronous } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import { type LspState, stateful } from 'pcepkit/stateful';
import { type Store, store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import type { Allocator, Transaction } from './allocator.js';
import { takesLabels } from './capability.js';
import type { Channel, ChannelContext } from './channel.js';
import { identifiersOf } from './identifiers.js';
import type { LabelInstruction } from './label-instruction.js';
import {
  asJson,
  instructionAt,
  instructionKey,
  keyAt,
  type LabelPath,
  lspKey,
  pathKey,
  pathOwner,
  planPath,
  sameRoute,
  storedPaths,
  tunnelOf,
} from './label-paths.js';

/** Whether it is sure that the ingress did not act on an update that failed with this. */
const wasRefused = (thrown: unknown): boolean =>
  thrown instanceof PcepError && !['timeout', 'aborted', 'closed'].includes(thrown.code);

export class Programmer {
  /** LSPs that need new labels although their route is the same. */
  readonly spoilt = new Set<string>();
  /** LSPs whose labels are being downloaded. */
  readonly downloading = new Set<string>();
  private readonly turns = new Map<string, Promise<unknown>>();
  private readonly pce: Pce;
  private readonly store: Store;

  constructor(
    private readonly context: ChannelContext,
    private readonly labels: Allocator,
    private readonly channel: Channel<LabelInstruction>,
    private readonly onDone: () => void,
  ) {
    this.pce = context.pce;
    this.store = this.pce.use(store);
  }

  isBusy(ingress: string, name: string): boolean {
    return this.turns.has(lspKey(ingress, name));
  }

  /** Puts labels in place for `hops` if they are not, then has the update sent, then frees the former labels. */
  async move(
    lsp: LspState,
    hops: readonly Hop[] | undefined,
    send: () => Promise<LspState>,
  ): Promise<LspState> {
    const ingress = lsp.session && this.context.routers.nodeOf(lsp.session);
    if (!ingress)
      throw new PcepError('bad-topology', `the ingress of ${quote(lsp.name)} is not in the topology`);
    const key = lspKey(ingress.id, lsp.name);
    return this.inTurn(key, async () => {
      const route = hops?.length ? hops : lsp.hops;
      if (!route.length) return send();
      const plan = planPath(this.pce, lsp, ingress, route);
      const former = storedPaths(this.store, key);
      if (this.serves(former, plan) && (lsp.operational !== 'going-up' || this.isComplete(former[0]!)))
        return send();
      const generation = Math.max(0, ...former.map((path) => path.generation)) + 1;
      const path = await this.download({ ...plan, generation });
      const updated = await send().catch(async (thrown: unknown) => {
        if (wasRefused(thrown)) await this.drop([path]);
        throw thrown;
      });
      await this.drop(former);
      return updated;
    });
  }

  /** Whether these stored paths are just what an LSP on this route needs. */
  serves(paths: readonly LabelPath[], plan: LabelPath): boolean {
    const [path, another] = paths;
    if (!path || another || this.spoilt.has(tunnelOf(plan))) return false;
    return sameRoute(path, plan) && path.stops.slice(1).every(({ label }) => label);
  }

  /** A new instruction for one router of a path, with the identifiers that the ingress last reported. */
  instruction(path: LabelPath, position: number): LabelInstruction {
    const { routers, ccIds } = this.context;
    const peer = routers.sessions.get(path.stops[0]!.router)?.peer;
    const lsp = peer === undefined ? undefined : this.pce.use(stateful).get(peer, path.name);
    const reported = identifiersOf(lsp?.object);
    const fits = reported && isIpv6(reported.endpoint) === isIpv6(path.destination);
    return { ...instructionAt(path, position, () => ccIds.next()), identifiers: fits ? reported : undefined };
  }

  /** Frees the labels. The routers are told by the next reconciliation. */
  drop(paths: readonly LabelPath[]): Promise<void> {
    return this.labels.transact((transaction) => {
      for (const path of paths) {
        transaction.put(pathKey(path), undefined);
        for (const { router } of path.stops) transaction.release(router, pathOwner(path));
      }
    });
  }

  private isComplete(path: LabelPath): boolean {
    return path.stops.every(({ router }, position) => {
      const session = this.context.routers.ready(router);
      const key = keyAt(path, position);
      return session && [...this.channel.held(session).values()].some((held) => instructionKey(held) === key);
    });
  }

  /** From the egress back, so that no label leads to a router that lacks the next. */
  private async download(plan: LabelPath): Promise<LabelPath> {
    const sessions = plan.stops.map(({ router }) => this.sessionOf(router, plan));
    const tunnel = tunnelOf(plan);
    this.downloading.add(tunnel);
    try {
      let path = await this.labels.transact((transaction) => this.allocate(plan, transaction));
      for (let position = sessions.length - 1; position >= 0; position--) {
        const asked = this.instruction(path, position);
        const answer = await this.channel.download(sessions[position]!, asked);
        if (asked.in?.byPcc) path = await this.record(path, position, answer.in?.label);
      }
      this.spoilt.delete(tunnel);
      return path;
    } catch (thrown) {
      if (this.store.leading) await this.drop([plan]);
      throw thrown;
    } finally {
      this.downloading.delete(tunnel);
    }
  }

  private allocate(plan: LabelPath, transaction: Transaction): LabelPath {
    const stops = plan.stops.map((stop, position) => {
      if (!position) return stop;
      const node = this.pce.use(topology).node(stop.router);
      return node && synchronous('pccAllocates', this.context.settings.pccAllocates?.(node))
        ? { ...stop, byPcc: true }
        : { ...stop, label: transaction.take(stop.router, pathOwner(plan)) };
    });
    transaction.put(pathKey(plan), asJson({ ...plan, stops }));
    return { ...plan, stops };
  }

  private async record(path: LabelPath, position: number, label: number | undefined): Promise<LabelPath> {
    const stop = path.stops[position]!;
    if (!label)
      throw new PcepError('peer-error', `${quote(stop.router)} chose no label for ${quote(path.name)}`);
    const next = { ...path, stops: path.stops.with(position, { ...stop, label }) };
    await this.labels.transact((transaction) => transaction.put(pathKey(path), asJson(next)));
    return next;
  }

  private sessionOf(router: string, { name }: LabelPath): Session {
    const session = this.context.routers.ready(router);
    if (session && takesLabels(session)) return session;
    throw new PcepError(
      'bad-state',
      `${quote(name)} needs labels at ${quote(router)}, which has no PCECC session`,
    );
  }

  private inTurn<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = (this.turns.get(key) ?? Promise.resolve()).then(work);
    const turn: Promise<unknown> = result
      .catch(() => {})
      .then(() => {
        if (this.turns.get(key) === turn) this.turns.delete(key);
        this.onDone();
      });
    this.turns.set(key, turn);
    return result;
  }
}
