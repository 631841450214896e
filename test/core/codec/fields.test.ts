import {
  bytes,
  countedOctets,
  custom,
  defineTlv,
  enumeration,
  f32,
  flags,
  ipv4,
  ipv6,
  irregular,
  list,
  PcepError,
  reserved,
  struct,
  text,
  tlvs,
  u16,
  u32,
  u64,
  u8,
  uint,
  withDefault,
} from 'pcepkit';
import { hex, seededRandom } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { codecWith, Declined, Job, Task, thrownBy, wire } from '../support.js';

function probe(fields) {
  const Probe = defineTlv('probe', { type: 99, in: [Task], fields });
  const codec = codecWith(Probe);
  const octets = (value) => wire.job(wire.task(wire.tlv(99, value)));
  const message = (input) => Job({ objects: [Task({ tlvs: [Probe(input)] })] });
  const read = (value) => codec.decode(octets(value)).objects[0].tlvs[0];
  return { Probe, codec, octets, message, read, write: (input) => codec.encode(message(input)) };
}

const colour = enumeration(8, { red: 1, green: 2 });
const words = custom({
  size: { min: 2, max: 6, step: 2 },
  read: (input) => Array.from({ length: input.remaining / 2 }, () => input.u16()),
  write: (output, value) =>
    Array.isArray(value) ? value.forEach((n) => output.u16(n)) : output.bytes(value),
  sample: () => [1, 2],
});
const eitherAddress = {
  flags: flags(8, { up: 0x1 }),
  rest: irregular({
    members: ['address'],
    steeredBy: { field: 'flags', mask: 0x80 },
    read: (input, value, v6) => void (value.address = v6 ? input.ipv6() : input.ipv4()),
    write: (output, { address }) =>
      address.includes(':') ? (output.ipv6(address), 0x80) : output.ipv4(address),
    sample: (random) => ({ address: (random() < 0.5 ? ipv4 : ipv6).sample(random) }),
  }),
};

describe.each([
  ['whole numbers', { a: u8, b: u16, c: u32 }, 'ff 0102 fffffffe', { a: 255, b: 258, c: 4294967294 }],
  [
    'numbers across octets',
    { a: uint(20), b: uint(3), c: uint(9) },
    'fffff 5 01',
    { a: 0xfffff, b: 2, c: 257 },
  ],
  ['a 24-bit number', { a: uint(24) }, '800102', { a: 0x800102 }],
  ['u64', { a: u64 }, 'ffffffff fffffffe', { a: 2n ** 64n - 2n }],
  ['f32', { a: f32, b: f32, c: f32 }, '3fc00000 7f800000 80000000', { a: 1.5, b: Infinity, c: -0 }],
  ['ipv4', { a: ipv4 }, 'c0000201', { a: '192.0.2.1' }],
  ['ipv6', { a: ipv6 }, '20010db8 00000000 00000000 00000001', { a: '2001:db8::1' }],
  ['enumerations', { a: colour, b: colour }, '02 09', { a: 'green', b: 9 }],
  ['text', { a: u8, b: text }, '01 c3a9', { a: 1, b: 'é' }],
  ['bytes', { a: bytes(2), b: bytes() }, '0102 030405', { a: hex('0102'), b: hex('030405') }],
  ['lists', { a: list(u8, 2), b: list(ipv4) }, '0102 c0000201', { a: [1, 2], b: ['192.0.2.1'] }],
  [
    'structs',
    { a: list(struct({ b: colour, c: u64 })) },
    '01 0000000000000005',
    { a: [{ b: 'red', c: 5n }] },
  ],
  ['a custom field', { a: words }, '0001 0002', { a: [1, 2] }],
  [
    'flags',
    { f: flags(32, { top: 0x80000000, mode: { mask: 0x70, field: uint(3) }, low: 0x1 }) },
    '80000050',
    { top: true, mode: 5, low: false },
  ],
  ['flags after a number', { a: uint(20), f: flags(12, { b: 0x800 }) }, '00001 800', { a: 1, b: true }],
  ['clear reserved bits', { r: reserved(16) }, '0000', {}],
  ['set reserved bits', { r: reserved(32) }, '80000001', { r: { unassigned: 0x80000001 } }],
  [
    'counted octets',
    { r: reserved(24), a: countedOctets, tlvs: tlvs({ countsLastPadding: false }) },
    '000000 02 0001',
    { a: [0, 1], tlvs: [] },
  ],
  ['an irregular rest', eitherAddress, '01 c0000201', { up: true, address: '192.0.2.1' }],
  ['a steered rest', eitherAddress, `80 ${'00'.repeat(15)} 01`, { up: false, address: '::1' }],
  [
    'fields named as header parts are',
    { code: u32, length: tlvs() },
    '00000001 0009 0000',
    {
      code: 1,
      length: [{ kind: 'unknown-tlv', type: 9, body: hex('') }],
    },
  ],
])('%s', (_, fields, value, expected) => {
  test('read and write their wire form', () => {
    const { read, write, octets } = probe(fields);
    expect(read(value)).toStrictEqual({ kind: 'probe', ...expected });
    expect(write(expected)).toEqual(octets(value));
  });

  test('survive JSON and the wire with generated values', () => {
    const { Probe, codec, message } = probe(fields);
    const random = seededRandom(7);
    for (const given of [
      message(expected),
      ...Array.from({ length: 10 }, () => codec.sample(Probe, random)),
    ]) {
      expect(codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(given))))).toEqual(given);
      expect(codec.decode(codec.encode(given))).toEqual(given);
    }
  });
});

