import {
  FAULT_HEADER_CUT,
  FAULT_LENGTH,
  FAULT_NESTING,
  FAULT_NONE,
  FAULT_OVERRUN,
  FAULT_SIZE,
  FAULT_VERSION,
  FRAMING_OBJECT,
  FRAMING_SUBOBJECT,
  FRAMING_TLV,
  MAX_DEPTH,
  OPAQUE_BODY,
  RECORD_SIZE,
  RECORDS,
  Record,
  Rule,
  Space,
  TABLES,
  WRONG_SIZE,
} from './layout';
import { knownMessages, nextRecord, remember, scanKnown } from './precedents';

export * from './layout';

/** Octets of whole messages that the last scan got through, a faulty last one included. */
export let consumed: u32 = 0;
export let fault: u32 = FAULT_NONE;
/** Where the element starts that could not be delimited. */
export let faultOffset: u32 = 0;
let wrongSize = false;

function fail(code: u32, at: u32): void {
  fault = code;
  faultOffset = at;
}

/** For the few elements whose length has a step or a count to obey. */
function fitsDetails(rule: Rule, start: u32, beyond: u32): bool {
  return beyond % rule.step == 0 && !(rule.counted && <u32>load<u8>(start + rule.min - 1) > beyond);
}

// Static methods, because the formatter accepts @inline only inside a class. A `framing` argument is a constant
// wherever they are inlined, so each copy keeps only its own branches.
class Wire {
  @inline static half(at: u32): u32 {
    return ((<u32>load<u8>(at)) << 8) | load<u8>(at, 1);
  }

  /** Records one delimited element and checks its length. True if it has children to scan. */
  @inline static record(rule: Rule, key: u32, start: u32, length: u32, record: Record): bool {
    record.start = <u16>start;
    record.end = <u16>(start + length);
    record.children = 0;
    if (rule.key != key) {
      record.id = 0;
      return false;
    }
    record.id = <u16>rule.id;
    const beyond = length - rule.min;
    if (beyond > rule.span || (rule.detailed && !fitsDetails(rule, start, beyond))) {
      record.id = <u16>(rule.id | WRONG_SIZE);
      wrongSize = true;
      return false;
    }
    return rule.children != 0;
  }

  /** The same for an element that has a header, which is remembered if it is sound. */
  @inline static listed(space: Space, rule: Rule, key: u32, start: u32, length: u32, record: Record): bool {
    const nested = Wire.record(rule, key, start, length, record);
    if (!(record.id & WRONG_SIZE)) remember(space, rule, record);
    return nested;
  }

  /** The length in a header, with the header's own. */
  @inline static length(framing: u32, at: u32): u32 {
    if (framing == FRAMING_SUBOBJECT) return load<u8>(at, 1);
    return Wire.half(at + 2) + (framing == FRAMING_TLV ? 4 : 0);
  }

  /**
   * An object's class followed by its type, a TLV's type, or a subobject's whole first octet: a type with an
   * L or X bit has two rules.
   */
  @inline static key(framing: u32, at: u32): u32 {
    if (framing == FRAMING_SUBOBJECT) return load<u8>(at);
    return Wire.half(at) >>> (framing == FRAMING_OBJECT ? 4 : 0);
  }

  /** False, and a fault, if the element at `at` cannot be delimited. */
  @inline static delimits(framing: u32, at: u32, length: u32, end: u32): bool {
    const aligned = framing == FRAMING_TLV || (length != 0 && (length & 3) == 0);
    if (aligned && at + length <= end) return true;
    const header: u32 = framing == FRAMING_SUBOBJECT ? 2 : 4;
    fail(at + header > end ? FAULT_HEADER_CUT : aligned ? FAULT_OVERRUN : FAULT_LENGTH, at);
    return false;
  }

  // Each function from here on takes the address of the next free record, and returns it.

  /**
   * TLVs (RFC 5440 §7.1) or subobjects (RFC 3209 §4.3.3). The last TLV's padding may lie outside its parent's
   * length (RFC 8408 §3).
   */
  @inline static list(framing: u32, space: Space, at: u32, end: u32, out: u32, depth: u32): u32 {
    const parent = changetype<Record>(out - RECORD_SIZE);
    let count: u32 = 0;
    while (at < end) {
      const length = Wire.length(framing, at);
      if (!Wire.delimits(framing, at, length, end)) break;
      const key = Wire.key(framing, at);
      const rule = space.slot(key);
      count++;
      out += RECORD_SIZE;
      if (Wire.listed(space, rule, key, at, length, changetype<Record>(out - RECORD_SIZE))) {
        out = scanNested(rule, at, at + length, out, depth);
        if (fault != FAULT_NONE) break;
      }
      at += framing == FRAMING_TLV ? (length + 3) & ~3 : length;
    }
    parent.children = <u16>count;
    return out;
  }

