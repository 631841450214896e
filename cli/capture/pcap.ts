import { BIG_ENDIAN, BOUNDARY, Damaged, LITTLE_ENDIAN, MAX_RECORD, NANOS, type Parser } from './frame.js';

const NANOSECOND_MAGIC = 0xa1b23c4d;

export function* parsePcap(): Parser {
  const header = yield 24;
  const { u32 } = header[0] === 0xa1 ? BIG_ENDIAN : LITTLE_ENDIAN;
  const tick = u32(header, 0) === NANOSECOND_MAGIC ? 1n : 1000n;
  // The upper bits tell of a frame check sequence, which the IP length leaves out anyway.
  const linkType = u32(header, 20) & 0xffff;
  for (let frame = 1; ; frame++) {
    yield BOUNDARY;
    const record = yield 16;
    const captured = u32(record, 8);
    if (captured > MAX_RECORD) throw new Damaged(`frame ${frame} claims ${captured} octets`);
    const time = BigInt(u32(record, 0)) * NANOS + BigInt(u32(record, 4)) * tick;
    const cut = Math.max(0, u32(record, 12) - captured);
    yield { stamp: { frame, time }, linkType, bytes: yield captured, cut };
  }
}
