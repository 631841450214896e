import { find, hasFlag, Open, withFlag } from 'pcepkit';
import { Objective, ObjectiveList, objectives, SupplyObjective } from 'pcepkit/objectives';
import { Rp } from 'pcepkit/paths';
import { describe, expect, test } from 'vitest';
import { expectBothWays, lab } from '../compute/support.js';
import { objectHex, open, ourPce } from '../paths/support.js';
import { linkBetween, networkOf } from '../search/networks.js';

const supply = withFlag(Rp({ requestId: 1 }), SupplyObjective);

describe('on the wire (RFC 5541)', () => {
  test.each([
    ['0001', 'mcp'],
    ['0002', 'mlp'],
    ['0003', 'mbp'],
    ['0006', 'mcc'],
    ['000f', 'msl'],
    ['0010', 'mss'],
    ['0011', 'msn'],
    ['8000', 32768],
  ])('OF code %s is %s', (text, code) => {
    expectBothWays(
      objectHex('15 12', `${text} 0000  # the code, reserved`),
      Objective({ mandatory: true, code }),
    );
  });

  test('an OF-List of three codes is padded', () => {
    const text = '20 1e 78 00  0004 0006 0001 0002 0003 0000  # OF-List';
    const tlvs = [ObjectiveList({ codes: ['mcp', 'mlp', 'mbp'] })];
    expectBothWays(objectHex('01 10', text), Open({ keepalive: 30, deadTimer: 120, sessionId: 0, tlvs }));
  });

  test('"supply OF" is bit 24 of the RP flags', () => {
    expectBothWays(objectHex('02 10', '00000080 00000001'), supply);
  });
});

/** Over b is cheapest, over c is least loaded, and over e has the most room. */
function network() {
  const topology = networkOf('a-b b-d a-c:2 c-d:2 a-e:3 e-d:3', {
    '*': { bandwidth: 1000 },
    'a-b': { bandwidth: 100 },
    'a-c': { bandwidth: 100 },
  });
  for (const [to, bandwidth] of [
    ['b', 50],
    ['c', 10],
    ['e', 500],
  ])
    topology.book([linkBetween(topology, 'a', to)], bandwidth);
  return topology;
}
const of = (code, mandatory = true) => ({ objects: [Objective({ code, mandatory })] });

test.each([
  ['mcp', {}, 'b d', 'b d'],
  ['mlp', {}, 'c d', 'c d'],
  ['mbp', {}, 'e d', 'e d'],
  ['mll', {}, 'PCErr 4/4', 'b d'],
  [999, {}, 'PCErr 4/4', 'b d'],
  ['mbp', { allowed: ['mcp'] }, 'PCErr 5/3', 'b d'],
  ['mll', { fallback: 'mbp' }, 'PCErr 4/4', 'e d'],
  ['mbp', { allowed: ['mlp'], fallback: 'mlp' }, 'PCErr 5/3', 'c d'],
  ['mcp', { fallback: 'mbp' }, 'b d', 'b d'],
])('%s with the options %o gives %s with the P flag and %s without', async (code, options, ...answers) => {
  const { ask } = await lab(network(), [objectives(options)]);
  expect([await ask('a', 'd', of(code)), await ask('a', 'd', of(code, false))]).toEqual(answers);
});

test('the reply names the function that was used, if the request asks', async () => {
  const { request } = await lab(network());
  async function named(query) {
    const { objects } = await request('a', 'd', query);
    return [hasFlag(objects[0], SupplyObjective), find(objects, Objective)?.code];
  }
  expect(await named(of('mbp'))).toEqual([false, undefined]);
  expect(await named({ rp: supply, ...of('mbp') })).toEqual([true, 'mbp']);
  expect(await named({ rp: supply, ...of('mll', false) })).toEqual([true, 'mcp']);
  expect(await named({ rp: supply, bandwidth: 1e6 })).toEqual([false, undefined]);
});

test('the fallback is named where it was used (§8.1), and must be a function for one path', async () => {
  const { request } = await lab(network(), [objectives({ fallback: 'mbp' })]);
  const named = async (query) => find((await request('a', 'd', query)).objects, Objective).code;
  expect([await named({ rp: supply, ...of('mll', false) }), await named({ rp: supply })]).toEqual([
    'mbp',
    'mcp',
  ]);
  await expect(lab(network(), [objectives({ fallback: 'mcc' })])).rejects.toMatchObject({
    code: 'bad-option',
  });
});

test('policy may forbid naming it', async () => {
  const { ask } = await lab(network(), [objectives({ disclose: false })]);
  expect(await ask('a', 'd', { rp: supply })).toBe('PCErr 5/4');
});

test('after an SVEC, MSL has paths share as few links as they can', async () => {
  const { askSet } = await lab(networkOf('s-m m-t m-a a-t'));
  const pair = [
    ['s', 't', { bounds: { hops: 2 } }],
    ['s', 't'],
  ];
  expect(await askSet(pair, of('msl'))).toBe('m t, m a t');
  expect(await askSet(pair, of('mcc'))).toBe('m t, m t');
  expect(await askSet(pair, of('mbc'))).toBe('PCErr 4/4');
});

test('the Open lists the functions that may be asked for', async () => {
  const { router } = await lab(network(), [objectives({ allowed: ['mcp', 'mbp', 'mll'] })]);
  expect(find((await router('a')).pcc.sessions[0].peerOpen, ObjectiveList).codes).toEqual(['mcp', 'mbp']);
});

test('the list can be switched off (§8.1)', async () => {
  const { router } = await lab(network(), [objectives({ advertise: false })]);
  expect(find((await router('a')).pcc.sessions[0].peerOpen, ObjectiveList)).toBeUndefined();
});

test('an Open with two lists is refused', async () => {
  const list = ObjectiveList({ codes: ['mcp'] });
  const { greeting } = await ourPce({ plugins: [objectives], peerOpen: open(list, list) });
  expect(greeting[0]).toBe('PCErr 1/1');
});
