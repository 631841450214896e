import {
  createCodec,
  defineError,
  defineFlag,
  defineMessage,
  defineObject,
  definePlugin,
  defineSubobject,
  defineTlv,
  defineVendorBody,
  tlvs,
  u16,
} from 'pcepkit';
import { seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import {
  codec,
  codecWith,
  extension,
  Job,
  jobs,
  Label,
  Route,
  Task,
  thrownBy,
  Vendor,
  wire,
} from '../support.js';

test.each([
  ['name', defineMessage('Job', { type: 9 }), 'Job'],
  ['message type', defineMessage('new', { type: 200 }), 'Job'],
  ['object type', defineObject('new', { class: 201, type: 1, fields: {} }), 'task'],
  ['TLV type', defineTlv('new', { type: 2, in: [Task], fields: {} }), 'weight'],
  ['TLV type anywhere', defineTlv('new', { type: 2, in: 'any', fields: {} }), 'weight'],
  ['subobject type', defineSubobject('new', { type: 1, in: [Route], fields: { a: u16 } }), 'hop'],
  ['enterprise', defineVendorBody('new', { enterprise: 32473, in: [Vendor], fields: {} }), 'acme'],
  ['flag bit', defineFlag('new', { in: [Task], mask: 1 }), 'task'],
  ['error', defineError('new', { type: 252, value: 1, text: '' }), 'no-ticket'],
])('a second use of one %s is refused, naming both parties', (_, declaration, holder) => {
  const { code, message } = thrownBy(() => codecWith(declaration));
  expect(code).toBe('clash');
  for (const name of ['jobs', 'extra', holder, declaration.kind]) expect(message).toContain(`"${name}"`);
});

test('two plugins cannot add the same flag bit', () => {
  const adding = (name) =>
    definePlugin({ name, codecs: [defineFlag(`${name}-flag`, { in: [Task], mask: 2 })] });
  expect(() => createCodec([jobs, adding('a'), adding('b')])).toThrow(
    /"a-flag" of plugin "a" and "b-flag" of plugin "b"/,
  );
});

test("a plugin's declarations reach no codec that did not load it", () => {
  const input = wire.job(wire.task(wire.tlv(9)));
  const kindIn = (some) => some.decode(input).objects[0].tlvs[0].kind;
  expect(kindIn(codecWith(defineTlv('new', { type: 9, in: [Task], fields: {} })))).toBe('new');
  expect(kindIn(createCodec([jobs]))).toBe('unknown-tlv');
});

test('equal plugins and code points share one compiled codec', () => {
  expect(createCodec([jobs])).toBe(codec);
  expect(createCodec([jobs], { codePoints: { label: 9 } })).not.toBe(codec);
});

test('code points move messages, objects, TLVs and flags, and free their old numbers', () => {
  const plugins = [
    jobs({ codePoints: { Job: 77, label: 8 } }),
    extension([defineFlag('fragile', { in: [Task], mask: 2 })]),
  ];
  const moved = createCodec(plugins, { codePoints: { task: [99, 15], label: 9, fragile: 0x10 } });
  const input = wire.message(77, wire.object(0x63f0, '00000010', wire.tlv(9, '61')));
  const message = Job({ objects: [Task({ flags: { fragile: true }, tlvs: [Label({ text: 'a' })] })] });
  expect(moved.decode(input)).toEqual(message);
  expect(moved.encode(message)).toEqual(input);
  expect(moved.decode(wire.job()).kind).toBe('unknown-message');
});

test.each([
  [{ lable: 9 }, 'bad-option'],
  [{ label: 2 }, 'clash'],
  [{ label: 65536 }, 'bad-declaration'],
  [{ label: '9' }, 'bad-declaration'],
  [{ hop: 128 }, 'bad-declaration'],
  [{ task: 9 }, 'bad-declaration'],
  [{ task: [9, 16] }, 'bad-declaration'],
  [{ declined: [256, 1] }, 'bad-declaration'],
])('the code points %j are refused', (codePoints, code) => {
  expect(thrownBy(() => createCodec([jobs], { codePoints })).code).toBe(code);
});

test('a parent that is not loaded is passed over, but a shared number space must be loaded', () => {
  const alone = (declaration) => createCodec([definePlugin({ name: 'alone', codecs: [declaration] })]);
  expect(() => alone(Label)).not.toThrow();
  const Twin = defineObject('twin', { class: 210, type: 1, fields: { tlvs: tlvs({ like: Task }) } });
  expect(() => alone(Twin)).toThrow('"twin" of plugin "alone" needs the children of "task"');
});

test('hundreds of scattered types in one place are all told apart', () => {
  const random = seededRandom(5);
  const types = [...new Set(Array.from({ length: 300 }, () => 10 + Math.floor(random() * 65000)))];
  const crowded = codecWith(...types.map((type) => defineTlv(`t${type}`, { type, in: [Task], fields: {} })));
  const [task] = crowded.decode(wire.job(wire.task(...[...types, 0].map((type) => wire.tlv(type))))).objects;
  expect(task.tlvs.map(({ kind }) => kind)).toEqual([...types.map((type) => `t${type}`), 'unknown-tlv']);
});
