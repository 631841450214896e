// The stored form of an intent. docs/state.md describes it; it is made of wire objects so that it never changes.
import { type Codec, find, fromHex, is, PcepError, type PcepObject, toHex } from 'pcepkit';
import { Bandwidth, Ero, type Hop, Ipv4EndPoints, Ipv6EndPoints, Metric } from 'pcepkit/paths';
import type { NewPolicy, PolicyFeatures } from 'pcepkit/policies';
import { Lsp, PCInitiate, SymbolicPathName } from 'pcepkit/stateful';
import type { Json } from 'pcepkit/store';

export const PREFIX = 'intents/';

/** What must first happen to the LSP that the router may still have. */
export type Pending = 'delete' | 'replace';

/** What makes an intent a candidate path of an SR policy. It is encoded only when its router is there. */
export interface IntentPolicy extends PolicyFeatures {
  readonly colour: number;
  /** Default: the destination. */
  readonly endpoint?: string;
}

export interface Wish {
  readonly headEnd: string;
  readonly name: string;
  readonly source: string;
  readonly destination: string;
  readonly setupType: number;
  readonly administrative: boolean;
  readonly tlvs: Lsp['tlvs'];
  readonly hops: readonly Hop[] | undefined;
  readonly objects: readonly PcepObject[];
  readonly policy?: IntentPolicy;
  readonly pending?: Pending;
}

/** The policy of a wish, without its path. */
export function policyOf({ policy, name, source, destination, setupType }: Wish): NewPolicy | undefined {
  return (
    policy && { ...policy, endpoint: policy.endpoint ?? destination, name, source, destination, setupType }
  );
}

const escape = (part: string): string =>
  part.replace(
    /[%/\p{Control}\p{Surrogate}]/gu,
    (char) => `%${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const keyOf = ({ headEnd, name }: Pick<Wish, 'headEnd' | 'name'>): string =>
  `${PREFIX}${escape(headEnd)}/${escape(name)}`;

export const wireOf = (codec: Codec, objects: readonly PcepObject[]): string =>
  toHex(codec.encode(PCInitiate({ objects })));

export const routeOf = (codec: Codec, hops: readonly Hop[]): string =>
  wireOf(codec, [Ero({ subobjects: hops })]);

export function toRecord(codec: Codec, wish: Wish): Json {
  const { headEnd, name, source, destination, setupType, administrative, hops, policy, pending } = wish;
  const message = wireOf(codec, [
    Lsp({ plspId: 0, administrative, tlvs: [SymbolicPathName({ name }), ...wish.tlvs] }),
    (destination.includes(':') ? Ipv6EndPoints : Ipv4EndPoints)({ source, destination }),
    ...(hops ? [Ero({ subobjects: hops })] : []),
    ...wish.objects,
  ]);
  return { headEnd, setupType, message, policy: policy && { ...policy }, pending };
}

export function fromRecord(codec: Codec, record: Json): Wish {
  const { headEnd, setupType, message, policy, pending } = Object(record) as Record<string, unknown>;
  if (typeof headEnd !== 'string' || typeof setupType !== 'number' || typeof message !== 'string')
    throw new PcepError('bad-value', 'it lacks headEnd, setupType or message');
  if (pending !== undefined && pending !== 'delete' && pending !== 'replace')
    throw new PcepError('bad-value', 'its pending step is unknown');
  if (policy !== undefined && typeof (policy as IntentPolicy | null)?.colour !== 'number')
    throw new PcepError('bad-value', 'its policy has no colour');
  const bytes = fromHex(message);
  if (!bytes) throw new PcepError('bad-value', 'its message is not hex');
  const all = codec.decode(bytes).objects;
  const [lsp, ero] = [find(all, Lsp), find(all, Ero)];
  const ends = find(all, Ipv4EndPoints) ?? find(all, Ipv6EndPoints);
  const name = lsp && find(lsp, SymbolicPathName)?.name;
  if (!lsp || !name || !ends) throw new PcepError('bad-value', 'its message lacks a name or the end points');
  return {
    headEnd,
    name,
    source: ends.source,
    destination: ends.destination,
    setupType,
    administrative: lsp.administrative,
    tlvs: lsp.tlvs.filter((tlv) => !is(tlv, SymbolicPathName)),
    hops: ero?.subobjects,
    objects: all.filter((object) => object !== lsp && object !== ends && object !== ero),
    ...(policy !== undefined && { policy: policy as IntentPolicy }),
    pending,
  };
}

/** Objects with one slot replace each other. */
export const slotOf = (object: PcepObject): string =>
  is(object, Metric) && object.bound ? `bound ${object.type}` : object.kind;

/** What an update can replace but not take away (RFC 8231 §6.2). A bandwidth can be set to 0. */
const slotsOf = ({ objects, tlvs }: Wish): string[] => [
  ...objects.filter((object) => !is(object, Bandwidth)).map(slotOf),
  ...tlvs.map(({ kind }) => kind),
];

/** Whether an LSP that was set up for `before` can become `after` by an update. */
export function isUpdatable(before: Wish, after: Wish): boolean {
  const kept = slotsOf(after);
  return (
    (['source', 'destination', 'setupType'] as const).every((field) => before[field] === after[field]) &&
    slotsOf(before).every((slot) => kept.includes(slot) && kept.splice(kept.indexOf(slot), 1))
  );
}
