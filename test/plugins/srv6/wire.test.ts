import { createCodec } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { SID_VERIFICATION_FAILED, srv6, Srv6Hop } from 'pcepkit/srv6';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import {
  answers,
  ascii,
  DELEGATE,
  END_POINTS,
  hexOf,
  lsp,
  message,
  namedLsp,
  object,
  open,
  report,
  scriptedController,
  scriptedRouter,
  SR_TYPES,
  srp,
  tlv,
  UP,
} from '../policies/wire.js';

const SID = 'fc000000000900000000000000000000';
const NODE = '20010db8000000000000000000000009';
const PEER = '20010db8000000000000000000000008';
const HOP = `28 18 0002  0000 0001  ${SID}`;
const types = (...tlvs) => tlv(34, '00000002 01030000', tlv(26, '0000000a'), ...tlvs);
const OPEN = open(0, types(tlv(27, '0000 0000')));
const creationOf = (setupType, ...hops) =>
  message(12, srp(1, setupType), lsp(0, DELEGATE, tlv(17, ascii('web'))), END_POINTS, object(7, ...hops));
const headEnd = () =>
  scriptedController(OPEN, { plugins: [srv6({ headEnd: true, msd: { encapsulation: 2 } })] });

test('a PCC states its MSD, and installs and reports a list as drawn', async () => {
  const { greeting, controller, lsps } = await headEnd();
  expect(hexOf(greeting)).toContain(tlv(27, '0000 0000  2c 02'));
  const full = `28 30 200c  0000 0005  ${SID}  ${NODE}  20 10 10 00  00000000`;
  expect(hexOf(await controller.send(creationOf(3, HOP, full)))).toContain(object(7, HOP, full));
  expect(lsps.get('web').hops).toMatchObject([
    { sid: 'fc00:0:9::', behaviour: 'end', verify: false },
    {
      nai: '2001:db8::9',
      behaviour: 'end.x',
      verify: true,
      structure: { block: 32, node: 16, function: 16 },
    },
  ]);
});

test.each([
  ['more SIDs than its MSD', 3, [HOP, HOP, HOP], '10/40'],
  ['an IPv4 NAI', 3, [`28 1c 1000 0000 0001 ${SID} c0000209`], '10/41'],
  ['neither SID nor NAI', 3, ['28 08 0003 0000 0001'], '10/42'],
  ['an address among the SIDs', 3, [HOP, `02 14 ${NODE} 80 00`], '10/43'],
  ['a label among the SIDs, which RFC 8664 forbids too', 3, [HOP, '24 08 0009 03e89000'], '10/5'],
  ['a length that the flags do not explain', 3, [`28 18 2000 0000 0001 ${SID}`], '10/11'],
  ['an NAI that it cannot resolve', 3, [`28 18 2001 0000 0001 ${NODE}`], '4/4'],
  ['a structure of more than 128 bits', 3, [`28 20 0006 0000 0001 ${SID} 40 40 01 00 00000000`], '10/37'],
  ['SIDs under another setup type', 1, [HOP], '19/19'],
])('a PCC refuses %s', async (_, setupType, hops, error) => {
  const { controller, lsps } = await headEnd();
  expect(answers(await controller.send(creationOf(setupType, ...hops)))).toEqual([error]);
  expect(lsps.all()).toEqual([]);
});

test.each([
  [`28 28 4001  0000 0005  ${NODE} ${PEER}`, { local: '2001:db8::9', remote: '2001:db8::8' }],
  [
    `28 40 6000  0000 0005  ${SID}  ${NODE} 00000001  ${PEER} 00000002`,
    { local: '2001:db8::9', localInterface: 1, remote: '2001:db8::8', remoteInterface: 2 },
  ],
])('the adjacency %s is read and written as drawn, in an ERO and an RRO', (hop, nai) => {
  const bytes = report(lsp(1, 0), object(7, hop), object(8, hop));
  const decoded = createCodec(builtins).decode(hex(bytes));
  expect(decoded.objects.slice(1).map(({ subobjects }) => subobjects[0].nai)).toEqual([nai, nai]);
  expect(hexOf([decoded])).toBe(bytes);
});

test('a PCC reports a SID that fails verification with LSP error 10', async () => {
  const { controller, lsps } = await headEnd();
  await controller.send(creationOf(3, `28 18 000a  0000 0001  ${SID}`));
  lsps.update(lsps.get('web'), { operational: 'down', error: SID_VERIFICATION_FAILED });
  expect(hexOf(await controller.send())).toContain(tlv(20, '0000000a'));
});

test('an MSD type that is not of SRv6 is refused by a PCE, and ignored by a PCC', async () => {
  const opening = open(0, types(tlv(27, '0000 0002  01 05')));
  expect(answers((await scriptedRouter(opening)).greeting)).toContain('1/1');
  const { controller } = await scriptedController(opening, { plugins: [srv6({ headEnd: true })] });
  expect(answers(await controller.send(creationOf(3, HOP)))).toEqual(['PCRpt']);
});

test('the setup type without its capability ends the session', async () => {
  const { greeting, router } = await scriptedRouter(open(0, types()));
  expect([answers(greeting).includes('10/34'), router.ended]).toEqual([true, true]);
});

test.each([
  ['from a router without SRv6', open(0, SR_TYPES), [object(7, HOP)], '19/19'],
  ['recorded with neither SID nor NAI', OPEN, [object(7, HOP), object(8, '28 08 0003 0000 0001')], '10/35'],
  ['recorded among addresses', OPEN, [object(7, HOP), object(8, HOP, '01 08 c0000209 20 00')], '10/36'],
])('a PCE refuses a segment %s', async (_, opening, routes, error) => {
  const { router } = await scriptedRouter(opening);
  const setupType = opening === OPEN ? 3 : 1;
  expect(answers(await router.send(report(srp(0, setupType), namedLsp(1, UP), ...routes)))).toEqual([error]);
});

test("a PCE never sends more SIDs than the router's MSD", async () => {
  const { router, session, database } = await scriptedRouter(open(0, types(tlv(27, '0000 0000 2c 01'))));
  const hops = ['fc00:0:8::', 'fc00:0:9::'].map((sid) => Srv6Hop({ sid }));
  await expect(database.initiate(session, { name: 'web', destination: '192.0.2.9', hops })).rejects.toThrow(
    'can impose only 1',
  );
  expect(await router.send()).toEqual([]);
});
