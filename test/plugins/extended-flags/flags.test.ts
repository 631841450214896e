import { extendedFlags, LspExtendedFlags } from 'pcepkit/extended-flags';
import { noPath, paths } from 'pcepkit/paths';
import { Lsp } from 'pcepkit/stateful';
import { expect, test } from 'vitest';
import {
  answers,
  creation,
  hexOf,
  message,
  namedLsp,
  open,
  report,
  scriptedController,
  scriptedRouter,
  SR_ERO,
  SR_TYPES,
  srp,
  tlv,
  UP,
} from '../policies/wire.js';

const OPEN = open(0, SR_TYPES);

function defining(speaker) {
  const flags = speaker.use(extendedFlags);
  flags.define('first', 0);
  flags.define('far', 33);
  return flags;
}

test.each([
  ['80000000 40000000 00000001', ['first', 'far']],
  ['ffffffff', ['first']],
  ['00000001 80000000', []],
])('the flags %s are counted from the left, and those beyond the TLV are clear', async (words, names) => {
  const { pce, router, database } = await scriptedRouter(OPEN);
  const flags = defining(pce);
  await router.send(report(srp(0), namedLsp(1, UP, tlv(64, words)), SR_ERO));
  expect(flags.namesIn(database.all()[0].object)).toEqual(names);
});

test('flags that are not whole words are refused', async () => {
  const { router } = await scriptedRouter(OPEN);
  expect(answers(await router.send(report(srp(0), namedLsp(1, UP, tlv(64, '8000')), SR_ERO)))).toEqual([
    '10/11',
  ]);
});

test('a PCC reports only the flags that it supports', async () => {
  const { pcc, controller } = await scriptedController(OPEN);
  defining(pcc);
  expect(hexOf(await controller.send(creation('web', [tlv(64, 'ff'.repeat(12))])))).toContain(
    tlv(64, '80000000 40000000'),
  );
});

const ALL_SET = Lsp({ plspId: 1, tlvs: [LspExtendedFlags({ words: [0xffffffff] })] });

test('a path request has only the flags that we support', async () => {
  const { pcc, controller } = await scriptedController(OPEN);
  defining(pcc);
  const query = { source: '192.0.2.1', destination: '192.0.2.9', objects: [ALL_SET] };
  pcc
    .use(paths)
    .request(query)
    .catch(() => {});
  expect(hexOf(await controller.send())).toContain(tlv(64, '80000000'));
});

test('so has a reply', async () => {
  const { pce, router } = await scriptedRouter(OPEN);
  defining(pce);
  pce.use(paths).answer(() => [ALL_SET, ...noPath()]);
  const request = message(
    3,
    '02 12 0014  00000000 00000001  001c 0004 00000001  # request 1, SR-MPLS',
    '04 12 000c  c0000201 c0000209',
    '20 10 0008  00001000  # PLSP-ID 1',
  );
  expect(hexOf(await router.send(request))).toContain(tlv(64, '80000000'));
});

test('two names for one bit clash', async () => {
  const flags = defining((await scriptedRouter(OPEN)).pce);
  expect(() => flags.define('other', 33)).toThrow('"far" and "other" are both extended flag 33');
});