test.each([
  ['u8', u8, [256, -1, 1.5, NaN, '1', 1n, null, undefined, 2 ** 32]],
  ['u32', u32, [2 ** 32, -1]],
  ['u64', u64, [2n ** 64n, -1n, 1]],
  ['f32', f32, [1e39, '1']],
  ['ipv4', ipv4, ['::1', '1.2.3', 5]],
  ['ipv6', ipv6, ['192.0.2.1', 5]],
  ['enumeration', colour, ['blue', 'constructor', 256]],
  ['text', text, [5, undefined]],
  ['bytes', bytes(2), [hex('01'), hex('010203'), [1, 2], '0102']],
  ['counted list', list(u8, 2), [[1], [1, 2, 3], [1, 256], 'ab']],
  ['list', list(u16), [[65536], new Array(1)]],
  ['list of bytes', list(bytes(2)), [[hex('01')], [hex('01'), hex('020304')]]],
  ['struct', struct({ b: bytes(2), c: bytes(2) }), [null, {}, { b: hex('01'), c: hex('020304') }]],
  ['custom', words, [[], hex('010203'), [65536]]],
  ['reserved', reserved(8), [{ unassigned: 256 }, { unassigned: -1 }, 1]],
])('the encoder refuses what does not fit a %s field, and names the field', (_, field, values) => {
  const { write } = probe({ a: field });
  for (const a of values) {
    expect(thrownBy(() => write({ a }))).toMatchObject({
      code: 'bad-value',
      path: 'Job/task[0]/probe[0]/a',
      offset: 16,
    });
  }
});

test('the encoder refuses a flag that is not a boolean, and a named bit given as unassigned', () => {
  const { write } = probe({ f: flags(8, { on: 0x1, mode: { mask: 0x6, field: uint(2) } }) });
  expect(thrownBy(() => write({ on: 'no' })).path).toMatch(/\/on$/);
  expect(thrownBy(() => write({ mode: 4 })).path).toMatch(/\/mode$/);
  expect(thrownBy(() => write({ f: { unassigned: 1 } })).path).toMatch(/\/f$/);
});

test('the encoder refuses a value beyond the maximum of its field', () => {
  expect(thrownBy(() => probe({ a: words }).write({ a: [1, 2, 3, 4] })).code).toBe('too-long');
});

test.each([
  [{ a: u32 }, '000000', 'length 3, which must be 4'],
  [{ a: u32 }, '00000000 00', 'length 5, which must be 4'],
  [{ a: u16, b: text }, '00', 'at least 2'],
  [{ a: list(u32) }, '000000', 'a multiple of 4'],
  [{ a: words }, '000000', '2 plus a multiple of 2'],
  [{ a: words }, '0000 0000 0000 0000', 'at most 6'],
  [{ r: reserved(24), a: countedOctets, tlvs: tlvs() }, '000000 05 00010203', 'the items that it counts'],
  [eitherAddress, '80 c0000201', 'needs 16 octets, but 4 are left'],
  [eitherAddress, '00 c0000201 00', '1 octets are left over'],
])('a value of the wrong size is an error that states the rule (%#)', (fields, value, rule) => {
  const error = thrownBy(() => probe(fields).read(value));
  expect(error).toMatchObject({ code: 'wrong-size', damage: 'element', offset: 12 });
  expect(error.message).toContain(rule);
});

test.each([
  [new TypeError('a bug'), 'bad-value'],
  [new PcepError(Declined, 'odd'), 'declined'],
])('a reader that throws %s costs only its element', (thrown, code) => {
  const read = () => {
    throw thrown;
  };
  const { codec } = probe({ a: custom({ ...bytes(), read }) });
  const input = wire.job(wire.task(wire.tlv(99, '01'), wire.tlv(2, '00000005')));
  const error = thrownBy(() => codec.decode(input));
  expect(error).toMatchObject({ code, reason: thrown.message, path: 'Job/task[0]/probe[0]' });
  expect(error.partial.objects[0].tlvs.map(({ kind }) => kind)).toEqual(['unknown-tlv', 'weight']);
  expect(codec.encode(error.partial)).toEqual(input);
});

test('a constructor fills in defaults, clear flags and empty lists', () => {
  const mode = { mask: 0x6, field: withDefault(uint(2), 3) };
  const { Probe } = probe({ a: withDefault(u16, 9), f: flags(16, { on: 0x1, mode }), tlvs: tlvs() });
  expect(Probe()).toStrictEqual({ kind: 'probe', a: 9, on: false, mode: 3, tlvs: [] });
});

test('a constructor refuses a field that the element lacks', () => {
  expect(() => probe({ a: u8 }).Probe({ b: 1 })).toThrow('probe has no field "b"; it has a');
});
