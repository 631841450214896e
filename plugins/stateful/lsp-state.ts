import { find, is, type PcepObject, type Session } from 'pcepkit';
import {
  Bandwidth,
  bitsPerSecond,
  Ero,
  ExistingBandwidth,
  type Hop,
  Metric,
  type RecordedHop,
  Rro,
} from 'pcepkit/paths';
import { RSVP_TE, setupTypeOf } from 'pcepkit/setup-types';
import { identifiersOf, isUp } from './capability.js';
import { Lsp, type LspError, LspErrorCode, type Operational, Srp } from './codecs.js';
import type { Report } from './groups.js';

/** An LSP as the PCE knows it. The same object stays up to date, across reconnections too. */
export interface LspState {
  /** The PCC, as {@link Session.peer} names it. */
  readonly peer: string;
  /** Undefined while the PCC is away and the LSP is only remembered. */
  readonly session: Session | undefined;
  readonly name: string;
  readonly plspId: number;
  readonly source: string | undefined;
  readonly destination: string | undefined;
  readonly setupType: number;
  readonly delegated: boolean;
  /** The C flag. FRR sets it on every path that a PCE has touched. */
  readonly initiated: boolean;
  readonly administrative: boolean;
  readonly operational: Operational;
  readonly error: LspError | undefined;
  /** The intended path. */
  readonly hops: readonly Hop[];
  /** The actual path, if it was reported. */
  readonly recordedHops: readonly RecordedHop[] | undefined;
  /** Bits per second. */
  readonly bandwidth: number;
  /** The intended attributes, and any objects of other plugins. */
  readonly attributes: readonly PcepObject[];
  /** The LSP object of the latest report, with its TLVs. */
  readonly object: Lsp;
}

const UNSPECIFIED = ['0.0.0.0', '::'];
const specified = (address: string | undefined): string | undefined =>
  UNSPECIFIED.includes(address!) ? undefined : address;
const lspIdOf = (lsp: Lsp): number => identifiersOf(lsp)?.lspId ?? 0;

const NOT_ATTRIBUTES: readonly string[] = [Srp.kind, Lsp.kind, Ero.kind, Rro.kind];

/** RFC 8231 §6.1: metrics and bandwidth before the RRO are actual, and count only if no intended ones follow. */
function intendedAttributes(objects: readonly PcepObject[]): PcepObject[] {
  const rro = objects.findIndex((object) => is(object, Rro));
  const superseded = ({ kind }: PcepObject, i: number): boolean =>
    i < rro &&
    (kind === Metric.kind || kind === Bandwidth.kind) &&
    objects.findLastIndex((other) => other.kind === kind) > rro;
  return objects.filter((object, i) => !NOT_ATTRIBUTES.includes(object.kind) && !superseded(object, i));
}

export class LspRecord implements LspState {
  session: Session | undefined = undefined;
  plspId = 0;
  source: string | undefined = undefined;
  destination: string | undefined = undefined;
  setupType = RSVP_TE;
  delegated = false;
  initiated = false;
  administrative = false;
  operational: Operational = 'down';
  error: LspError | undefined = undefined;
  hops: readonly Hop[] = [];
  recordedHops: readonly RecordedHop[] | undefined = undefined;
  bandwidth = 0;
  attributes: readonly PcepObject[] = [];
  object!: Lsp;
  /** We gave the delegation back, and the PCC has not yet confirmed it. */
  returning = false;
  /**
   * The signalled paths of an RSVP-TE LSP, oldest first. There are two during make-before-break
   * (RFC 8231 §6.2).
   */
  private instances: Report[] | undefined = undefined;

  constructor(
    readonly peer: string,
    readonly name: string,
  ) {}

  /** Whether the newest path is up, which during make-before-break the one carrying traffic need not be. */
  get newestIsUp(): boolean {
    return isUp(this.instances?.at(-1)?.lsp.operational ?? this.operational);
  }

  /** Starts again under a new session. */
  attach(session: Session, plspId: number): void {
    this.session = session;
    this.plspId = plspId;
    this.instances = undefined;
    this.returning = false;
  }

  /** Returns false if the report removes the whole LSP. */
  apply(report: Report): boolean {
    const { srp, lsp } = report;
    const lspId = setupTypeOf(srp) === RSVP_TE ? lspIdOf(lsp) : 0;
    if (lsp.remove && (!lspId || srp?.remove)) return false;
    if (!lspId) {
      this.instances = undefined;
      this.show(report, lsp);
      return true;
    }

    const known = this.instances ?? [];
    const others = known.filter(
      (other) => lspIdOf(other.lsp) !== lspId && (lsp.remove || isUp(other.lsp.operational)),
    );
    const wasOlder = known.length > 1 && lspIdOf(known[0]!.lsp) === lspId;
    const instances = lsp.remove ? others : wasOlder ? [report, known[1]!] : [...others.slice(-1), report];
    if (!instances.length) return false;
    this.instances = instances;
    this.show(instances.findLast((instance) => isUp(instance.lsp.operational)) ?? instances.at(-1)!, lsp);
    return true;
  }

  /** Takes the path from `report`, and what concerns the whole LSP from the latest LSP object. */
  private show({ srp, lsp, ero, objects }: Report, latest: Lsp): void {
    const identifiers = identifiersOf(lsp);
    this.source = specified(identifiers?.sender) ?? this.source;
    this.destination = specified(identifiers?.endpoint) ?? this.destination;
    this.setupType = setupTypeOf(srp);
    this.operational = lsp.operational;
    this.hops = ero.subobjects;
    this.recordedHops = find(objects, Rro)?.subobjects;
    this.attributes = intendedAttributes(objects);
    this.bandwidth = bitsPerSecond(
      find(this.attributes, Bandwidth) ?? find(this.attributes, ExistingBandwidth),
    );
    this.error = find(latest, LspErrorCode)?.code;
    if (latest.remove) return;
    this.object = latest;
    this.initiated = latest.create;
    this.administrative = latest.administrative;
  }
}
