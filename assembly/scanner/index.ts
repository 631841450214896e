import {
  FAULT_HEADER_CUT,
  FAULT_LENGTH,
  FAULT_NESTING,
  FAULT_NONE,
  FAULT_OVERRUN,
  FAULT_SIZE,
  FAULT_VERSION,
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

// Static methods, because the formatter accepts @inline only inside a class.
class Wire {
  @inline static word(at: u32): u32 {
    return bswap<u32>(load<u32>(at));
  }

  /** Records one delimited element and checks its length. Returns its rule if it has children to scan. */
  @inline static record(space: Space, key: u32, start: u32, length: u32, record: Record): Rule | null {
    const rule = space.slot(key);
    record.start = <u16>start;
    record.end = <u16>(start + length);
    record.children = 0;
    if (rule.key != key || rule.id == 0) {
      record.id = 0;
      return null;
    }
    const beyond = length - rule.min;
    if (
      beyond > rule.max - rule.min ||
      (rule.step > 1 && beyond % rule.step != 0) ||
      (rule.counted && <u32>load<u8>(start + rule.min - 1) > beyond)
    ) {
      record.id = <u16>(rule.id | WRONG_SIZE);
      wrongSize = true;
      return null;
    }
    record.id = <u16>rule.id;
    return rule.children ? rule : null;
  }
}

// Each function below takes the address of the next free record, and returns it.
function scanChildren(rule: Rule, start: u32, end: u32, out: u32, depth: u32): u32 {
  const space = changetype<Space>(rule.children);
  let at = start + rule.min;
  if (rule.counted) at += (<u32>load<u8>(at - 1) + 3) & ~3;
  if (depth >= MAX_DEPTH && at < end) {
    fail(FAULT_NESTING, at);
    return out;
  }
  if (space.framing == FRAMING_TLV) return scanTlvs(space, at, end, out, depth + 1);
  if (space.framing == FRAMING_SUBOBJECT) return scanSubobjects(space, at, end, out, depth + 1);
  return scanBody(space, at, end, out, depth + 1);
}

// RFC 5440 §7.1. The last TLV's padding may lie outside its parent's length (RFC 8408 §3).
function scanTlvs(space: Space, at: u32, end: u32, out: u32, depth: u32): u32 {
  const parent = changetype<Record>(out - RECORD_SIZE);
  let count: u32 = 0;
  while (at < end && fault == FAULT_NONE) {
    const header = Wire.word(at);
    const length = 4 + (header & 0xffff);
    if (at + length > end) {
      fail(at + 4 > end ? FAULT_HEADER_CUT : FAULT_OVERRUN, at);
      break;
    }
    const rule = Wire.record(space, header >>> 16, at, length, changetype<Record>(out));
    out += RECORD_SIZE;
    if (rule) out = scanChildren(rule, at, at + length, out, depth);
    at += (length + 3) & ~3;
    count++;
  }
  parent.children = <u16>count;
  return out;
}

// RFC 3209 §4.3.3. The key is the whole first octet; a type with an L or X bit has two rules.
function scanSubobjects(space: Space, at: u32, end: u32, out: u32, depth: u32): u32 {
  const parent = changetype<Record>(out - RECORD_SIZE);
  let count: u32 = 0;
  while (at < end && fault == FAULT_NONE) {
    const length = <u32>load<u8>(at, 1);
    const aligned = length >= 4 && (length & 3) == 0;
    if (!aligned || at + length > end) {
      fail(at + 2 > end ? FAULT_HEADER_CUT : aligned ? FAULT_OVERRUN : FAULT_LENGTH, at);
      break;
    }
    const rule = Wire.record(space, load<u8>(at), at, length, changetype<Record>(out));
    out += RECORD_SIZE;
    if (rule) out = scanChildren(rule, at, at + length, out, depth);
    at += length;
    count++;
  }
  parent.children = <u16>count;
  return out;
}

// RFC 7470 §4: an enterprise number, then everything up to the parent's end.
function scanBody(space: Space, at: u32, end: u32, out: u32, depth: u32): u32 {
  if (at + 4 > end) {
    fail(FAULT_HEADER_CUT, at);
    return out;
  }
  changetype<Record>(out - RECORD_SIZE).children = 1;
  const rule = Wire.record(space, Wire.word(at), at, end - at, changetype<Record>(out));
  return rule ? scanChildren(rule, at, end, out + RECORD_SIZE, depth) : out + RECORD_SIZE;
}

// RFC 5440 §7.2. The key is the class followed by the type.
function scanObjects(space: Space, at: u32, end: u32, out: u32): u32 {
  const parent = changetype<Record>(out - RECORD_SIZE);
  let count: u32 = 0;
  while (at < end && fault == FAULT_NONE) {
    const header = Wire.word(at);
    const length = header & 0xffff;
    const aligned = length >= 4 && (length & 3) == 0;
    if (!aligned || at + length > end) {
      fail(at + 4 > end ? FAULT_HEADER_CUT : aligned ? FAULT_OVERRUN : FAULT_LENGTH, at);
      break;
    }
    const rule = Wire.record(space, header >>> 20, at, length, changetype<Record>(out));
    out += RECORD_SIZE;
    if (rule) out = scanChildren(rule, at, at + length, out, 1);
    at += length;
    count++;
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
  while (at + 4 <= size && fault == FAULT_NONE) {
    const header = Wire.word(at);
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
