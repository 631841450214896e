import {
  bytes,
  countedOctets,
  custom,
  defineFlag,
  defineMessage,
  defineObject,
  defineSubobject,
  defineTlv,
  defineVendorBody,
  find,
  findAll,
  flags,
  hasFlag,
  irregular,
  is,
  list,
  subobjects,
  text,
  tlvs,
  u16,
  u32,
  u8,
  uint,
  UnknownTlv,
  withFlag,
} from 'pcepkit';
import { hex, seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import {
  Acme,
  Box,
  codec,
  codecWith,
  Colour,
  Hop,
  InnerBox,
  Item,
  Job,
  JOB,
  Label,
  Route,
  Task,
  thrownBy,
  Ticket,
  Vendor,
  Weight,
  wire,
} from '../support.js';

const job = Job({
  objects: [
    Ticket({ id: 7, mandatory: true, tlvs: [Label({ text: 'abc' })] }),
    Task({
      urgent: true,
      tlvs: [
        Box({ tlvs: [Item({ data: hex('ff') }), InnerBox({ tlvs: [Item({ data: hex('beef') })] })] }),
        Weight({ grams: 1000 }),
      ],
    }),
    Route({
      subobjects: [
        Hop({ address: '192.0.2.1', prefixLength: 32 }),
        Hop({ address: '198.51.100.0', prefixLength: 24, loose: true }),
      ],
    }),
    Vendor({ ignored: true, body: Acme({ tlvs: [Colour({ colour: 100 })] }) }),
  ],
});
const kinds = (elements) => elements.map(({ kind }) => kind);

test('messages, objects, TLVs, sub-TLVs, subobjects and vendor bodies are read and written', () => {
  expect(codec.decode(JOB)).toStrictEqual(job);
  expect(codec.encode(job)).toEqual(JOB);
});

test('find, findAll and is select children by their declaration', () => {
  expect(find(job, Task)).toBe(job.objects[1]);
  expect(find(find(job, Task), Weight).grams).toBe(1000);
  expect(find(find(job, Route), Hop).address).toBe('192.0.2.1');
  expect(findAll(find(job, Route).subobjects, Hop)).toHaveLength(2);
  expect([find(job, Label), find(undefined, Label), findAll(undefined, Label)]).toEqual([
    undefined,
    undefined,
    [],
  ]);
  expect([is(job, Job), is(job, Task), is(undefined, Job)]).toEqual([true, false, false]);
});

test('a TLV in "any" stands in every object but in no TLV', () => {
  const Note = defineTlv('note', { type: 9, in: 'any', fields: {} });
  const note = wire.tlv(9);
  const { objects } = codecWith(Note).decode(
    wire.job(wire.ticket(1, note), wire.task(note, wire.tlv(3, note))),
  );
  expect(kinds([objects[0].tlvs[0], objects[1].tlvs[0], objects[1].tlvs[1].tlvs[0]])).toEqual([
    'note',
    'note',
    'unknown-tlv',
  ]);
});

test('a new parent can accept some TLVs of an earlier plugin, or share its whole number space', () => {
  const Picky = defineObject('picky', { class: 210, type: 1, fields: { tlvs: tlvs({ accepts: [Weight] }) } });
  const Twin = defineObject('twin', { class: 210, type: 2, fields: { tlvs: tlvs({ like: Task }) } });
  const inside = [wire.tlv(1, '61'), wire.tlv(2, '00000001')];
  const input = wire.job(wire.object(0xd210, ...inside), wire.object(0xd220, ...inside));
  expect(
    codecWith(Picky, Twin)
      .decode(input)
      .objects.map((object) => kinds(object.tlvs)),
  ).toEqual([
    ['unknown-tlv', 'weight'],
    ['label', 'weight'],
  ]);
});

test('a route with no first bit has 8-bit types, which win over the two forms of an accepted hop', () => {
  const Trail = defineObject('trail', {
    class: 210,
    type: 1,
    fields: { subobjects: subobjects({ accepts: [Hop] }) },
  });
  const Mark = defineSubobject('mark', { type: 129, in: [Trail], fields: { n: u16 } });
  const input = wire.job(wire.object(0xd210, '81 04 0005', '01 08 c0000201 20 00'));
  expect(kinds(codecWith(Trail, Mark).decode(input).objects[0].subobjects)).toEqual(['mark', 'hop']);
});

test("a parent may leave its last TLV's padding out of its length (RFC 8408 §3)", () => {
  const Tight = defineTlv('tight', {
    type: 9,
    in: [Task],
    fields: { tlvs: tlvs({ like: Box, countsLastPadding: false }) },
  });
  const input = wire.job(wire.task('0009 0005  0001 0001 ff 000000', wire.tlv(1, '61')));
  const message = codecWith(Tight).decode(input);
  expect(kinds(message.objects[0].tlvs)).toEqual(['tight', 'label']);
  expect(codecWith(Tight).encode(message)).toEqual(input);
});

test('the largest enterprise number selects its body', () => {
  const Last = defineVendorBody('last', { enterprise: 0xffffffff, in: [Vendor], fields: {} });
  const input = wire.job(wire.object(0xcb10, 'ffffffff'));
  expect(codecWith(Last).decode(input).objects[0].body).toEqual(Last());
  expect(codecWith(Last).encode(Job({ objects: [Vendor({ body: Last() })] }))).toEqual(input);
});

test("a flag added to another plugin's field is named, and the other bits are kept", () => {
  const Fragile = defineFlag('fragile', { in: [Task], mask: 0x80000000 });
  const extended = codecWith(Fragile);
  const input = wire.job(wire.object(0xc910, '80000005'));
  const [task] = extended.decode(input).objects;
  expect(task).toMatchObject({ urgent: true, flags: { fragile: true, unassigned: 4 } });
  expect([hasFlag(task, Fragile), hasFlag(Task(), Fragile)]).toEqual([true, false]);
  const message = Job({ objects: [withFlag(Task({ urgent: true, flags: { unassigned: 4 } }), Fragile)] });
  expect(extended.encode(message)).toEqual(input);
  expect(thrownBy(() => codec.encode(message)).code).toBe('misplaced');
});

test('generated values of an element that must fill whole words do so', () => {
  const Blob = defineObject('blob', { class: 210, type: 1, fields: { data: bytes() } });
  const Name = defineSubobject('name', { type: 9, in: [Route], fields: { text } });
  const Raw = defineVendorBody('raw', { enterprise: 1, in: [Vendor], fields: { data: list(u8) } });
  const extended = codecWith(Blob, Name, Raw);
  const random = seededRandom(3);
  for (const definition of Array(10).fill([Blob, Name, Raw]).flat()) {
    const message = extended.sample(definition, random);
    expect(extended.decode(extended.encode(message))).toEqual(message);
  }
});

test('an element with no place in any message has no sample', () => {
  const Stray = defineTlv('stray', { type: 9, in: [], fields: {} });
  expect(thrownBy(() => codecWith(Stray).sample(Stray)).code).toBe('misplaced');
});

const tlvOf = (fields) => () => defineTlv('bad', { type: 9, in: [Task], fields });
const steered = (steeredBy) =>
  irregular({ members: [], steeredBy, read() {}, write() {}, sample: () => ({}) });

test.each([
  ['has no name', () => defineMessage('', { type: 9 })],
  ['has no parents', () => defineTlv('bad', { type: 9, fields: {} })],
  ['has no parents, as a subobject', () => defineSubobject('bad', { type: 9, fields: {} })],
  ['names a parent that holds no TLVs', () => defineTlv('bad', { type: 9, in: [Route], fields: {} })],
  ['names an undefined parent', () => defineSubobject('bad', { type: 9, in: [undefined], fields: {} })],
  [
    'has parents that differ in their first bit',
    () => {
      const Trail = defineObject('trail', { class: 210, type: 1, fields: { subobjects: subobjects() } });
      defineSubobject('bad', { type: 9, in: [Route, Trail], fields: { n: u16 } });
    },
  ],
  ['leaves an object short of a word', () => defineObject('bad', { class: 9, type: 1, fields: { a: u8 } })],
  ['has a number of 33 bits', () => uint(33)],
  ['has overlapping flags', () => flags(8, { a: 1, b: 1 })],
  ['has a flag outside its field', () => flags(8, { a: 0x100 })],
  ['has a flag of two bits', () => flags(8, { a: 3 })],
  ['has a list of items with no fixed size', () => list(text)],
  ['has something that is not a field', tlvOf({ a: 5 })],
  ['ends inside an octet', tlvOf({ a: uint(4) })],
  ['starts octets inside an octet', tlvOf({ a: uint(4), b: bytes(1) })],
  ['runs over 32 bits', tlvOf({ a: uint(4), b: u32, c: uint(4) })],
  ['has a field after the rest', tlvOf({ a: text, b: u8 })],
  ['has counted octets with no TLVs', tlvOf({ a: countedOctets })],
  ['uses a name twice', tlvOf({ a: u8, f: flags(8, { a: 1 }) })],
  ['has a field named "kind"', tlvOf({ kind: u8 })],
  ['has a field named by a number', tlvOf({ b: u8, 1: u8 })],
  ['has a field named "__proto__"', tlvOf({ ['__proto__']: u8 })],
  ['has a name that every object inherits', tlvOf({ constructor: flags(8, {}) })],
  ['has a size of 0', tlvOf({ a: bytes(0), b: bytes(0) })],
  ['has a fractional size', tlvOf({ a: bytes(1.5), b: bytes(0.5) })],
  ['has a step of 0', tlvOf({ a: custom({ size: { step: 0 } }) })],
  ['has a minimum above its maximum', tlvOf({ a: custom({ size: { min: 8, max: 4 } }) })],
  ['is steered by a field that is not flags', tlvOf({ a: u8, b: steered({ field: 'a', mask: 1 }) })],
  ['has code for a mask', tlvOf({ a: flags(8, {}), b: steered({ field: 'a', mask: 'process.pid' }) })],
  ['has code for a width', tlvOf({ a: { ...u8, bits: '8(process.pid)' } })],
  ['names a flag "unassigned"', () => codecWith(defineFlag('unassigned', { in: [Task], mask: 2 }))],
  ['names a flag "__proto__"', () => codecWith(defineFlag('__proto__', { in: [Task], mask: 2 }))],
  [
    'accepts a subobject among TLVs',
    () => codecWith(defineTlv('bad', { type: 9, in: [Task], fields: { tlvs: tlvs({ accepts: [Hop] }) } })),
  ],
  [
    'shares the number space of subobjects for TLVs',
    () => codecWith(defineTlv('bad', { type: 9, in: [Task], fields: { tlvs: tlvs({ like: Route }) } })),
  ],
])('a declaration is refused if it %s', (_, declare) => {
  expect(thrownBy(declare).code).toBe('bad-declaration');
});

test.each(['"; throw 1; "', '`${1()}`', '*/ \\', 'a\n\u2028b', '$0', 'value', 'toString '])(
  'the name %j is data, never code',
  (name) => {
    const fields = {
      [name]: u8,
      [`${name}f`]: flags(8, { [`${name}m`]: 1 }),
      [`${name}b`]: bytes(2),
      [`${name}t`]: tlvs(),
    };
    const Odd = defineTlv(name, { type: 9, in: [Task], fields });
    const extended = codecWith(Odd, defineFlag(`${name}!`, { in: [Odd], field: `${name}f`, mask: 2 }));
    const input = wire.job(wire.task(wire.tlv(9, '07 03 beef', wire.tlv(5))));
    const message = extended.decode(input);
    expect(message.objects[0].tlvs[0]).toEqual({
      kind: name,
      [name]: 7,
      [`${name}m`]: true,
      [`${name}f`]: { [`${name}!`]: true },
      [`${name}b`]: hex('beef'),
      [`${name}t`]: [UnknownTlv({ type: 5 })],
    });
    expect(extended.encode(message)).toEqual(input);
  },
);
