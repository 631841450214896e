import type { Topology } from 'pcepkit/topology';
import type { NodeName } from './descriptors.js';
import type { Facts } from './facts.js';
import { Identity, routerIdsOf } from './identity.js';
import { LinkMerger } from './merge-links.js';
import { type Guard, NodeMerger } from './merge-nodes.js';
import type { Report } from './source.js';

/** One of the topologies that routers can report. */
export interface Scope {
  /** Default: the plugin's own. */
  readonly universe?: bigint;
  /** The multi-topology ID. Default 0. */
  readonly mtId?: number;
}

interface Placed {
  /** The local node, and a link's remote node. */
  readonly ends: readonly Identity[];
  /** As they were counted. */
  readonly facts: Facts;
}

const keyOf = ({ as, igpId }: NodeName): string => `${as} ${igpId}`;
const namesOf = ({ descriptors: { local, remote } }: Report): NodeName[] =>
  remote ? [local, remote] : [local];

/** Makes a topology show the reports of one scope, on top of whatever it holds already. */
export class Merger {
  private readonly identities = new Map<string, Identity>();
  private readonly placed = new Map<Report, Placed>();
  /** Those whose router ID may have changed. */
  private readonly doubtful = new Set<Identity>();
  private readonly nodes: NodeMerger;
  private readonly links: LinkMerger;

  constructor(
    topology: Topology,
    private readonly scope: Required<Scope>,
    guard: Guard,
  ) {
    this.nodes = new NodeMerger(topology, guard);
    this.links = new LinkMerger(topology, guard);
  }

  /** Adds a report, or takes in its changes. A link or prefix brings its nodes with it. */
  put(report: Report): void {
    const { universe, mtId = this.scope.mtId } = report.descriptors;
    if (universe !== this.scope.universe || mtId !== this.scope.mtId) return;
    const before = this.placed.get(report);
    const now = {
      ends: before?.ends ?? namesOf(report).map((name) => this.identityOf(name)),
      facts: report.facts,
    };
    this.placed.set(report, now);
    for (const end of now.ends) end.reportsLike(report).add(report);
    this.count(report, now, 1);
    if (before) this.count(report, before, -1);
    for (const end of now.ends) if (!this.nodes.isPresent(end.anchor)) this.identify(end);
    if (report.facts.link) this.putLink(report);
  }

  has(report: Report): boolean {
    return this.placed.has(report);
  }

  drop(report: Report): void {
    const placed = this.placed.get(report);
    if (!placed) return;
    this.placed.delete(report);
    this.links.drop(report);
    this.count(report, placed, -1);
    for (const end of placed.ends) {
      end.reportsLike(report).delete(report);
      if (end.isUnused && this.identities.delete(keyOf(end.name))) this.nodes.release(end);
    }
  }

  /** Call after a run of changes. Each node is written once, however many of its prefixes changed. */
  commit(): void {
    for (const identity of this.doubtful) if (!identity.isUnused) this.identify(identity);
    this.doubtful.clear();
    this.links.commit();
    this.nodes.commit();
  }

  private identityOf(name: NodeName): Identity {
    const identity = this.identities.get(keyOf(name)) ?? new Identity(name);
    this.identities.set(keyOf(name), identity);
    return identity;
  }

  private count(report: Report, { ends, facts }: Placed, change: number): void {
    namesOf(report).forEach(({ area }, i) => {
      const end = ends[i]!;
      const moved = end.areas.add(area ? [area] : [], change);
      const renamed = end.routerIds[i]!.add(facts.routerIds[i]!, change);
      if (renamed || facts.node) this.doubtful.add(end);
      if (end.anchor && (moved || renamed || !facts.link)) this.nodes.touch(end);
    });
  }

  /** Another router ID can show that an identity is a node that is already there, or is not after all. */
  private identify(identity: Identity): void {
    const [before, [now]] = [identity.routerId, routerIdsOf([identity])];
    if (now === before && this.nodes.isPresent(identity.anchor)) return;
    identity.routerId = now;
    for (const one of before ? this.nodes.takeApart(identity) : [identity]) {
      const hadNode = one.anchor;
      if (this.nodes.place(one) && hadNode) for (const report of one.linkReports) this.putLink(report);
    }
  }

  /** A link to a node that the application has removed waits for that node's next report. */
  private putLink(report: Report): void {
    const [source, target] = this.placed.get(report)!.ends.map(({ anchor }) => anchor);
    if (this.nodes.isPresent(source) && this.nodes.isPresent(target))
      this.links.put(report, source!.node, target!.node);
    else this.links.drop(report);
  }
}
