import {
  bytes,
  createCodec,
  custom,
  defineError,
  defineFlag,
  defineGroup,
  defineMessage,
  defineObject,
  definePlugin,
  defineSubobject,
  defineTlv,
  defineVendorBody,
  extendGroup,
  irregular,
  one,
  Open,
  tlvs,
  u16,
  u32,
  u64,
  u8,
} from 'pcepkit';
import { Ero, paths, Request, Rp } from 'pcepkit/paths';
import { stateful } from 'pcepkit/stateful';
import { hex, PluginTestError, testPlugin } from 'pcepkit/testing';
import { vendor, VendorObject } from 'pcepkit/vendor';
import { describe, expect, test } from 'vitest';

const pluginWith = (codecs, spec = {}) => definePlugin({ name: 'faulty', codecs, ...spec });
const tlvWith = (value, type = 65530) => defineTlv(`tlv-${type}`, { type, in: [Open], fields: { value } });
const word = {
  size: 4,
  read: (input) => input.u32(),
  write: (output, value) => output.u32(value),
  sample: u32.sample,
};

async function errorOf(plugin, options) {
  const error = await testPlugin(plugin, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PluginTestError);
  return error;
}

async function expectFailure(plugin, declaration, check, problem, options) {
  const { failures } = await errorOf(plugin, options);
  expect(failures).toMatchObject([
    { declaration, check: expect.stringMatching(check), problem: expect.stringMatching(problem) },
  ]);
}

/** Makes up the octets that are missing. */
const forgiving = custom({
  ...word,
  size: undefined,
  read: (input) => (input.remaining < 4 ? input.bytes().length : input.u32()),
});
/** Wrong for one value, which half of the samples have. */
const unlucky = custom({
  ...word,
  write: (output, value) => output.u32(value === 13 ? 14 : value),
  sample: (random) => (random() < 0.5 ? 13 : 1000),
});

