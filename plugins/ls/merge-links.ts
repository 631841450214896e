import type { LinkAttributes, Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Interfaces } from './descriptors.js';
import type { Guard } from './merge-nodes.js';
import { merged, Overlay } from './overlay.js';
import { type Pairing, pairUp } from './pairing.js';
import { byTrust, type Report } from './source.js';

interface Entry extends Pairing {
  /** Undefined until it is added to the topology. */
  link: TopologyLink | undefined;
  readonly overlay: Overlay<LinkAttributes>;
}

/** The reports about links from one node to another. */
interface Bundle {
  readonly source: TopologyNode;
  readonly target: TopologyNode;
  readonly reports: Report[];
}

const keyOf = (source: TopologyNode, target: TopologyNode): string => `${source.index} ${target.index}`;

const interfacesOf = ({
  sourceAddresses,
  targetAddresses,
  sourceInterface,
  targetInterface,
}: TopologyLink): Interfaces => ({ sourceAddresses, targetAddresses, sourceInterface, targetInterface });

/** Finds or makes the link for each report, and keeps its attributes up to date. */
export class LinkMerger {
  private readonly byEnds = new Map<string, Bundle>();
  private readonly byReport = new Map<Report, Bundle>();
  private readonly entries = new WeakMap<TopologyLink, Entry>();
  private readonly dirty = new Set<Bundle>();

  constructor(
    private readonly topology: Topology,
    private readonly guard: Guard,
  ) {}

  put(report: Report, source: TopologyNode, target: TopologyNode): void {
    const joins = (bundle: Bundle | undefined): bundle is Bundle =>
      bundle?.source === source && bundle.target === target;
    if (!joins(this.byReport.get(report))) {
      this.drop(report);
      const known = this.byEnds.get(keyOf(source, target));
      const bundle = joins(known) ? known : { source, target, reports: [] };
      bundle.reports.push(report);
      this.byEnds.set(keyOf(source, target), bundle);
      this.byReport.set(report, bundle);
    }
    this.dirty.add(this.byReport.get(report)!);
  }

  drop(report: Report): void {
    const bundle = this.byReport.get(report);
    if (!bundle) return;
    this.byReport.delete(report);
    bundle.reports.splice(bundle.reports.lastIndexOf(report), 1);
    this.dirty.add(bundle);
  }

  commit(): void {
    const { topology } = this;
    for (const bundle of this.dirty) {
      const { source, target, reports } = bundle;
      if (!reports.length && this.byEnds.get(keyOf(source, target)) === bundle)
        this.byEnds.delete(keyOf(source, target));
      if (topology.node(source.id) !== source || topology.node(target.id) !== target) continue;
      const entries = topology
        .linksBetween(source, target)
        .map((link) => this.entries.get(link) ?? this.entryFor(link));
      pairUp(reports, entries, () => this.entryFor(undefined));
      for (const entry of entries) this.write(entry, bundle);
    }
    this.dirty.clear();
  }

  private entryFor(link: TopologyLink | undefined): Entry {
    return { link, own: link && interfacesOf(link), overlay: new Overlay(), reports: [] };
  }

  private write(entry: Entry, { source, target }: Bundle): void {
    const { link, own, overlay, reports } = entry;
    const learned = merged(reports.toSorted(byTrust).map(({ facts }) => facts.link!));
    if (!link) {
      this.guard(() => this.topology.addLink(source, target, overlay.changes({}, learned)));
      entry.link = source.outgoing.at(-1);
    } else if (own ?? reports.length) {
      const changes = overlay.changes(link.ownTeMetric ? link : { ...link, teMetric: undefined }, learned);
      if (Object.keys(changes).length) this.guard(() => this.topology.changeLink(link, changes));
    } else {
      this.guard(() => this.topology.removeLink(link));
    }
    if (reports.length) this.entries.set(entry.link!, entry);
    else this.entries.delete(entry.link!);
  }
}
