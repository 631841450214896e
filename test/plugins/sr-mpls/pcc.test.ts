import { definePlugin } from 'pcepkit';
import { SR_MPLS, SrErrors, srMpls } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { connectPair, settle } from 'pcepkit/testing';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { describe, expect, test } from 'vitest';
import { ENDS, lines, messageHex, objectHex, ourPcc, pcRep, rp } from '../paths/support.js';
import { depth, labels, srOpen, srRp } from './support.js';

const LABEL = '24 08 0009 03e81000';
const INDEX = '24 08 0008 00000065';
const BARE_NAI = '24 08 1004 c0000201';
const IPV4_HOP = '01 08 c0000209 20 00';

const srPcc = (options = {}, ...more) => ourPcc({ plugins: [srMpls(options), ...more], peerOpen: srOpen() });

/** Asks for an SR path and gets an ERO with these subobjects. */
async function offered(subobjects, ...setup) {
  const { ask, say, session } = await srPcc(...setup);
  const { outcome } = await ask({ setupType: SR_MPLS });
  const rpHex = '02 12 0014  00000000 00000001  001c 0004 00000001  # request 1, SR-MPLS';
  const answer = await say(messageHex(4, `${rpHex}\n${objectHex('0710', subobjects)}`));
  return { answer, outcome: await outcome, session };
}

test.each([
  ['as many labels as its MSD', LABEL.repeat(3), 3, { msd: 3 }],
  ['any number of labels with no MSD', LABEL.repeat(300), 300, {}],
  ['indexes', INDEX.repeat(2), 2, {}],
  ['explicit null', '24 08 0009 00000000', 1, {}],
  ['index 3', '24 08 0008 00000003', 1, {}],
  ['a loose index of a node', 'a4 0c 1000 00000065 c0000201', 1, {}],
  ['a bare NAI if it resolves them', BARE_NAI, 1, { resolvesNai: true }],
])('a PCC takes %s', async (_, subobjects, count, options) => {
  const { answer, outcome } = await offered(subobjects, options);
  expect([answer, outcome.paths[0].hops.length]).toEqual([[], count]);
});

describe('a PCC fails the request and keeps the session (RFC 8664 §5.2.1)', () => {
  test.each([
    ['NAI type 0 without F', '24 08 0001 03e81000', '10/11'],
    ['NAI type 0 with S', '24 08 0004 03e81000', '10/11'],
    ['NAI type 0 and 12 octets', '24 0c 0009 03e81000 c0000201', '10/11'],
    ['a SID that is cut off', '24 04 0009', '10/11'],
    ['NAI type 1 with F', '24 08 1009 03e81000', '10/11'],
    ['NAI type 1 and no room for it', '24 08 1001 03e81000', '10/11'],
    ['NAI type 1 with S and a SID', '24 0c 1004 03e81000 c0000201', '10/11'],
    ['NAI type 2 with an IPv4 address', '24 0c 2001 03e81000 c0000201', '10/11'],
    ['NAI type 5 without its interfaces', '24 10 5001 03e81000 c0000201 c0000202', '10/11'],
    ['NAI type 7', '24 0c 7001 03e81000 c0000201', '10/13'],
    ['S and F', '24 04 000c', '10/6'],
    ['S and M', '24 08 1005 c0000201', '10/11'],
    ['S and C', '24 08 1006 c0000201', '10/11'],
    ['C without M', '24 08 000a 00000065', '10/11'],
    ['a loose index of an adjacency', 'a4 10 3000 00000065 c0000201 c0000202', '10/11'],
    ['a bare NAI that it cannot resolve', BARE_NAI, '4/4'],
    ['implicit null', `${LABEL} 24 08 0009 00003000`, '10/2'],
    ['a segment and then an address', LABEL + IPV4_HOP, '10/5'],
    ['an address and then a segment', IPV4_HOP + LABEL, '10/5'],
    ['a label and an index', LABEL + INDEX, '10/20'],
    ['an index and a bare NAI', INDEX + BARE_NAI, '10/20'],
    ['more labels than its MSD', LABEL.repeat(4), '10/3'],
  ])('for %s', async (_, subobjects, error) => {
    const { answer, outcome, session } = await offered(subobjects, { msd: 3 });
    expect(answer).toEqual([`PCErr ${error} for 1`]);
    expect([`${outcome.numbers.type}/${outcome.numbers.value}`, session.state]).toEqual([error, 'up']);
  });
});

test('segments from a PCE that did not negotiate SR are malformed', async () => {
  const { ask, say } = await ourPcc({ plugins: [srMpls] });
  await ask();
  expect(await say(pcRep(rp(1), labels(1)))).toEqual(['PCErr 10/11 for 1']);
});

test('another plugin can lift one rule and leave the rest', async () => {
  const mixing = definePlugin({
    name: 'mixing',
    pcc: (pcc) => pcc.relax({ error: SrErrors.MixedEro, when: () => true }),
  });
  expect((await offered(LABEL + IPV4_HOP, {}, mixing)).answer).toEqual([]);
  expect((await offered(LABEL + IPV4_HOP + INDEX, {}, mixing)).answer).toEqual(['PCErr 10/20 for 1']);
});

describe('a SID depth metric', () => {
  test.each([
    ['a bound at the MSD', { msd: 3 }, { bounds: { sidDepth: 3 } }],
    ['any bound with no MSD', {}, { bounds: { sidDepth: 500 } }],
    ['the goal with no MSD', {}, { metric: 'sidDepth' }],
  ])('may be %s', async (_, options, query) => {
    const { sent } = await (await srPcc(options)).ask({ setupType: SR_MPLS, ...query });
    expect(lines(sent)).toEqual(['PCReq ipv4-end-points metric for 1']);
    expect(sent[0].objects[0]).toEqual(srRp(1));
  });

  test.each([
    ['a bound beyond the MSD', { bounds: { sidDepth: 4 } }],
    ['the goal where there is an MSD', { metric: 'sidDepth' }],
  ])('is never sent as %s, alone or in a set', async (_, query) => {
    const { client, peer } = await srPcc({ msd: 3 });
    const full = { ...ENDS, setupType: SR_MPLS, ...query };
    await expect(client.request(full)).rejects.toThrow(/at most 3/);
    await expect(client.requestSet([full], {})).rejects.toThrow(/at most 3/);
    expect(await peer.send()).toEqual([]);
  });

  test('need not be a bound in a report', async () => {
    const { pce, pcc, close } = await connectPair({
      plugins: [setupTypes, paths, stateful, srMpls({ msd: 3 })],
    });
    pcc.use(stateful).add({ name: 'blue', ...ENDS, hops: labels(2).subobjects, objects: [depth(2, false)] });
    await settle();
    expect(pce.use(stateful).all()).toMatchObject([{ name: 'blue' }]);
    await close();
  });
});
