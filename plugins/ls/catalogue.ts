import type { Element } from 'pcepkit';
import type { Topology, TopologyChange, TopologyLink, TopologyNode } from 'pcepkit/topology';
import { type LsObject, RoutingUniverse } from './codecs.js';
import { describeLink, describeNode, type Description } from './describe.js';
import type { Settings } from './options.js';

/** One LS-ID. It is the same in every session (§9.2). */
export interface Item extends Pick<Description, 'kind' | 'descriptors'> {
  readonly lsId: bigint;
  readonly protocol: LsObject['protocol'];
  /** Undefined once it is removed. */
  attributes: readonly Element[] | undefined;
}

type Subject = TopologyNode | TopologyLink;

/** The attributes of a node that show in the descriptors of its links. */
const NAMING = ['as', 'areas', 'routerId', 'igpId', 'pseudonode'];

const isLink = (subject: Subject): subject is TopologyLink => 'source' in subject;
const linksOf = ({ outgoing, incoming }: TopologyNode): TopologyLink[] => [...outgoing, ...incoming];
const keyOf = ({ kind, descriptors }: Description | Item, protocol: Item['protocol']): string =>
  JSON.stringify([kind, protocol, descriptors], (_, value: unknown) =>
    typeof value === 'bigint' ? '' : value,
  );

/** What a PCC has to publish of its topology. */
export class Catalogue {
  private readonly bySubject = new Map<Subject, Item[]>();
  private readonly dirty = new Set<Subject>();
  /** LANs whose routers have changed, which shows in the reports of all their links. */
  private readonly dirtyLans = new Set<TopologyNode>();
  private own: TopologyNode | undefined;
  private lastId = 0n;

  constructor(
    private readonly topology: Topology,
    private readonly settings: Settings,
  ) {
    if (settings.remote)
      for (const subject of [...topology.nodes(), ...topology.links()]) this.dirty.add(subject);
  }

  items(): Item[] {
    return [...this.bySubject.values()].flat();
  }

  note(change: TopologyChange): void {
    if (change.type === 'link-booked') return;
    if ('link' in change) return this.noteLink(change.link, change.type !== 'link-changed');
    this.dirty.add(change.node);
    if ('before' in change && NAMING.some((key) => key in change.before)) this.noteAround(change.node);
  }

  /** Catches up with the topology. Gives the items that may have changed, those that are removed first. */
  refresh(): Item[] {
    const { node } = this.settings;
    const own = node === undefined ? undefined : this.topology.find(node);
    if (own !== this.own) for (const one of [this.own, own]) if (one) this.noteAround(one);
    this.own = own;
    for (const lan of this.dirtyLans) for (const link of linksOf(lan)) this.dirty.add(link);
    const changed = [...this.dirty, ...this.dirtyLans].flatMap((subject) => this.revise(subject));
    this.dirty.clear();
    this.dirtyLans.clear();
    return [
      ...changed.filter(({ attributes }) => !attributes),
      ...changed.filter(({ attributes }) => attributes),
    ];
  }

  private noteAround(node: TopologyNode): void {
    this.dirty.add(node);
    for (const link of linksOf(node)) this.noteLink(link, true);
  }

  private noteLink(link: TopologyLink, acrossLan: boolean): void {
    this.dirty.add(link);
    for (const end of [link.source, link.target]) if (acrossLan && end.pseudonode) this.dirtyLans.add(end);
  }

  /** A router speaks for itself, its links, and the way to it out of each LAN. */
  private isLocal(subject: Subject): boolean {
    if (!isLink(subject)) return subject === this.own;
    return this.own === (subject.source.pseudonode ? subject.target : subject.source);
  }

  private describe(subject: Subject): Description[] {
    if (!this.settings.remote && !this.isLocal(subject)) return [];
    if (isLink(subject)) return subject.up && this.topology.has(subject) ? [describeLink(subject)] : [];
    return this.topology.node(subject.id) === subject ? describeNode(subject) : [];
  }

  /** Descriptors never change: an element that has others now is removed, and added under a new LS-ID. */
  private revise(subject: Subject): Item[] {
    const { universe } = this.settings;
    const protocol = this.isLocal(subject) ? 'direct' : 'static';
    const before = this.bySubject.get(subject) ?? [];
    const known = new Map(before.map((item) => [keyOf(item, item.protocol), item]));
    for (const item of before) item.attributes = undefined;
    const items = this.describe(subject).map(({ kind, descriptors: own, attributes }): Item => {
      const descriptors = universe ? [RoutingUniverse({ identifier: universe }), ...own] : own;
      const item = known.size ? known.get(keyOf({ kind, descriptors, attributes }, protocol)) : undefined;
      return item
        ? Object.assign(item, { attributes })
        : { kind, descriptors, attributes, protocol, lsId: ++this.lastId };
    });
    if (items.length) this.bySubject.set(subject, items);
    else this.bySubject.delete(subject);
    return [...before.filter(({ attributes }) => !attributes), ...items];
  }
}
