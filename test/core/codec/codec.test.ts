import {
  bytes,
  custom,
  defineObject,
  Keepalive,
  OpaqueBody,
  UnknownMessage,
  UnknownObject,
  UnknownSubobject,
  UnknownTlv,
  UnknownVendorBody,
} from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import {
  Box,
  codec,
  codecWith,
  Hop,
  Item,
  Job,
  JOB,
  join,
  KEEPALIVE,
  Label,
  Route,
  Task,
  thrownBy,
  Ticket,
  Vendor,
  Weight,
  wire,
} from '../support.js';

test('unknown objects, TLVs, subobjects, bodies and bits are kept, and what follows them is read', () => {
  const input = hex(`
    35 c8 0048                    # Job, with header flags 0x15
    63 7e 0008 01020304           # class 99, type 7, both reserved bits and P
    c9 10 0018 00000100           # task with an unassigned flag
      ffff 0003 aabbcc 00         #   unknown TLV
      0001 0001 61 000000         #   label
    ca 10 0010                    # route
      ff 04 dead                  #   unknown loose subobject
      01 08 c0000201 20 00        #   hop
    cb 10 000c 00000009 0a0b0c0d  # another enterprise
    c8 10 0008 00000001           # ticket
  `);
  const message = codec.decode(input);
  expect(message).toEqual(
    Job({
      header: { unassigned: 0x15 },
      objects: [
        UnknownObject({
          class: 99,
          type: 7,
          mandatory: true,
          header: { unassigned: 0xc },
          body: hex('01020304'),
        }),
        Task({
          flags: { unassigned: 0x100 },
          tlvs: [UnknownTlv({ type: 65535, body: hex('aabbcc') }), Label({ text: 'a' })],
        }),
        Route({
          subobjects: [
            UnknownSubobject({ type: 127, topBit: true, body: hex('dead') }),
            Hop({ address: '192.0.2.1', prefixLength: 32 }),
          ],
        }),
        Vendor({ body: UnknownVendorBody({ enterprise: 9, body: hex('0a0b0c0d') }) }),
        Ticket({ id: 1 }),
      ],
    }),
  );
  expect(codec.encode(message)).toEqual(input);
});

test.each([
  ['objects', 'c8100008 00000001', [Ticket({ id: 1 })]],
  ['no objects', 'ffffffff', [OpaqueBody({ body: hex('ffffffff') })]],
  ['an object of the wrong size', 'c8100004', [OpaqueBody({ body: hex('c8100004') })]],
])('an unknown message that holds %s is kept, and the next one is read', (_, body, objects) => {
  const input = join(wire.message(0, body), KEEPALIVE);
  const messages = codec.decodeAll(input);
  expect(messages).toEqual([UnknownMessage({ type: 0, objects }), Keepalive()]);
  expect(codec.encodeAll(messages)).toEqual(input);
});

test('an unknown message is not malformed because a reader rejects what looks like its object', () => {
  const strict = custom({ ...bytes(), read: (input) => input.bytes(8) });
  const extended = codecWith(defineObject('strict', { class: 210, type: 1, fields: { strict } }));
  const input = wire.message(99, wire.object(0xd210, '00000000'));
  expect(extended.encode(extended.decode(input))).toEqual(input);
});

test('padding is ignored on input and zero on output', () => {
  const padded = (padding) => wire.job(wire.task(`0001 0001 61 ${padding}`));
  expect(codec.encode(codec.decode(padded('ffffff')))).toEqual(padded('000000'));
});

test('a decoded value shares no memory with its input or with later decoding', () => {
  const input = Buffer.from(wire.job(wire.task(wire.tlv(9, '01020304'))));
  const [{ body }] = codec.decode(input).objects[0].tlvs;
  input.fill(0);
  codec.decode(JOB);
  expect(body).toEqual(hex('01020304'));
  expect(body.buffer.byteLength).toBe(4);
});

test('encoded octets are not changed by later encoding', () => {
  const results = [codec.encode(Keepalive()), codec.encodeAll([Keepalive()])];
  codec.encodeAll([codec.decode(JOB)]);
  expect(results).toEqual([hex(KEEPALIVE), hex(KEEPALIVE)]);
});

test('decode takes exactly one message, and decodeAll any number', () => {
  expect(() => codec.decode(join(JOB, JOB))).toThrow('expected one message, got 2');
  expect(() => codec.decode(hex(''))).toThrow('got 0');
  expect(codec.decodeAll(hex(''))).toEqual([]);
});

const inTask = (...tlvs) => Job({ objects: [Task({ tlvs })] });
const inRoute = (body) => Job({ objects: [Route({ subobjects: [UnknownSubobject({ type: 9, body })] })] });

test.each([
  [
    'a TLV outside its parent',
    inTask(Box({ tlvs: [Weight({ grams: 1 })] })),
    'misplaced',
    'Job/task[0]/box[0]/weight[0]',
  ],
  ['an undeclared kind', inTask({ kind: 'nothing' }), 'misplaced', 'Job/task[0]/nothing[0]'],
  ['a child that is no element', inTask(null), 'bad-value', 'Job/task[0]/undefined[0]'],
  ['children that are no array', Job({ objects: 5 }), 'bad-value', 'Job/objects'],
  ['an object in place of a message', Task(), 'misplaced', 'task'],
  ['a missing vendor body', Job({ objects: [Vendor({})] }), 'bad-value', 'Job/vendor[0]/undefined[0]'],
  [
    'an object of 5 octets',
    Job({ objects: [UnknownObject({ class: 9, type: 1, body: hex('01') })] }),
    'bad-value',
    'Job/unknown-object[0]/body',
  ],
  ['a subobject of 3 octets', inRoute(hex('01')), 'bad-value', 'Job/route[0]/unknown-subobject[0]/body'],
  [
    'a subobject of 256 octets',
    inRoute(new Uint8Array(254)),
    'too-long',
    'Job/route[0]/unknown-subobject[0]/body',
  ],
  [
    'a message of 65,533 octets',
    inTask(Box({ tlvs: [Item({ data: new Uint8Array(65513) })] })),
    'too-long',
    'Job/task[0]/box[0]/item[0]/data',
  ],
])('the encoder refuses %s, and works afterwards', (_, message, code, path) => {
  expect(thrownBy(() => codec.encode(message))).toMatchObject({ code, path });
  expect(codec.encode(codec.decode(JOB))).toEqual(JOB);
});
