import { BaseErrors, defineObject, definePlugin, extendGroup, PcepError, u32 } from 'pcepkit';
import { Bandwidth, Svec, SyncVector } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { ends, ourPce, pcReq, request, rp, stranger } from './support.js';

const svec = Svec({ mandatory: true, nodeDiverse: true, requestIds: [1, 2] });
const members = [rp(1), ends, rp(2), ends];

test.each([
  ['a mandatory object of an unknown class', stranger(true), '3/1'],
  ['a mandatory object of an unknown type', stranger(true, { class: 6, type: 9 }), '3/2'],
  ['a mandatory object that has no place there', Bandwidth({ mandatory: true, bytesPerSecond: 1 }), '4/1'],
  ['a malformed subobject', stranger(false, { class: 10, body: hex('01 04 0000') }), '10/11'],
])('%s after an SVEC costs its whole set, and no other request', async (_, object, error) => {
  const { say, clock } = await ourPce();
  expect(await say(pcReq(svec, object, rp(1), ends, rp(9), ends))).toEqual([
    `PCErr ${error} for 1`,
    'PCRep ero for 9',
  ]);
  expect(await say(request(2))).toEqual([`PCErr ${error} for 2`]);
  expect(clock.pending).toBe(0);
});

test('a refused SVEC takes along the set that it overlaps, and leaves a separate one', async () => {
  const { say } = await ourPce();
  await say(pcReq(Svec({ requestIds: [2, 3] }), rp(3), ends));
  expect(await say(pcReq(svec, stranger(true), Svec({ requestIds: [4] }), ...members, rp(4), ends))).toEqual([
    'PCErr 3/1 for 3',
    'PCErr 3/1 for 1',
    'PCErr 3/1 for 2',
    'PCRep ero for 4',
  ]);
});

test('an unknown optional object after an SVEC is no obstacle', async () => {
  const { say } = await ourPce();
  expect(await say(pcReq(svec, stranger(false), ...members))).toEqual(['PCRep ero for 1', 'PCRep ero for 2']);
});

test.each([
  ['alone', [svec]],
  ['with END-POINTS', [svec, ends]],
])('an SVEC %s lacks an RP', async (_, objects) => {
  const { say, clock } = await ourPce();
  expect(await say(pcReq(...objects))).toEqual(['PCErr 6/1']);
  expect(clock.pending).toBe(0);
});

describe('an object that a plugin adds to the SVEC', () => {
  const Goal = defineObject('goal', { class: 201, type: 1, fields: { code: u32 } });
  const goals = definePlugin({
    name: 'goals',
    codecs: [Goal, extendGroup(SyncVector, Goal)],
    pce: (pce) =>
      pce.check(Goal, ({ code }) => {
        if (code === 1) throw new PcepError(BaseErrors.UnsupportedParameter);
        if (code === 2) throw new Error('a bug');
      }),
  });

  test.each([
    ['may be mandatory', 0, ['PCRep ero for 1', 'PCRep ero for 2']],
    ['costs the set if its check refuses it', 1, ['PCErr 4/4', 'PCErr 4/4 for 1', 'PCErr 4/4 for 2']],
    ['costs the set if its check fails', 2, ['PCErr 2/0 for 1', 'PCErr 2/0 for 2']],
  ])('%s', async (_, code, expected) => {
    const { say } = await ourPce({ plugins: [goals] });
    expect(await say(pcReq(svec, Goal({ mandatory: true, code }), ...members))).toEqual(expected);
  });
});
