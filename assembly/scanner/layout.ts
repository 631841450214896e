// The scanner's memory: an input window, the records that a scan writes, its precedents, then the tables that TypeScript
// fills when a codec is built. The build copies every exported constant into TypeScript.

/** How the elements of one number space are delimited. */
export const FRAMING_MESSAGE: u32 = 0;
export const FRAMING_OBJECT: u32 = 1;
export const FRAMING_TLV: u32 = 2;
export const FRAMING_SUBOBJECT: u32 = 3;
export const FRAMING_BODY: u32 = 4;

/** What a scan stopped at. Except for FAULT_SIZE, the rest of that message cannot be delimited. */
export const FAULT_NONE: u32 = 0;
export const FAULT_VERSION: u32 = 1;
export const FAULT_HEADER_CUT: u32 = 2;
export const FAULT_LENGTH: u32 = 3;
export const FAULT_OVERRUN: u32 = 4;
export const FAULT_NESTING: u32 = 5;
export const FAULT_SIZE: u32 = 6;

export const MAX_DEPTH: u32 = 16;

/** One element found by a scan. Records are in wire order, each parent before its children. */
@unmanaged
export class Record {
  /** The rule that matched, or 0; with WRONG_SIZE set if the length broke that rule. */
  id: u16;
  start: u16;
  /** Excludes a TLV's padding. */
  end: u16;
  children: u16;

  /** Added to a packed record, this moves its start and its end on by one octet. */
  @inline static get MOVED(): u64 {
    return (u64(1) << (8 * RECORD_START)) | (u64(1) << (8 * RECORD_END));
  }

  /** As one number: the record of an element that starts at 0 and has no children. */
  @inline static packed(id: u32, length: u32): u64 {
    return (u64(id) << (8 * RECORD_ID)) | (u64(length) << (8 * RECORD_END));
  }
}

/** The id of the one record that stands for the body of an unknown message not made of objects. */
export const OPAQUE_BODY: u32 = 1;
export const WRONG_SIZE: u32 = 0x8000;
export const RECORD_SIZE: u32 = <u32>offsetof<Record>();
export const RECORD_ID: u32 = <u32>offsetof<Record>('id');
export const RECORD_START: u32 = <u32>offsetof<Record>('start');
export const RECORD_END: u32 = <u32>offsetof<Record>('end');
export const RECORD_CHILDREN: u32 = <u32>offsetof<Record>('children');

/** The lengths that one element type may have, header included. An empty slot has a key that belongs in another. */
@unmanaged
export class Rule {
  key: u32;
  id: u32;
  min: u32;
  /** How far the length may go beyond `min`. */
  span: u32;
  /** 1 if `step` or `counted` restricts the length. */
  detailed: u32;
  /** The length beyond `min` is a multiple of this. */
  step: u32;
  /** 1 if the last fixed octet counts further octets, padded to 4, that come before the children. */
  counted: u32;
  /** Address of the children's Space, or 0. */
  children: u32;
}

export const RULE_SIZE: u32 = 32;
export const RULE_KEY: u32 = <u32>offsetof<Rule>('key');
export const RULE_ID: u32 = <u32>offsetof<Rule>('id');
export const RULE_MIN: u32 = <u32>offsetof<Rule>('min');
export const RULE_SPAN: u32 = <u32>offsetof<Rule>('span');
export const RULE_DETAILED: u32 = <u32>offsetof<Rule>('detailed');
export const RULE_STEP: u32 = <u32>offsetof<Rule>('step');
export const RULE_COUNTED: u32 = <u32>offsetof<Rule>('counted');
export const RULE_CHILDREN: u32 = <u32>offsetof<Rule>('children');

/** A number space, followed in memory by its rules. TypeScript picks a hash under which no keys collide. */
@unmanaged
export class Space {
  framing: u32;
  multiplier: u32;
  shift: u32;

  @inline slot(key: u32): Rule {
    const index = (key * this.multiplier) >>> this.shift;
    return changetype<Rule>(changetype<u32>(this) + SPACE_SIZE + index * RULE_SIZE);
  }
}

export const SPACE_SIZE: u32 = 32;
export const SPACE_FRAMING: u32 = <u32>offsetof<Space>('framing');
export const SPACE_MULTIPLIER: u32 = <u32>offsetof<Space>('multiplier');
export const SPACE_SHIFT: u32 = <u32>offsetof<Space>('shift');

/** A header that was found sound in one number space. */
@unmanaged
export class Precedent {
  key: u64;
  /** Packed. */
  record: u64;
  /** If the element is long enough to have children: the address of their Space, its framing, and where they start. */
  children: u32;
  framing: u16;
  fixed: u16;
  padding: u64;
}

export const PRECEDENT_BITS: u32 = 11;

/** The input starts at address 0 and holds the longest message, so offsets fit in 16 bits. */
export const INPUT_SIZE: u32 = 65532;
export const RECORDS: u32 = 65536;
/** No element is shorter than 4 octets. One more record marks the end. */
export const PRECEDENTS: u32 = RECORDS + (65536 / 4) * RECORD_SIZE + 64;
export const TABLES: u32 = PRECEDENTS + (u32(offsetof<Precedent>()) << PRECEDENT_BITS);
