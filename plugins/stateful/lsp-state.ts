import { find, type PcepObject, type Session } from 'pcepkit';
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
import { RSVP_TE } from 'pcepkit/setup-types';
import { identifiersOf, isUp } from './lsp-rules.js';
import { Lsp, type LspError, LspErrorCode, type Operational, Srp } from './codecs.js';
import type { Commons } from './commons.js';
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

const specified = (address: string | undefined): string | undefined =>
  address === '0.0.0.0' || address === '::' ? undefined : address;
const [SRP, LSP, ERO, RRO] = [Srp.kind, Lsp.kind, Ero.kind, Rro.kind];

const NONE: readonly never[] = Object.freeze([]);
/** Far more than make-before-break needs. It bounds a PCC that never reports the removal of old paths. */
const MAX_INSTANCES = 16;

/** RFC 8231 §6.1: metrics and bandwidth before the RRO are actual, and count only if no intended ones follow. */
function intendedAttributes(objects: readonly PcepObject[]): readonly PcepObject[] {
  let kept: PcepObject[] = [];
  let recorded = false;
  for (let i = 0; i < objects.length; i++) {
    const { kind } = objects[i]!;
    if (kind === RRO && !recorded) {
      const superseded: string[] = [Metric.kind, Bandwidth.kind].filter(
        (one) => objects.findLastIndex((object) => object.kind === one) > i,
      );
      kept = kept.filter((object) => !superseded.includes(object.kind));
      recorded = true;
    }
    if (kind !== SRP && kind !== LSP && kind !== ERO && kind !== RRO) kept.push(objects[i]!);
  }
  return compact(kept);
}

/** An array that grew has room to spare, which adds up over a million LSPs. */
const compact = <T>(list: readonly T[]): readonly T[] => (list.length ? list.slice() : NONE);

/** One signalled path of an LSP. */
interface Instance extends Pick<LspState, 'operational' | 'hops' | 'recordedHops' | 'attributes'> {
  readonly lspId: number;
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
  hops: readonly Hop[] = NONE;
  recordedHops: readonly RecordedHop[] | undefined = undefined;
  bandwidth = 0;
  attributes: readonly PcepObject[] = NONE;
  object!: Lsp;
  /** The SRP-ID with which we gave the delegation back, until the PCC confirms it. 0 if that is yet to go. */
  returnId: number | undefined = undefined;
  private lspId = 0;
  /** The paths of an RSVP-TE LSP, oldest first, only while make-before-break makes them several. */
  private instances: readonly Instance[] | undefined = NONE;

  constructor(
    readonly peer: string,
    readonly name: string,
  ) {}

  /** The path set up last, which during make-before-break is not yet the one that carries traffic. */
  get newest(): Omit<Instance, 'lspId'> {
    return this.instances?.at(-1) ?? this;
  }

  /** Starts again under a new session. */
  attach(session: Session, plspId: number): void {
    this.session = session;
    this.plspId = plspId;
    this.instances = NONE;
    this.returnId = undefined;
  }

  /** Goes on under a new session, as it was last reported. */
  resume(session: Session): void {
    this.session = session;
    this.returnId = undefined;
  }

  /** Returns false if the report removes the whole LSP. */
  apply({ srp, lsp, ero, objects }: Report, setupType: number, commons: Commons): boolean {
    if (lsp.remove && srp?.remove) return false;
    const identifiers = identifiersOf(lsp);
    const recorded = find(objects, Rro)?.subobjects;
    const reported: Instance = {
      lspId: setupType === RSVP_TE ? (identifiers?.lspId ?? 0) : 0,
      operational: lsp.operational,
      hops: commons.share(ero.subobjects),
      recordedHops: recorded && commons.share(recorded),
      attributes: commons.share(intendedAttributes(objects)),
    };
    const instances =
      setupType === RSVP_TE ? this.instancesAfter(reported, lsp) : lsp.remove ? NONE : [reported];
    if (!instances.length) return false;

    this.instances = instances.length > 1 ? instances : undefined;
    this.show(
      this.instances?.findLast(({ operational }) => isUp(operational)) ?? instances[instances.length - 1]!,
    );
    this.error = find(lsp, LspErrorCode)?.code;
    if (lsp.remove) return true;
    this.source = specified(identifiers?.sender) ?? this.source;
    this.destination = specified(identifiers?.endpoint) ?? this.destination;
    this.setupType = setupType;
    this.object = lsp;
    this.initiated = lsp.create;
    this.administrative = lsp.administrative;
    return true;
  }

  /** RFC 8231 §7.3 and §7.3.1: each path is reported, and removed, on its own. LSP ID 0 is not yet signalled. */
  private instancesAfter(reported: Instance, lsp: Lsp): readonly Instance[] {
    const { lspId, operational, hops, recordedHops, attributes } = this;
    const known = this.instances ?? [{ lspId, operational, hops, recordedHops, attributes }];
    const same = known.find((other) => other.lspId === reported.lspId);
    if (lsp.remove) {
      const whole = !reported.lspId && (!same || !specified(identifiersOf(lsp)?.endpoint));
      return whole ? NONE : known.filter((other) => other !== same);
    }
    if (!reported.lspId && reported.operational !== 'going-up') return [reported];
    // Not every PCC reports the removal of a path that failed, or of one that has since got its LSP ID.
    const alive = known.filter((other) => other === same || (other.lspId && other.operational !== 'down'));
    return same
      ? alive.map((other) => (other === same ? reported : other))
      : [...alive, reported].slice(-MAX_INSTANCES);
  }

  private show({ lspId, operational, hops, recordedHops, attributes }: Instance): void {
    this.lspId = lspId;
    this.operational = operational;
    this.hops = hops;
    this.recordedHops = recordedHops;
    this.attributes = attributes;
    this.bandwidth = bitsPerSecond(find(attributes, Bandwidth) ?? find(attributes, ExistingBandwidth));
  }
}
