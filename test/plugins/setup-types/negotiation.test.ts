import { definePlugin } from 'pcepkit';
import { addressHop, AsHop, NoPath } from 'pcepkit/paths';
import { PathSetupType, SetupTypeCapability, setupTypes } from 'pcepkit/setup-types';
import { connectPair } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  ends,
  messageHex,
  objectHex,
  open,
  ourPcc,
  ourPce,
  PATH,
  pcRep,
  pcReq,
  rp,
} from '../paths/support.js';

const offerType7 = (speaker) =>
  speaker.use(setupTypes).offer({ type: 7, plugin: { id: 'seven' }, hop: AsHop });
const seven = definePlugin({ name: 'seven', requires: [setupTypes], pce: offerType7, pcc: offerType7 });
const plugins = [seven];
const listing = (...types) => SetupTypeCapability({ setupTypes: types });
const rpOf = (...types) => rp(1, { tlvs: types.map((setupType) => PathSetupType({ setupType })) });
const openHex = (text) => messageHex(1, objectHex('0110', `20 00 00 01\n${text}`));

describe.each([
  ['PCE', ourPce],
  ['PCC', ourPcc],
])('a %s', (_, start) => {
  test.each([
    ['RSVP-TE alone by default', {}, [0]],
    ['the types of its plugins too', { plugins }, [0, 7]],
    ['no RSVP-TE if told so', { plugins: [seven, setupTypes({ rsvp: false })] }, [7]],
    ['no type of a plugin that is off', { plugins, enable: { seven: false } }, [0]],
  ])('offers %s', async (_, options, types) => {
    expect((await start(options)).ourOpen.tlvs).toEqual([listing(...types)]);
  });

  test.each([
    ['RSVP-TE with a peer that lists nothing', open(), [0]],
    ['only what both list', open(listing(9, 7)), [7]],
    ['a repeated type once', open(listing(7, 0, 7)), [0, 7]],
    ['what the first of two lists has', open(listing(7), listing(0)), [7]],
  ])('shares %s', async (_, peerOpen, types) => {
    const { pce, pcc, session } = await start({ plugins, peerOpen });
    expect((pce ?? pcc).use(setupTypes).shared(session)).toEqual(types);
  });

  test.each([
    ['no type in common', open(listing(9)), '21/2'],
    ['an empty list', openHex('0022 0004  000000 00'), '10/11'],
    ['a count beyond the list', openHex('0022 0005  000000 05  00 000000'), '10/11'],
    ['a length that cuts the count', openHex('0022 0002  0000 0000'), '10/11'],
    ['a sub-TLV that overruns', openHex('0022 000c  000000 01  00 000000  0063 0008'), '10/11'],
  ])('ends the connection for %s', async (_, peerOpen, error) => {
    const { greeting, peer } = await start({ plugins, peerOpen });
    expect([greeting, peer.ended]).toEqual([[`PCErr ${error}`], true]);
  });
});

test('a PCC with no type to offer says so', async () => {
  const pair = connectPair({ plugins: [setupTypes], pcc: { plugins: [setupTypes({ rsvp: false })] } });
  await expect(pair).rejects.toThrow(/no path setup type/);
});

test('hops belong to the type that claims them, or else to RSVP-TE', async () => {
  const types = (await ourPce({ plugins })).pce.use(setupTypes);
  expect([[AsHop({ as: 1 })], [addressHop('::1')], []].map(types.of)).toEqual([7, 0, 0]);
});

describe('a PCE that is asked', () => {
  const peerOpen = open(listing(0, 7, 9));

  test.each([
    ['no type', [], 0, []],
    ['RSVP-TE by name', [0], 0, [0]],
    ['two types', [7, 0], 7, [7]],
  ])('for %s tells the computation and echoes the first TLV', async (_, asked, setupType, echoed) => {
    const compute = vi.fn(() => [NoPath()]);
    const { peer } = await ourPce({ plugins, peerOpen, compute });
    expect(await peer.send(pcReq(rpOf(...asked), ends))).toEqual([pcRep(rpOf(...echoed), NoPath())]);
    expect(compute.mock.calls[0][0].setupType).toBe(setupType);
  });

  test.each([
    ['a type that it lacks', peerOpen, [9]],
    ['a type that the PCC did not list', open(listing(7)), []],
  ])('for %s refuses and closes', async (_, peerOpen, asked) => {
    const { say } = await ourPce({ plugins, peerOpen });
    expect(await say(pcReq(rpOf(...asked), ends))).toEqual(['PCErr 21/1 for 1', 'Close unexplained']);
  });
});

describe('a PCC that asks', () => {
  test.each([
    ['means RSVP-TE where both have it', [7, 0], {}, []],
    ['means the shared type otherwise', [7], {}, [7]],
    ['names the type that it is given', [0, 7], { setupType: 7 }, [7]],
  ])('%s', async (_, listed, query, named) => {
    const { ask } = await ourPcc({ plugins, peerOpen: open(listing(...listed)) });
    expect((await ask(query)).sent).toEqual([pcReq(rpOf(...named), ends)]);
  });

  test('fails here for a type that is not shared', async () => {
    const { sent, outcome } = await (await ourPcc({ plugins })).ask({ setupType: 7 });
    expect([sent, (await outcome).code]).toEqual([[], 'not-negotiated']);
  });

  test('picks a PCE that has the type', async () => {
    const { ask, join } = await ourPcc({ plugins });
    const second = await join(open(listing(7)));
    await ask({ setupType: 7 });
    expect(second.peer.take()).toEqual([pcReq(rpOf(7), ends)]);
  });

  test.each([
    [7, []],
    [0, [7]],
  ])('for type %d closes on a reply of another', async (setupType, answered) => {
    const { ask, say } = await ourPcc({ plugins, peerOpen: open(listing(0, 7)) });
    const { outcome } = await ask({ setupType });
    expect(await say(pcRep(rpOf(...answered), PATH))).toEqual(['PCErr 21/2 for 1', 'Close unexplained']);
    expect(await outcome).toMatchObject({ code: 'mismatched-setup-type' });
  });
});
