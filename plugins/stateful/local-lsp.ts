import { type ChildOf, isIpv6, type PcepObject, type Session } from 'pcepkit';
import { Bandwidth, Ero, type Hop, Iro, Lspa, Metric, type RecordedHop, Rro } from 'pcepkit/paths';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import { allowedIn, permitted } from './attributes.js';
import {
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  Lsp,
  type LspError,
  LspErrorCode,
  type Operational,
  Srp,
  SymbolicPathName,
} from './codecs.js';
import { Report } from './groups.js';

/** The part of an LSP that a PCE can change. */
export interface LspPath {
  readonly hops: readonly Hop[];
  readonly attributes: readonly PcepObject[];
  readonly administrative: boolean;
  /** TLVs of the LSP object beyond name, identifiers and error code. */
  readonly tlvs: readonly ChildOf<'lsp'>[];
}

/** An LSP that starts at this PCC. The same object stays up to date. */
export interface LocalLsp extends LspPath {
  readonly plspId: number;
  readonly name: string;
  readonly source: string;
  readonly destination: string;
  readonly setupType: number;
  /** A PCE created it. */
  readonly initiated: boolean;
  readonly operational: Operational;
  readonly error: LspError | undefined;
  readonly recordedHops: readonly RecordedHop[] | undefined;
  /** The PCE that controls it, as {@link Session.peer} names it. */
  readonly delegatedTo: string | undefined;
}

/** A {@link LocalLsp} with what only this plugin sees. */
export interface LocalRecord extends Mutable<LocalLsp> {
  /** Whether it should be with a PCE whenever one will have it. */
  wantsPce: boolean;
  /** PCEs that gave it back during their present session. */
  declinedBy: string[];
  /** What the operator set, while a PCE's path is in its place. */
  configured: LspPath | undefined;
  cancelStateTimer: (() => void) | undefined;
  /** It has left `down` at least once. Until then its LSP ID is 0 (RFC 8231 §7.3.1). */
  signalled: boolean;
  /** Changes to one LSP are installed one after another. */
  queue: Promise<void>;
  /** `creating` until its first path is installed. */
  life: 'creating' | 'live' | 'removed';
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export const pathOf = ({ hops, attributes, administrative, tlvs }: LspPath): LspPath => ({
  hops,
  attributes,
  administrative,
  tlvs,
});

/** What a report says besides the LSP's own state. */
export interface ReportFlags {
  readonly srpId?: number;
  readonly deleted?: boolean;
  readonly sync?: boolean;
  readonly delegate?: boolean;
  readonly error?: LspError;
}

const ORDER: readonly string[] = [Lspa.kind, Bandwidth.kind, Metric.kind, Iro.kind];
const rankOf = ({ kind }: PcepObject): number => (ORDER.includes(kind) ? ORDER.indexOf(kind) : ORDER.length);

/** The report of an LSP, with only what may go to `session` if one is given. */
export function reportObjects(lsp: LocalRecord, flags: ReportFlags, session?: Session): PcepObject[] {
  const { srpId = 0, deleted, sync, delegate, error = lsp.error } = flags;
  const { plspId, name, source, destination, administrative, operational, recordedHops } = lsp;
  const identifiers = {
    sender: source,
    lspId: lsp.signalled ? 1 : 0,
    tunnelId: plspId & 0xffff,
    extendedTunnelId: source,
    endpoint: destination,
  };
  // Standard TLVs go first: some receivers read no further than one that they do not know.
  const tlvs = [
    SymbolicPathName({ name }),
    (isIpv6(destination) ? Ipv6LspIdentifiers : Ipv4LspIdentifiers)(identifiers),
    ...(error === undefined ? [] : [LspErrorCode({ code: error })]),
    ...(session ? permitted(session, lsp.tlvs) : lsp.tlvs),
  ];
  const head = [
    Srp({ srpId, remove: deleted, tlvs: setupTypeTlvs(lsp.setupType) }),
    Lsp({
      plspId,
      create: lsp.initiated,
      operational,
      administrative,
      remove: lsp.life === 'removed',
      sync,
      delegate,
      tlvs,
    }),
    Ero({ subobjects: lsp.hops }),
  ];
  const rest = [
    ...(recordedHops ? [Rro({ subobjects: recordedHops })] : []),
    ...lsp.attributes.toSorted((a, b) => rankOf(a) - rankOf(b)),
  ];
  return [...head, ...(session ? allowedIn(session, Report, rest) : rest)];
}

export const END_OF_SYNC: readonly PcepObject[] = [
  Lsp({
    plspId: 0,
    tlvs: [
      Ipv4LspIdentifiers({
        sender: '0.0.0.0',
        lspId: 0,
        tunnelId: 0,
        extendedTunnelId: '0.0.0.0',
        endpoint: '0.0.0.0',
      }),
    ],
  }),
  Ero(),
];
