import {
  createCodec,
  definePlugin,
  defineError,
  defineTlv,
  ErrorObject,
  Open,
  PCErr,
  u32,
  UnknownObject,
} from 'pcepkit';
import { iana, ianaName } from 'pcepkit/iana';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { connectPair, hex, settle } from 'pcepkit/testing';
import { vendor } from 'pcepkit/vendor';
import { describe, expect, onTestFinished, test } from 'vitest';
import { messageHex } from '../paths/support.js';
import { policies } from '../vendor/support.js';

const bare = createCodec([iana]);
const loaded = createCodec([setupTypes, paths, stateful, vendor, policies, iana]);

/** The remark on each line after the message's own. */
function remarks(codec, objects) {
  const lines = codec.format(codec.decode(hex(messageHex(5, objects)))).split('\n');
  return lines.slice(1).map((line) => / \((.*)\)$/.exec(line)?.[1]);
}

describe('with no other plugin', () => {
  test('a message is named', () => {
    expect(bare.format(bare.decode(hex('200d0004')))).toBe('unknown-message type=13 (StartTLS)');
  });

  test.each([
    ['an object and its type', '2c 20 0004', ['CCI: Native IP']],
    ['a class alone, if its type is not registered', '05 50 0008 00000000', ['BANDWIDTH']],
    ['a range', 'fa 10 0004', ['Experimental Use']],
    ['nothing that is not registered', '64 10 0004', [undefined]],
    [
      'flags and a field among them',
      '20 10 0008 00001 121',
      ['LSP; P2MP; Delegate; Operational (3 bits) = 2'],
    ],
    ['a value', '28 10 0010 0000 0000 0006 0001 c0000201', ['ASSOCIATION: IPv4; SR Policy Association']],
    ['no value in a body that is too short', '28 10 0008 0000 0001', ['ASSOCIATION: IPv4; R (Removal)']],
    ['an error', '0d 10 0008 0000 1f01', ['PCECC failure: Label out of range']],
    ['an error by its type alone', '0d 10 0008 0000 1fee', ['PCECC failure']],
    ['a declared error in its own words', '0d 10 0008 0000 0301', ['unknown object class']],
    ['a notification', '0c 10 0008 0000 0201', ['PCE Congestion: congested']],
    [
      'a counted list',
      '01 10 001c 201e7800  0022 0010 00000002 0103 0000  001a 0004 0000000a',
      [undefined, 'PATH-SETUP-TYPE-CAPABILITY; Segment Routing; SRv6'],
    ],
    [
      'a list, with a number for what has no name',
      '01 10 0010 201e7800  0023 0004 0002 ffe1',
      [undefined, 'ASSOC-Type-List; Disjoint Association; 65505'],
    ],
  ])('it names %s', (_, objects, expected) => expect(remarks(bare, objects)).toEqual(expected));

  test('a long list is cut short', () => {
    const [, remark] = remarks(bare, `01 10 019c 201e7800  0023 0190 ${'0007'.repeat(200)}`);
    expect(remark).toBe(`ASSOC-Type-List; ${'VN Association; '.repeat(16)}...`);
  });
});

describe('beside other plugins', () => {
  test.each([
    ['only the flags that they do not', '02 10 000c 00001021 00000001', ['P2MP (N-bit)']],
    [
      'only the values that they do not',
      '06 10 000c 0000 00 14 00000000  06 10 000c 0000 00 01 00000000',
      ['Domain Count metric', undefined],
    ],
    [
      'a sub-TLV from its own registry',
      '01 10 001c 201e7800  0022 0010 00000001 02000000  0001 0004 00000001',
      [undefined, 'PCECC', 'PCECC-CAPABILITY; Label'],
    ],
    [
      'a subobject by the object that it is in',
      '07 10 000c a8 08 0002 00000000  0a 10 000c 0a 08 0000 00000000',
      [undefined, 'SRv6 segment; absent; NAI is absent (F)', undefined, 'Label'],
    ],
    [
      'no RRO subobject whose type merely ends in the same bits',
      '08 10 000c a8 08 0000 00000000',
      [undefined, undefined],
    ],
    ["no sub-TLV of a vendor's", '22 10 000c 00000009 0011 0000', [undefined, undefined, undefined]],
  ])('it names %s', (_, objects, expected) => expect(remarks(loaded, objects)).toEqual(expected));

  test('bits that steer an irregular layout get no remark', () => {
    const codec = createCodec([setupTypes, paths, srMpls, iana]);
    expect(remarks(codec, '07 10 0010  24 0c 1001 03e89000 c0000209')).toEqual([undefined, undefined]);
  });
});

test("a peer's error is put into words and keeps its code", async () => {
  const { pce, pccSession, close } = await connectPair({ plugins: [iana] });
  onTestFinished(close);
  const errors = [];
  pce.on('error', (error) => errors.push(error));
  pccSession.send(PCErr({ objects: [ErrorObject({ type: 32, value: 1 })] }));
  await settle();
  expect(errors).toMatchObject([{ code: 'peer-error', numbers: { type: 32, value: 1 } }]);
  expect(errors[0].message).toMatch(/^Binding label\/SID failure: Invalid SID: PCErr 32\/1/);
});

test('a plugin may declare an error that has a registered name', () => {
  const Mine = defineError('mine', { type: 32, value: 1, text: 'my words' });
  const codec = createCodec([iana, definePlugin({ name: 'mine', codecs: [Mine] })]);
  expect(codec.describe(ErrorObject({ type: 32, value: 1 }))).toBe('my words');
});

test('an element is known by its number on the wire, not by its declared one', () => {
  const Moved = defineTlv('moved', { type: 28, in: [Open], fields: { u32 } });
  const plugins = [iana, definePlugin({ name: 'moved', codecs: [Moved] })];
  expect(createCodec(plugins).describe(Moved({ u32: 3 }))).toBe('SRv6');
  expect(createCodec(plugins, { codePoints: { moved: 65530 } }).describe(Moved({ u32: 3 }))).toBeUndefined();
});

test('the first plugin with a name is heard, and its text is made printable', () => {
  const element = ({ codePoint }) => (codePoint[0] === 250 ? 'ours\u001b' : undefined);
  const codec = createCodec([definePlugin({ name: 'ours', names: { element } }), iana]);
  const names = [250, 251].map((number) => codec.describe(UnknownObject({ class: number, type: 1 })));
  expect(names).toEqual(['ours\\u001b', 'Experimental Use']);
});

test('ianaName looks up any registry, and refuses one that does not exist', () => {
  expect(ianaName('flowspec-object-flag-field', 7)).toBe('Remove (R bit)');
  expect(ianaName('metric-object-t-field', 200)).toBe('User-defined metric');
  expect(ianaName('pcep-messages', 99)).toBeUndefined();
  expect(() => ianaName('toString', 1)).toThrow('there is no registry "toString"');
});
