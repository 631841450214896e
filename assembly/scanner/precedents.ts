// Whether an element's length is right follows from its header and its number space alone, and a stream repeats
// its headers. So the verdicts are kept, and a message made only of known headers needs no rule at all.
import {
  Precedent,
  PRECEDENT_BITS,
  PRECEDENTS,
  Record,
  RECORD_SIZE,
  Rule,
  Space,
  FRAMING_BODY,
  FRAMING_OBJECT,
  FRAMING_SUBOBJECT,
  FRAMING_TLV,
  TABLES,
} from './layout';

/** Where `scanKnown` stopped. */
export let nextRecord: u32 = 0;
export let knownMessages: u32 = 0;

class Known {
  /** `header` is as it lies in memory, in whichever byte order. */
  @inline static key(space: Space, header: u32): u64 {
    return ((<u64>changetype<u32>(space)) << 32) | header;
  }

  @inline static header(framing: u32, at: u32): u32 {
    return framing == FRAMING_SUBOBJECT ? <u32>load<u16>(at) : load<u32>(at);
  }

  @inline static slot(key: u64): Precedent {
    // eslint-disable-next-line no-loss-of-precision -- In AssemblyScript it is a 64-bit integer.
    const index = <u32>((key * 0x9e3779b97f4a7c15) >>> (64 - PRECEDENT_BITS));
    return changetype<Precedent>(PRECEDENTS + index * offsetof<Precedent>());
  }

  /** Writes the record of an element with no children, in one store. */
  @inline static record(precedent: Precedent, at: u32, out: u32): void {
    store<u64>(out, precedent.record + <u64>at * Record.MOVED);
  }

  /** The next free record after a list of TLVs or subobjects without children, or 0 if it is anything else. */
  @inline static list(framing: u32, space: Space, at: u32, end: u32, out: u32): u32 {
    do {
      const header = Known.header(framing, at);
      const key = Known.key(space, header);
      const precedent = Known.slot(key);
      if (precedent.key != key) return 0;
      Known.record(precedent, at, out);
      out += RECORD_SIZE;
      at += framing == FRAMING_SUBOBJECT ? header >>> 8 : ((bswap<u32>(header) & 0xffff) + 7) & ~3;
    } while (at < end);
    return at == end ? out : 0;
  }

  /** Likewise for objects. */
  @inline static objects(space: Space, at: u32, end: u32, out: u32): u32 {
    const message = changetype<Record>(out - RECORD_SIZE);
    let count: u32 = 0;
    while (at < end) {
      const header = load<u32>(at);
      const key = Known.key(space, header);
      const precedent = Known.slot(key);
      const next = at + (bswap<u32>(header) & 0xffff);
      if (precedent.key != key || next > end) return 0;
      Known.record(precedent, at, out);
      out += RECORD_SIZE;
      if (precedent.children) {
        const first = out;
        const inner = changetype<Space>(precedent.children);
        const from = at + precedent.fixed;
        if (precedent.framing == FRAMING_TLV) out = Known.list(FRAMING_TLV, inner, from, next, out);
        else out = Known.list(FRAMING_SUBOBJECT, inner, from, next, out);
        if (!out) return 0;
        changetype<Record>(first - RECORD_SIZE).children = <u16>((out - first) / RECORD_SIZE);
      }
      at = next;
      count++;
    }
    message.children = <u16>count;
    return out;
  }
}

/**
 * Keeps the verdict on a sound element, whose `rule` may be another key's if no plugin declares it. Only objects
 * may have children here, and only TLVs or subobjects that start at a fixed place.
 */
export function remember(space: Space, rule: Rule, record: Record): void {
  const length = <u32>(record.end - record.start);
  const inner = changetype<Space>(record.id ? rule.children : 0);
  const parent = changetype<u32>(inner) != 0;
  if (record.id && rule.counted) return;
  if (parent && (space.framing != FRAMING_OBJECT || inner.framing == FRAMING_BODY)) return;
  const key = Known.key(space, Known.header(space.framing, record.start));
  const precedent = Known.slot(key);
  precedent.key = key;
  precedent.record = Record.packed(record.id, length);
  precedent.children = parent && length > rule.min ? rule.children : 0;
  precedent.framing = <u16>(parent ? inner.framing : 0);
  precedent.fixed = <u16>rule.min;
}

/** Records whole messages from `at` on for as long as they have only known headers, and returns where it stopped. */
export function scanKnown(at: u32, size: u32, objects: Space, out: u32): u32 {
  const messages = changetype<Space>(TABLES);
  let count: u32 = 0;
  while (at + 4 <= size) {
    const header = bswap<u32>(load<u32>(at));
    const end = at + (header & 0xffff);
    const type = (header >>> 16) & 0xff;
    const rule = messages.slot(type);
    if ((header & 0xe0000003) != 0x20000000 || end == at || end > size || rule.key != type) break;
    store<u64>(out, Record.packed(rule.id, end - at) + <u64>at * Record.MOVED);
    const after = Known.objects(objects, at + 4, end, out + RECORD_SIZE);
    if (!after) break;
    out = after;
    at = end;
    count++;
  }
  nextRecord = out;
  knownMessages = count;
  return at;
}
