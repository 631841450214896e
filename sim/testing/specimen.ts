// One generated value of a declaration, alone in a message, so that a failure can be laid at its door.
import {
  type Codec,
  type Declared,
  type Element,
  type Message,
  type Random,
  UnknownObject,
  UnknownSubobject,
  UnknownTlv,
  UnknownVendorBody,
} from 'pcepkit';

/** A value, and the way to put it or a stand-in into a message. */
export interface Specimen {
  readonly value: Element;
  wrap(element: Element): Message;
}

/** An element's octets, and the way to frame other content in its place. */
export interface Dissection {
  /** What follows its header. */
  readonly body: Uint8Array;
  /** Undefined for a length that no header could state in this place. */
  withBody(body: Uint8Array): Uint8Array | undefined;
}

const isElement = (value: unknown): value is Element => typeof (value as Element | null)?.kind === 'string';

function childrenOf(definition: Declared<unknown>): string | undefined {
  return Object.entries(definition.fields).find(([, { form }]) => form === 'children')?.[0];
}

/** Each child is tested in its own turn. */
function childless(element: Element, definition: Declared<unknown>): Element {
  const name = childrenOf(definition);
  if (!name) return element;
  const none = Array.isArray(Reflect.get(element, name)) ? [] : UnknownVendorBody({ enterprise: 0xffffffff });
  return { ...element, [name]: none };
}

function isolate(holder: Element, kind: string): Specimen | undefined {
  if (holder.kind === kind) return { value: holder, wrap: (element) => element as Message };
  for (const [name, property] of Object.entries(holder)) {
    const [first] = [property as unknown].flat();
    const inner = isElement(first) && isolate(first, kind);
    if (!inner) continue;
    const place = (child: Element): unknown => (Array.isArray(property) ? [child] : child);
    return { ...inner, wrap: (element) => ({ ...holder, [name]: place(inner.wrap(element)) }) as Message };
  }
  return undefined;
}

export function specimenOf(codec: Codec, definition: Declared<unknown>, random: Random): Specimen {
  const { value, wrap } = isolate(codec.sample(definition, random), definition.kind)!;
  return { value: childless(value, definition), wrap };
}

/** An unknown element with the same header. */
function standIn(category: Declared['category'], header: DataView, body: Uint8Array): Element {
  const first = header.getUint8(0);
  if (category === 'object') return UnknownObject({ class: first, type: header.getUint8(1) >> 4, body });
  if (category === 'subobject') return UnknownSubobject({ topBit: first > 0x7f, type: first & 0x7f, body });
  if (category === 'tlv') return UnknownTlv({ type: header.getUint16(0), body });
  return UnknownVendorBody({ enterprise: header.getUint32(0), body });
}

/** `bytes` is the specimen's message. */
export function dissect(
  codec: Codec,
  definition: Declared<unknown>,
  { wrap }: Specimen,
  bytes: Uint8Array,
): Dissection {
  const { category } = definition;
  let element = bytes;
  codec.scan(bytes, (cursor) => {
    if (cursor.seek(definition)) element = bytes.slice(cursor.offset, cursor.offset + cursor.length);
  });
  const header = new DataView(element.buffer);
  return {
    body: element.subarray(category === 'subobject' ? 2 : 4),
    withBody(body) {
      try {
        return codec.encode(wrap(standIn(category, header, body)));
      } catch {
        return undefined;
      }
    },
  };
}