describe('a faulty field is caught:', () => {
  test.each([
    [
      'a reader and a writer that disagree',
      custom({ ...word, read: (input) => input.u32() | 0, sample: () => 2 ** 31 }),
      'round trip',
      /value was \d+ and came back as -\d+/,
    ],
    [
      'a writer that writes too little',
      custom({ ...word, write: (output) => output.u16(1) }),
      'encoding',
      /4 octets/,
    ],
    ['a sample that does not fit', custom({ ...word, sample: () => -1 }), 'encoding', /-1/],
    ['a value with no JSON form', { ...u64, toJson: undefined }, 'JSON', /BigInt/],
    [
      'octets that JSON turns into something else',
      { ...bytes(4), toJson: undefined, fromJson: undefined },
      'JSON',
      /came back as \{/,
    ],
    ['a reader that accepts a truncation', forgiving, 'truncation to 3 of 4', /accepted, but encodes as/],
    [
      'a reader that takes extra octets for part of the value',
      custom({
        ...word,
        size: { min: 4 },
        read: (input) => input.u32() ^ input.bytes().length,
        sample: u16.sample,
      }),
      'length 5 instead of 4',
      /accepted, but encodes as/,
    ],
    [
      'a reader that accepts what the writer refuses',
      custom({
        size: 1,
        read: (input) => input.u8(),
        write: (output, value) => output.u8(value < 100 ? value : -1),
        sample: () => 7,
      }),
      'damage to octet 0',
      /cannot be encoded/,
    ],
    [
      'an irregular layout that leaves octets unread',
      irregular({
        members: ['n'],
        read: (input, value) => (value.n = input.u16()),
        write: (output, { n }) => output.u32(n),
        sample: () => ({ n: 1 }),
      }),
      'round trip',
      /2 octets are left over/,
    ],
  ])('%s', (_, field, check, problem) =>
    expectFailure(pluginWith([tlvWith(field)]), 'tlv-65530', check, problem),
  );

  test('in an object', () => {
    const Odd = defineObject('odd', { class: 250, type: 1, fields: { forgiving } });
    return expectFailure(pluginWith([Odd]), 'odd', 'truncation to 0', /accepted/);
  });

  test('in a subobject', () => {
    const Odd = defineSubobject('odd', { type: 120, in: [Ero], fields: { pad: u16, forgiving } });
    return expectFailure(pluginWith([Odd], { requires: [paths] }), 'odd', 'truncation to 2', /accepted/);
  });

  test('in a vendor body that does not fill a word', () => {
    const Odd = defineVendorBody('odd', { enterprise: 32473, in: [VendorObject], fields: { u8 } });
    return expectFailure(pluginWith([Odd], { requires: [vendor] }), 'odd', 'encoding', /multiple of 4/);
  });

  test('in a sub-TLV, whose parent and sibling are not blamed', () => {
    const Box = defineTlv('box', { type: 65530, in: [Open], fields: { tlvs: tlvs() } });
    const Good = defineTlv('good', { type: 1, in: [Box], fields: { u32 } });
    const Odd = defineTlv('odd', { type: 2, in: [Box], fields: { forgiving } });
    return expectFailure(pluginWith([Box, Good, Odd]), 'odd', 'truncation', /accepted/);
  });
});

describe('a faulty plugin is caught:', () => {
  const Loose = defineObject('loose', { class: 250, type: 1, fields: { u32 } });
  const Missing = defineError('missing', { type: 252, value: 1, text: 'missing' });
  const Memo = defineMessage('Memo', { type: 254 });

  test.each([
    ['a number that a built-in plugin has', pluginWith([tlvWith(u32, 16)]), 'faulty', /"tlv-16".*type 16/],
    [
      'a flag that is taken',
      pluginWith([defineFlag('mine', { in: [Rp], mask: 0x80 })]),
      'faulty',
      /supplyObjective/,
    ],
    ['a requirement that does not exist', pluginWith([], { requires: ['nowhere'] }), 'faulty', /"nowhere"/],
    [
      'use of a plugin that it does not require',
      pluginWith([], { pce: (pce) => pce.use(stateful) }),
      'faulty',
      /"stateful"/,
    ],
    [
      'a capability that is not listed',
      pluginWith([], { capability: tlvWith(u32)({ value: 1 }) }),
      'faulty',
      /tlv-65530/,
    ],
    [
      'a timer that outlives it',
      pluginWith([], { pcc: ({ clock }) => clock.after(1, () => {}) }),
      'faulty',
      /1 timer/,
    ],
    [
      'a listener that throws',
      pluginWith([], { pce: (pce) => pce.on('up', () => null.oops) }),
      'faulty',
      /oops/,
    ],
    [
      'an addition that is not listed',
      pluginWith([extendGroup(Request, Loose)]),
      'addition to request',
      /"loose"/,
    ],
    [
      'an error that is not listed',
      pluginWith([Memo, Loose, defineGroup('memo', { in: Memo, parts: { loose: one(Loose, Missing) } })]),
      'memo',
      /"missing"/,
    ],
    [
      'a TLV with no place',
      pluginWith([defineTlv('lost', { type: 1, in: [], fields: {} })]),
      'lost',
      /no place/,
    ],
    [
      'a flag with no place',
      pluginWith([defineFlag('lost', { in: [Loose], mask: 1 })]),
      'lost',
      /no loaded plugin/,
    ],
  ])('%s', (_, plugin, declaration, problem) => expectFailure(plugin, declaration, /./, problem));

  test('a number that a plugin alongside has', () => {
    const rival = definePlugin({
      name: 'rival',
      codecs: [defineObject('rival', { class: 250, type: 1, fields: {} })],
    });
    return expectFailure(pluginWith([Loose]), 'faulty', 'beside other plugins', /"rival".*250\/1/, {
      alongside: [rival],
    });
  });
});

test('a failure names the declaration, the seed that repeats it, and the bytes that show it', async () => {
  const plugin = pluginWith([tlvWith(unlucky)]);
  const { failures, message } = await errorOf(plugin, { seed: 100 });
  const [{ seed, hex: octets, problem }] = failures;
  expect(seed).toBeGreaterThanOrEqual(100);
  expect(message).toBe(`"tlv-65530" fails round trip (seed ${seed}): ${problem}\n  bytes: ${octets}`);
  expect((await errorOf(plugin, { seed, rounds: 1 })).failures).toEqual(failures);
  expect(problem).toContain(
    `came back as ${createCodec([plugin]).decode(hex(octets)).objects[0].tlvs[0].value}`,
  );
});

test('each faulty declaration is reported once', async () => {
  const { failures } = await errorOf(
    pluginWith([tlvWith(forgiving), tlvWith(u32, 65531), tlvWith(unlucky, 65532)]),
  );
  expect(failures.map(({ declaration }) => declaration)).toEqual(['tlv-65530', 'tlv-65532']);
});

test('a sound plugin passes with other code points, and with a requirement given by name', async () => {
  const plugin = pluginWith([tlvWith(u32, 16)], { requires: ['stateful'] });
  // Two sessions; then for each round 5 steps, 4 truncations, 8 longer lengths and 3 kinds of damage to 4 octets.
  expect(await testPlugin(plugin({ codePoints: { 'tlv-16': 65530 } }), { rounds: 2 })).toBe(2 + 2 * 29);
});

test.each([
  [{}, {}],
  [pluginWith([]), { rounds: 0 }],
  [pluginWith([]), { seed: NaN }],
])('bad arguments are refused (%#)', async (plugin, options) => {
  await expect(testPlugin(plugin, options)).rejects.toMatchObject({ code: 'bad-option' });
});
