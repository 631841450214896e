import { expect, test } from 'vitest';
import { Box, codec, Item, Job, JOB, Label, pcErr, Task, thrownBy } from '../support.js';

test('the printed form is a tree with set flags by name', () => {
  expect(codec.format(codec.decode(JOB)).split('\n')).toEqual([
    'Job',
    '  ticket mandatory id=7',
    '    label text=abc',
    '  task urgent',
    '    box',
    '      item data=ff',
    '      inner-box',
    '        item data=beef',
    '    weight grams=1000',
    '  route',
    '    hop address=192.0.2.1 prefixLength=32',
    '    hop loose address=198.51.100.0 prefixLength=24',
    '  vendor ignored',
    '    acme',
    '      colour colour=100',
  ]);
});

test('a printed error has its meaning beside its numbers', () => {
  expect(codec.format(codec.decode(pcErr(252, 1)))).toBe('PCErr\n  pcep-error type=252 value=1 (no ticket)');
});

test.each([
  ['a\n  forged', '"a\\n  forged"'],
  ['a\n', '"a\\n"'],
  ['\x1b]0;x\x07\x9b\u202e', '"\\u001b]0;x\\u0007\\u009b\\u202e"'],
  ['', '""'],
])("a peer's text %j is printed on one line, quoted and escaped", (text, shown) => {
  expect(codec.format(Label({ text }))).toBe(`label text=${shown}`);
});

test('the JSON form has octets in hex', () => {
  expect(codec.toJson(Box({ tlvs: [Item({ data: Uint8Array.of(1, 255) })] }))).toStrictEqual({
    kind: 'box',
    tlvs: [{ kind: 'item', data: '01ff' }],
  });
});

test('JSON may leave out flags and lists', () => {
  expect(codec.fromJson({ kind: 'Job', objects: [{ kind: 'task' }] })).toStrictEqual(
    Job({ objects: [Task()] }),
  );
});

test.each([
  ['null', 'bad-value', ''],
  ['{"kind":"constructor"}', 'misplaced', ''],
  ['{"kind":"Job","objects":{}}', 'bad-value', 'Job/objects'],
  ['{"kind":"Job","objects":[{"kind":"task","urgnet":true}]}', 'bad-value', 'Job/task[0]'],
  ['{"kind":"Job","__proto__":{"objects":[]}}', 'bad-value', 'Job'],
  [
    '{"kind":"Job","objects":[{"kind":"unknown-object","body":"0g"}]}',
    'bad-value',
    'Job/unknown-object[0]/body',
  ],
])('the JSON %s is refused with its place', (json, code, path) => {
  expect(thrownBy(() => codec.fromJson(JSON.parse(json)))).toMatchObject({ code, path });
});
