import type { LinkAttributes, Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Interfaces } from './descriptors.js';
import type { Guard } from './merge-nodes.js';
import { merged, Overlay } from './overlay.js';
import { byTrust, type Report } from './source.js';

interface Entry {
  readonly link: TopologyLink;
  /** It was not there before it was reported. */
  readonly learned: boolean;
  readonly overlay: Overlay<LinkAttributes>;
  readonly reports: Report[];
}

/** For each thing that both say about their interfaces, whether they agree. */
function comparisons(a: Interfaces, b: Interfaces): boolean[] {
  const overlap = (x: readonly string[] = [], y: readonly string[] = []): boolean[] =>
    x.length && y.length ? [x.some((address) => y.includes(address))] : [];
  const equal = (x?: number, y?: number): boolean[] => (x === undefined || y === undefined ? [] : [x === y]);
  return [
    ...overlap(a.sourceAddresses, b.sourceAddresses),
    ...overlap(a.targetAddresses, b.targetAddresses),
    ...equal(a.sourceInterface, b.sourceInterface),
    ...equal(a.targetInterface, b.targetInterface),
  ];
}

const isUnnamed = (link: Interfaces): boolean => !comparisons(link, link).length;

/** §6.1: within one IGP of one PCC, the LS-ID alone tells links apart. */
const areSiblings = (a: Report, b: Report): boolean =>
  a.source === b.source &&
  a.object.protocol === b.object.protocol &&
  a.descriptors.local.area === b.descriptors.local.area;

/** Finds or makes the link for each report, and keeps its attributes up to date. */
export class LinkMerger {
  private readonly byReport = new Map<Report, Entry>();
  private readonly byLink = new Map<TopologyLink, Entry>();

  constructor(
    private readonly topology: Topology,
    private readonly guard: Guard,
  ) {}

  put(report: Report, source: TopologyNode, target: TopologyNode): void {
    const known = this.byReport.get(report);
    if (known?.link.source === source && known.link.target === target && this.topology.has(known.link))
      return this.write(known);
    this.drop(report);
    const link = this.match(report, source, target);
    const entry = link
      ? (this.byLink.get(link) ?? { link, learned: false, overlay: new Overlay(), reports: [] })
      : this.create(report, source, target);
    entry.reports.push(report);
    this.byLink.set(entry.link, entry);
    this.byReport.set(report, entry);
    if (link) this.write(entry);
  }

  drop(report: Report): void {
    const entry = this.byReport.get(report);
    if (!entry) return;
    const { link, learned, reports } = entry;
    this.byReport.delete(report);
    reports.splice(reports.lastIndexOf(report), 1);
    if (!reports.length) this.byLink.delete(link);
    if (!this.topology.has(link)) return;
    if (reports.length || !learned) this.write(entry);
    else this.guard(() => this.topology.removeLink(link));
  }

  /** By interfaces. Where those say nothing, parallel links pair up in order. */
  private match(report: Report, source: TopologyNode, target: TopologyNode): TopologyLink | undefined {
    const own = report.facts.link!;
    const possible = this.topology
      .linksBetween(source, target)
      .filter((link) => !comparisons(own, link).includes(false));
    const named = possible.find((link) => comparisons(own, link).length);
    if (named) return named;
    const free = possible.filter(
      (link) => !this.byLink.get(link)?.reports.some((other) => areSiblings(report, other)),
    );
    return free.find(isUnnamed) ?? free[0];
  }

  private create({ facts }: Report, source: TopologyNode, target: TopologyNode): Entry {
    const overlay = new Overlay<LinkAttributes>();
    this.guard(() => this.topology.addLink(source, target, overlay.changes({}, facts.link!)));
    return { link: source.outgoing.at(-1)!, learned: true, overlay, reports: [] };
  }

  private write({ link, overlay, reports }: Entry): void {
    const learned = merged(reports.toSorted(byTrust).map(({ facts }) => facts.link!));
    const changes = overlay.changes(link.ownTeMetric ? link : { ...link, teMetric: undefined }, learned);
    if (Object.keys(changes).length) this.guard(() => this.topology.changeLink(link, changes));
  }
}
