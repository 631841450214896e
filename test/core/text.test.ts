import { fromHex, printable, quote, toHex } from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { expect, test, vi } from 'vitest';
import { codec, Job, Label, Task, thrownBy, wire } from './support.js';

const labelled = (octets) => wire.job(wire.task(wire.tlv(1, octets)));

test.each([
  ['nothing', '', ''],
  ['a zero octet', '61 00', 'a\0'],
  ['long ASCII', '61'.repeat(65), 'a'.repeat(65)],
  ['two, three and four octets', 'c3a9 e282ac f09f9880', 'é€😀'],
  ['a byte order mark', 'efbbbf 61', '\ufeffa'],
  ['Latin-1', '63 e9 64', 'c\udce9d'],
  ['a cut sequence', 'c3a9 e282', 'é\udce2\udc82'],
  ['overlong forms', 'c080 e08080 f0808080', '\udcc0\udc80\udce0\udc80\udc80\udcf0\udc80\udc80\udc80'],
  ['an encoded surrogate', 'edb280', '\udced\udcb2\udc80'],
  ['a code beyond Unicode', 'f4908080', '\udcf4\udc90\udc80\udc80'],
  ['valid sequences beside a stray octet', 'ff efbfbd f09f9880 f48fbfbf', '\udcff\ufffd😀\u{10ffff}'],
])('text keeps %s', (_, octets, text) => {
  const message = codec.decode(labelled(octets));
  expect(message.objects[0].tlvs[0].text).toBe(text);
  expect(codec.encode(message)).toEqual(labelled(octets));
});

test('a flood of invalid sequences does not cost a failed decoding each', () => {
  const decode = vi.spyOn(TextDecoder.prototype, 'decode');
  codec.decode(labelled('c080'.repeat(1000)));
  const calls = decode.mock.calls.length;
  decode.mockRestore();
  expect(calls).toBeLessThan(5);
});

test('a lone surrogate that stands for no octet is refused', () => {
  const message = Job({ objects: [Task({ tlvs: [Label({ text: '\ud800' })] })] });
  expect(thrownBy(() => codec.encode(message)).code).toBe('bad-value');
});

test('printable escapes what could drive a terminal or reorder a line', () => {
  expect(printable('é\x1b[2J\n\x9b\u202e\u2028\u{e0001}')).toBe(
    'é\\u001b[2J\\u000a\\u009b\\u202e\\u2028\\udb40\\udc01',
  );
});

test('quote shows any value, and shortens a long one', () => {
  expect(['a"', 1n, undefined, null, { n: 2n }].map(quote)).toEqual([
    '"a\\""',
    '1',
    'undefined',
    'null',
    '{"n":"2"}',
  ]);
  expect(quote('x'.repeat(1000))).toHaveLength(303);
});

test('hex is written in lower case and read in either', () => {
  expect(toHex(Uint8Array.of(0, 10, 255))).toBe('000aff');
  expect(fromHex('000aFF')).toEqual(hex('00 0a ff'));
  expect(['0', '0g', '0x00', '00 00 '].map(fromHex)).toEqual([undefined, undefined, undefined, undefined]);
});