  @inline static children(rule: Rule, start: u32, end: u32, out: u32, depth: u32): u32 {
    const space = changetype<Space>(rule.children);
    let at = start + rule.min;
    if (rule.counted) at += (<u32>load<u8>(at - 1) + 3) & ~3;
    if (depth >= MAX_DEPTH && at < end) {
      fail(FAULT_NESTING, at);
      return out;
    }
    if (space.framing == FRAMING_TLV) return Wire.list(FRAMING_TLV, space, at, end, out, depth + 1);
    if (space.framing == FRAMING_SUBOBJECT)
      return Wire.list(FRAMING_SUBOBJECT, space, at, end, out, depth + 1);
    return scanBody(space, at, end, out, depth + 1);
  }
}

/** Deeper levels are rare, and recursion keeps the compiler from inlining them. */
function scanNested(rule: Rule, start: u32, end: u32, out: u32, depth: u32): u32 {
  return Wire.children(rule, start, end, out, depth);
}

// RFC 7470 §4: an enterprise number, then everything up to the parent's end.
function scanBody(space: Space, at: u32, end: u32, out: u32, depth: u32): u32 {
  if (at + 4 > end) {
    fail(FAULT_HEADER_CUT, at);
    return out;
  }
  changetype<Record>(out - RECORD_SIZE).children = 1;
  const key = bswap<u32>(load<u32>(at));
  const rule = space.slot(key);
  const nested = Wire.record(rule, key, at, end - at, changetype<Record>(out));
  return nested ? scanNested(rule, at, end, out + RECORD_SIZE, depth) : out + RECORD_SIZE;
}

// RFC 5440 §7.2. An object's own children are scanned in line, because a call costs as much as an element.
function scanObjects(space: Space, at: u32, end: u32, out: u32): u32 {
  const parent = changetype<Record>(out - RECORD_SIZE);
  let count: u32 = 0;
  while (at < end) {
    const length = Wire.length(FRAMING_OBJECT, at);
    if (!Wire.delimits(FRAMING_OBJECT, at, length, end)) break;
    const key = Wire.key(FRAMING_OBJECT, at);
    const rule = space.slot(key);
    count++;
    out += RECORD_SIZE;
    if (Wire.listed(space, rule, key, at, length, changetype<Record>(out - RECORD_SIZE))) {
      out = Wire.children(rule, at, at + length, out, 1);
      if (fault != FAULT_NONE) break;
    }
    at += length;
  }
  parent.children = <u16>count;
  return out;
}

/**
 * Scans the whole messages in the first `size` octets of the input and returns how many it recorded. It
 * stops after the first message with a fault, or before one whose common header is wrong.
 */
export function scan(size: u32, objects: Space): u32 {
  const messages = changetype<Space>(TABLES);
  let out = RECORDS;
  let at: u32 = 0;
  let count: u32 = 0;
  fault = FAULT_NONE;
  wrongSize = false;
  while (fault == FAULT_NONE) {
    at = scanKnown(at, size, objects, out);
    out = nextRecord;
    count += knownMessages;
    if (at + 4 > size) break;

    const header = bswap<u32>(load<u32>(at));
    const end = at + (header & 0xffff);
    if (header >>> 29 != 1 || end == at || (header & 3) != 0) {
      fail(header >>> 29 != 1 ? FAULT_VERSION : FAULT_LENGTH, at);
      break;
    }
    if (end > size) break;

    const type = (header >>> 16) & 0xff;
    const rule = messages.slot(type);
    const record = changetype<Record>(out);
    record.id = <u16>(rule.key == type ? rule.id : 0);
    record.start = <u16>at;
    record.end = <u16>end;
    out = scanObjects(objects, at + 4, end, out + RECORD_SIZE);
    if (wrongSize && fault == FAULT_NONE) fail(FAULT_SIZE, at);
    if (fault != FAULT_NONE && record.id == 0) {
      // Nothing says that a message of an unknown type holds objects, so its body stays opaque.
      fault = FAULT_NONE;
      wrongSize = false;
      record.children = 1;
      const body = changetype<Record>(changetype<u32>(record) + RECORD_SIZE);
      body.id = <u16>OPAQUE_BODY;
      body.start = <u16>(at + 4);
      body.end = <u16>end;
      body.children = 0;
      out = changetype<u32>(body) + RECORD_SIZE;
    }
    at = end;
    count++;
  }
  changetype<Record>(out).start = 0xffff;
  consumed = at;
  return count;
}
