// After its first report, an element is known by its LS-ID and only what changed is sent (§4, item 4).
import { type Element, find, is, UnknownTlv } from 'pcepkit';
import { LinkAttributesTlv, type LsObject, NodeAttributesTlv, PrefixAttributesTlv } from './codecs.js';

type AttributesTlv = typeof NodeAttributesTlv;

/** The TLV that holds the attributes of this type of object. */
function attributesTlvOf({ kind }: LsObject): AttributesTlv {
  if (kind === 'ls-node') return NodeAttributesTlv;
  return (kind === 'ls-link' ? LinkAttributesTlv : PrefixAttributesTlv) as unknown as AttributesTlv;
}

export const attributesOf = (object: LsObject): readonly Element[] =>
  find(object, attributesTlvOf(object))?.tlvs ?? [];

export const holding = (object: LsObject, tlvs: readonly Element[]): Element =>
  attributesTlvOf(object)({ tlvs });

const typeOf = (tlv: Element): string | number => (is(tlv, UnknownTlv) ? tlv.type : tlv.kind);

const isWithdrawal = (tlv: Element): boolean =>
  is(tlv, UnknownTlv) ? !tlv.body.length : 'value' in tlv && tlv.value === null;

/** A type that repeats is replaced as a whole. */
function replacing(before: readonly Element[], update: readonly Element[]): Element[] {
  const replaced = new Set(before.length ? update.map(typeOf) : []);
  return [
    ...before.filter((tlv) => !replaced.has(typeOf(tlv))),
    ...update.filter((tlv) => !isWithdrawal(tlv)),
  ];
}

/** The object that says all that is known, once `update` is applied to `before`. */
export function updated(before: LsObject | undefined, update: LsObject): LsObject {
  const attributes = replacing(before ? attributesOf(before) : [], attributesOf(update));
  const { kind } = attributesTlvOf(update);
  const others = replacing(before?.tlvs ?? [], update.tlvs).filter((tlv) => tlv.kind !== kind);
  const tlvs = attributes.length ? [...others, holding(update, attributes)] : others;
  return { ...(before ?? update), sync: false, tlvs };
}

/** The sub-TLVs that turn one list of attributes into another. */
export function difference(before: readonly Element[], after: readonly Element[]): Element[] {
  return [...new Set([...before, ...after].map(({ kind }) => kind))].flatMap((kind) => {
    const [was, now] = [before, after].map((list) => list.filter((tlv) => tlv.kind === kind));
    if (JSON.stringify(was) === JSON.stringify(now)) return [];
    return now!.length ? now! : [{ kind, value: null }];
  });
}

/** About how many octets a decoded value took on the wire. */
export function sizeOf(value: unknown): number {
  if (typeof value === 'string' || value instanceof Uint8Array) return value.length;
  if (typeof value !== 'object' || !value) return typeof value === 'boolean' ? 0 : 4;
  let size = 0;
  for (const key in value) size += key === 'kind' ? 4 : sizeOf(Reflect.get(value, key));
  return size;
}
