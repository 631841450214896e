// The exchange of the SR capability (RFC 8664 §5.1 and Appendix A).
import { createPcc, Open } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { SetupTypeCapability, setupTypes } from 'pcepkit/setup-types';
import { maxSidDepth, SrCapability, SrErrors, srMpls } from 'pcepkit/sr-mpls';
import { describe, expect, test } from 'vitest';
import { expectBothWays, open, ourPcc, ourPce, withCode } from '../paths/support.js';
import { srListing, srOpen } from './support.js';

const plugins = [srMpls];
const listing = (types, ...tlvs) => SetupTypeCapability({ setupTypes: types, tlvs });
const msd = (value) => SrCapability({ msd: value });

test.each([
  ['02 0a', { resolvesNai: true, msd: 10 }],
  ['01 00', { unlimitedMsd: true, msd: 0 }],
])('the capability with flags and MSD %s matches its figure, in both its places', (octets, fields) =>
  expectBothWays(
    `01 10 0024  20 1e 78 01             # OPEN
     001a 0004  0000 ${octets}           # as it was before the RFC
     0022 0010  000000 02  00 01 0000    # setup types 0 and 1
     001a 0004  0000 ${octets}           # type 26, length 4, reserved, flags, MSD`,
    Open({ keepalive: 30, deadTimer: 120, sessionId: 1, tlvs: [SrCapability(fields), srListing(fields)] }),
  ),
);

test.each([
  ['a PCE has X alone, whatever its options', ourPce, { msd: 5, resolvesNai: true }, { unlimitedMsd: true }],
  ['a PCC has X by default', ourPcc, {}, { unlimitedMsd: true }],
  ['a PCC has its MSD and N', ourPcc, { msd: 5, resolvesNai: true }, { msd: 5, resolvesNai: true }],
])('the Open of %s', async (_, start, options, capability) => {
  expect((await start({ plugins: [srMpls(options)] })).ourOpen.tlvs).toEqual([srListing(capability)]);
});

test('legacyCapability also puts the capability directly in the Open', async () => {
  const { ourOpen } = await ourPcc({ plugins: [srMpls({ msd: 5, legacyCapability: true })] });
  expect(ourOpen.tlvs).toEqual([msd(5), srListing({ msd: 5 })]);
});

test.each([0, 256, 1.5, -1, '4'])('an MSD of %o is a bad option', (value) => {
  expect(() => createPcc({ plugins: [setupTypes, paths, srMpls({ msd: value })] })).toThrow(
    withCode('bad-option'),
  );
});

describe('a PCE reads', () => {
  test.each([
    ['the MSD', [srListing({ msd: 4 })], [0, 1], 4],
    ['no limit with X, whatever the MSD', [srListing({ unlimitedMsd: true, msd: 4 })], [0, 1], Infinity],
    ['the first of two sub-TLVs', [listing([1], msd(4), msd(9))], [1], 4],
    ['a capability from before the RFC as both types', [msd(6)], [0, 1], 6],
    ['the sub-TLV in preference to that', [msd(6), listing([1], msd(4))], [1], 4],
    ['the capability beside a bare list, as FRR sends it with sr-draft07', [msd(4), listing([1])], [1], 4],
    ['no SR into a capability beside a list without it', [msd(6), listing([0])], [0], Infinity],
    ['no SR into a sub-TLV whose type is not listed', [listing([0], msd(0))], [0], Infinity],
    ['no SR into a bare Open', [], [0], Infinity],
  ])('%s', async (_, tlvs, shared, depth) => {
    const { pce, session } = await ourPce({ plugins, peerOpen: open(...tlvs) });
    expect(pce.use(setupTypes).shared(session)).toEqual(shared);
    expect([session.negotiated(srMpls), maxSidDepth(session)]).toEqual([shared.includes(1), depth]);
  });
});

test.each([
  ['PCE', 'SR without its capability', '10/12', ourPce, open(listing([0, 1]))],
  ['PCC', 'SR without its capability', '10/12', ourPcc, open(listing([0, 1]))],
  ['PCE', 'an MSD of 0 without X', '10/21', ourPce, srOpen({ msd: 0 })],
])('a %s answers %s with %s and ends the connection', async (_, __, error, start, peerOpen) => {
  const { greeting, peer } = await start({ plugins, peerOpen });
  expect([greeting, peer.ended]).toEqual([[`PCErr ${error}`], true]);
});

test.each([0, 2])("a PCC ignores a PCE's MSD of %d", async (theirs) => {
  const { session } = await ourPcc({ plugins: [srMpls({ msd: 5 })], peerOpen: srOpen({ msd: theirs }) });
  expect(maxSidDepth(session)).toBe(5);
});

test('the errors that forwarding code throws have the numbers of RFC 8664 §5.2', () => {
  const names = [
    'BadLabelFormat',
    'UnknownSid',
    'UnresolvedNai',
    'SrgbUnknown',
    'SrgbExceeded',
    'SrlbUnknown',
    'SrlbExceeded',
  ];
  expect(names.map((name) => SrErrors[name])).toMatchObject(
    [4, 14, 15, 16, 17, 18, 19].map((value) => ({ type: 10, value })),
  );
});
