import {
  BaseErrors,
  bytes,
  defineError,
  defineFlag,
  defineTlv,
  type ErrorDefinition,
  ErrorObject,
  flags,
  formatAddress,
  fromHex,
  ipv6,
  irregular,
  parseAddress,
  PcepError,
  quote,
  type Random,
  type Reader,
  reserved,
  toHex,
  u16,
  u32,
  type ValueOf,
  type Writer,
} from 'pcepkit';
import { type SidStructure, sidStructure } from 'pcepkit/srv6';
import { Lsp } from 'pcepkit/stateful';

/** The BT field, by its number. */
const TYPES = ['label', 'label-entry', 'sid', 'structured-sid'] as const;
const SIZES = [3, 4, 16, 24];

/** The binding type and its value. One with no value asks the other end to choose. */
export interface BindingValue {
  /** Default `label`, or with a `sid`, `sid` or `structured-sid`. */
  type?: (typeof TYPES)[number] | number;
  label?: number;
  /** The bits after the label, if any is set: traffic class, bottom-of-stack and TTL in a `label-entry`. */
  entryBits?: number;
  sid?: string;
  /** Of a `structured-sid`: its endpoint behaviour (RFC 8986), and the reserved bits before that if any is set. */
  behaviour?: number;
  behaviourBits?: number;
  structure?: SidStructure;
  /** The value of a type that RFC 9604 does not define, in hex. */
  opaque?: string;
}

function read(input: Reader, value: BindingValue, steering: number): void {
  const type = steering >>> 8;
  value.type = TYPES[type] ?? type;
  if (!input.remaining) return;
  if (type >= TYPES.length) return void (value.opaque = toHex(input.bytes()));
  if (input.remaining !== SIZES[type])
    throw new PcepError(
      BaseErrors.MalformedObject,
      `a ${value.type} has ${SIZES[type]} octets, not ${input.remaining}`,
    );
  if (type <= 1) {
    const spare = type ? 12 : 4;
    const entry = type ? input.u32() : (input.u16() << 8) | input.u8();
    value.label = entry >>> spare;
    if (entry % 2 ** spare) value.entryBits = entry % 2 ** spare;
    return;
  }
  value.sid = input.ipv6();
  if (type === 2) return;
  const spare = input.u16();
  if (spare) value.behaviourBits = spare;
  value.behaviour = input.u16();
  value.structure = sidStructure.read(input);
}

function writeLabel(output: Writer, { label, entryBits = 0 }: BindingValue, spare: number): void {
  if ((label! & 0xfffff) !== label || (entryBits & (2 ** spare - 1)) !== entryBits)
    throw new PcepError(
      'bad-value',
      `expected a label of 20 bits and ${spare} more, got ${quote({ label, entryBits })}`,
    );
  const entry = label * 2 ** spare + entryBits;
  if (spare === 12) return output.u32(entry);
  output.u16(entry >>> 8);
  output.u8(entry & 0xff);
}

/** The type of a binding, which its maker may have left to follow from the value. */
export const typeOf = ({ type, sid, structure }: BindingValue): NonNullable<BindingValue['type']> =>
  (typeof type === 'number' ? (TYPES[type] ?? type) : type) ??
  (structure ? 'structured-sid' : sid === undefined ? 'label' : 'sid');

function write(output: Writer, value: BindingValue): number {
  const name = typeOf(value);
  const type = typeof name === 'number' ? name : TYPES.indexOf(name);
  const { label, sid, opaque } = value;
  const [fits, ...others] =
    type <= 1 ? [label, sid, opaque] : type <= 3 ? [sid, label, opaque] : [opaque, label, sid];
  if ((type & 0xff) !== type || others.some((other) => other !== undefined))
    throw new PcepError('bad-value', `a binding of type ${quote(name)} cannot have this value`);
  if (fits === undefined) return type << 8;
  if (type <= 1) writeLabel(output, value, type ? 12 : 4);
  else if (type <= 3) output.ipv6(sid!);
  else output.bytes(fromHex(opaque!)!);
  if (type === 3) {
    output.u16(value.behaviourBits ?? 0);
    output.u16(value.behaviour!);
    sidStructure.write(output, value.structure!);
  }
  return type << 8;
}

function sample(random: Random): BindingValue {
  const [label, sid] = [u32.sample(random) >>> 12, ipv6.sample(random)];
  const values: BindingValue[] = [
    { type: 'label' },
    { type: 'label', label },
    { type: 'label-entry', label, entryBits: 0x1ff },
    { type: 'sid', sid },
    { type: 'structured-sid', sid, behaviour: u16.sample(random), structure: sidStructure.sample(random) },
    { type: 9, opaque: toHex(bytes(5).sample(random)) },
  ];
  return values[Math.floor(random() * values.length)]!;
}

/** TE-PATH-BINDING (RFC 9604 §4). `remove` withdraws the value. */
export const PathBinding = defineTlv('path-binding', {
  type: 55,
  in: [Lsp, ErrorObject],
  fields: {
    flags: flags(16, { remove: 0x80 }),
    reserved: reserved(16),
    value: irregular<BindingValue>({
      members: ['type', 'label', 'entryBits', 'sid', 'behaviour', 'behaviourBits', 'structure', 'opaque'],
      steeredBy: { field: 'flags', mask: 0xff00 },
      read,
      write,
      sample,
    }),
  },
});

/** A decoded TE-PATH-BINDING TLV. */
export type PathBinding = ValueOf<typeof PathBinding>;

/** The P flag of the LSP object: the PCE allocates the binding, from labels that it controls (RFC 9604 §8). */
export const PceAllocation = defineFlag('pceAllocation', { in: [Lsp], mask: 0x800 });

const failure = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 32, value, text });

/** The errors of RFC 9604. */
export const BindingErrors = {
  Invalid: failure('invalid-binding', 1, 'the binding SID is invalid'),
  Unavailable: failure('binding-unavailable', 2, 'this binding SID cannot be allocated'),
  Exhausted: failure('bindings-exhausted', 3, 'no new binding SID can be allocated'),
  CannotRemove: failure('cannot-remove-binding', 4, 'the binding SID cannot be removed'),
  Inconsistent: failure('inconsistent-bindings', 5, 'one binding SID is given with two types'),
} as const;

/** The label, or the SRv6 SID in its canonical form. Undefined for a request to choose one. */
export function bindingSidOf({ label, sid }: BindingValue): number | string | undefined {
  const octets = sid === undefined ? undefined : parseAddress(sid);
  return label ?? (octets ? formatAddress(octets) : sid);
}

/** The TLV for a label or an SRv6 SID. */
export const bindingFor = (value: number | string): PathBinding =>
  PathBinding(typeof value === 'number' ? { type: 'label', label: value } : { type: 'sid', sid: value });
