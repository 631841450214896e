import { type Element, PcepError } from 'pcepkit';
import {
  LinkDescriptors,
  LocalNodeDescriptors,
  LsErrors,
  type LsObject,
  PrefixDescriptors,
  RemoteNodeDescriptors,
  RoutingUniverse,
} from './codecs.js';
import { Crowding } from './crowding.js';
import { type Descriptors, descriptorsOf, unusable } from './descriptors.js';
import { type Facts, factsOf } from './facts.js';
import { Tally } from './tally.js';
import { sizeOf, updated } from './updates.js';

const OCTETS_PER_UNIT = 1024;
const MAX_UNITS_PER_ELEMENT = 128;

const DESCRIPTOR_KINDS: readonly string[] = [
  RoutingUniverse,
  LocalNodeDescriptors,
  RemoteNodeDescriptors,
  LinkDescriptors,
  PrefixDescriptors,
].map(({ kind }) => kind);
const isDescriptor = ({ kind }: Element): boolean => DESCRIPTOR_KINDS.includes(kind);

/** What one session says about one LS-ID. */
export interface Report {
  readonly source: Source;
  readonly descriptors: Descriptors;
  object: LsObject;
  facts: Facts;
  /** Higher for the more recent. */
  serial: number;
  /** What it counts for against the limit. */
  units: number;
  /** Set while it is kept out of the topology for flapping. Cancels its release. */
  hold?: () => void;
}

/** Best first: a live session, then a router that speaks of itself, then the more recent. */
export const byTrust = (a: Report, b: Report): number =>
  +a.source.stale - +b.source.stale ||
  +(b.object.protocol === 'direct') - +(a.object.protocol === 'direct') ||
  b.serial - a.serial;

/** A router also speaks for the LANs that it is on. */
const speakerOf = ({ local }: Descriptors): string[] => (local.pseudonode ? [] : [local.igpId]);

/** The reports of one session. A report that is refused changes nothing. */
export class Source {
  readonly reports = new Map<bigint, Report>();
  synchronised = false;
  /** Its session has ended. */
  stale = false;
  private units = 0;
  private readonly crowding = new Crowding();
  /** Without the R flag: the one router that the session speaks for, in each universe. */
  private readonly speakers = new Map<bigint, Tally<string>>();

  constructor(
    readonly peer: string,
    private readonly remote: boolean,
    private readonly maxUnits: number,
  ) {}

  /** Adds or updates an element, or throws the PCErr. */
  accept(update: LsObject, serial: number): Report {
    const known = this.reports.get(update.lsId);
    if (known && known.object.kind !== update.kind)
      throw unusable(`LS-ID ${update.lsId} is an ${known.object.kind}`);
    const object = updated(known?.object, update);
    const descriptors = known && !update.tlvs.some(isDescriptor) ? known.descriptors : descriptorsOf(object);
    if (known && known.descriptors.key !== descriptors.key)
      throw unusable(`LS-ID ${update.lsId} already stands for another element`);
    if (!known && !this.remote) this.checkLocal(object, descriptors);
    const facts = factsOf(object, descriptors);
    const units = Math.ceil(sizeOf(object) / OCTETS_PER_UNIT);
    const more = units - (known?.units ?? 0);
    this.checkRoom(units, more);
    this.crowding.replace(known, { descriptors, facts });
    this.units += more;
    if (known) return Object.assign(known, { object, facts, serial, units });

    const report = { source: this, descriptors, object, facts, serial, units };
    this.reports.set(object.lsId, report);
    this.count(descriptors, 1);
    return report;
  }

  remove(lsId: bigint): Report | undefined {
    const report = this.reports.get(lsId);
    if (!report) return undefined;
    this.reports.delete(lsId);
    this.units -= report.units;
    this.crowding.replace(report, undefined);
    this.count(report.descriptors, -1);
    return report;
  }

  has(report: Report): boolean {
    return this.reports.get(report.object.lsId) === report;
  }

  private checkLocal({ protocol }: LsObject, descriptors: Descriptors): void {
    // §9.2: local information has the Protocol-ID Direct.
    if (protocol !== 'direct')
      throw new PcepError(LsErrors.NoRemoteCapability, `the protocol is ${protocol}`);
    const [own] = this.speakers.get(descriptors.universe)?.keys() ?? [];
    const [other] = speakerOf(descriptors);
    if (own && other && own !== other)
      throw new PcepError(LsErrors.NoRemoteCapability, `${own} speaks for ${other}`);
  }

  private checkRoom(units: number, more: number): void {
    if (units > MAX_UNITS_PER_ELEMENT)
      throw new PcepError(LsErrors.LimitReached, `${MAX_UNITS_PER_ELEMENT} KiB for one element`);
    if (this.units + more > this.maxUnits)
      throw new PcepError(LsErrors.LimitReached, `${this.maxUnits} elements`);
  }

  private count(descriptors: Descriptors, change: number): void {
    if (this.remote) return;
    const speakers = this.speakers.get(descriptors.universe) ?? new Tally();
    speakers.add(speakerOf(descriptors), change);
    if (speakers.keys().length) this.speakers.set(descriptors.universe, speakers);
    else this.speakers.delete(descriptors.universe);
  }
}
