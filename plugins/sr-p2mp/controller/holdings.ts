// Which labels the trees have, and what the routers hold under them. Nothing else about an instance is stored.
import type { Clock, Session } from 'pcepkit';
import type { Allocation, CentralController, Channel } from 'pcepkit/pcecc';
import { replicates } from '../capability.js';
import type { ReplicationSegment } from '../segment.js';

const TREE = 'tree/';
export const BYPASS = 'bypass/';
/** How long trees are planned without a router that has refused, or not answered. */
export const SHUN_MS = 60_000;

/** A candidate path has two owners of labels, one for each path instance. */
export const ownersOf = (policy: string, candidate: string): [string, string] => {
  const prefix = `${TREE}${encodeURIComponent(policy)}/${encodeURIComponent(candidate)}`;
  return [`${prefix}/0`, `${prefix}/1`];
};

export const policyOf = (owner: string | undefined): string | undefined =>
  owner?.startsWith(TREE) ? decodeURIComponent(owner.split('/')[1]!) : undefined;

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

export class Holdings {
  /** By policy, owner and router. Bypasses stand under the empty name. */
  private readonly index = new Map<string, Map<string, Map<string, number>>>();
  private readonly byOwner = new Map<string, Map<string, number>>();
  /** By session and label, the CC-ID that it had when it was last looked for. */
  private readonly hints = new WeakMap<Session, Map<number, number>>();
  /** By session, until when it is sent no new segments, and until when no removals. */
  private readonly shunned = new WeakMap<Session, number>();
  private readonly spared = new WeakMap<Session, number>();
  /** The routers that have synchronised since this PCE started, and have since timed out or left the topology. */
  private readonly departed = new Set<string>();

  constructor(
    private readonly clock: Clock,
    readonly controller: CentralController,
    readonly channel: Channel<ReplicationSegment>,
  ) {
    for (const allocation of controller.labels.all()) this.note(allocation, true);
    controller.labels.watch((allocation, held) => this.note(allocation, held));
  }

  policies(): string[] {
    return [...this.index.keys()].filter(Boolean);
  }

  /** The labels of a policy, or without one of the bypasses, by owner and router. */
  of(policy = ''): ReadonlyMap<string, ReadonlyMap<string, number>> {
    return this.index.get(policy) ?? NONE;
  }

  labelsOf(owner: string): ReadonlyMap<string, number> {
    return this.byOwner.get(owner) ?? NONE;
  }

  /** The routers at which a policy has a label. */
  routersOf(policy: string): string[] {
    return [...this.of(policy).values()].flatMap((labels) => [...labels.keys()]);
  }

  /** The session that a router has or last had, if it replicates. */
  sessionOf(router: string): Session | undefined {
    const session = this.controller.routers.sessions.get(router);
    return session && replicates(session) ? session : undefined;
  }

  /** The same, if it can be instructed and has not lately failed us. */
  willing(router: string): Session | undefined {
    return this.unlessPaused(router, this.shunned);
  }

  /** A failed download does not count, since what is to be removed may be its cause. */
  willingToRemove(router: string): Session | undefined {
    return this.unlessPaused(router, this.spared);
  }

  failedToRemove(router: string): void {
    const session = this.willingToRemove(router);
    if (session) this.spared.set(session, this.clock.now() + SHUN_MS);
    this.shun(router);
  }

  /** Says whether it was willing until now. */
  shun(router: string): boolean {
    const session = this.willing(router);
    if (session) this.shunned.set(session, this.clock.now() + SHUN_MS);
    return !!session;
  }

  depart(router: string): void {
    if (!this.controller.routers.isGone(router)) this.departed.add(router);
  }

  /** A PCE that has just started has not heard from it, and it may still forward. */
  isAwaited(router: string): boolean {
    const { routers } = this.controller;
    return !routers.sessions.has(router) && !routers.isGone(router) && !this.departed.has(router);
  }

  segmentAt(router: string, label: number | undefined): ReplicationSegment | undefined {
    const session = this.sessionOf(router);
    if (!session || label === undefined) return undefined;
    const held = this.channel.held(session);
    const hinted = held.get(this.hints.get(session)?.get(label) ?? 0);
    if (hinted?.label === label) return hinted;
    const hints = new Map([...held.values()].map((segment) => [segment.label, segment.ccId]));
    this.hints.set(session, hints);
    return held.get(hints.get(label) ?? 0);
  }

  private unlessPaused(router: string, pauses: WeakMap<Session, number>): Session | undefined {
    const session = this.sessionOf(router);
    return session?.state === 'up' && (pauses.get(session) ?? 0) <= this.clock.now() ? session : undefined;
  }

  private note({ router, owner, label }: Allocation, held: boolean): void {
    const policy = owner.startsWith(BYPASS) ? '' : policyOf(owner);
    if (policy === undefined) return;
    const owners = this.index.get(policy) ?? new Map<string, Map<string, number>>();
    const labels = owners.get(owner) ?? new Map<string, number>();
    this.index.set(policy, owners.set(owner, labels.set(router, label)));
    this.byOwner.set(owner, labels);
    if (held) return;
    labels.delete(router);
    if (!labels.size) for (const map of [owners, this.byOwner]) map.delete(owner);
    if (!owners.size) this.index.delete(policy);
  }
}
