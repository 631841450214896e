import { createCodec, find } from 'pcepkit';
import { binding, bindingSidOf, PathBinding } from 'pcepkit/binding';
import { builtins } from 'pcepkit/builtins';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  answers,
  creation,
  DELEGATE,
  hexOf,
  lsp,
  message,
  namedLsp,
  object,
  open,
  report,
  scriptedController,
  scriptedRouter,
  SR_ERO,
  SR_TYPES,
  srp,
  tlv,
  UP,
  update,
} from '../policies/wire.js';

const SID = 'fc000000000100000000000000000b00';
const label = (value, flags = '00') => tlv(55, `00 ${flags} 0000`, value.toString(16).padStart(5, '0') + '0');
const withdrawn = (value) => label(value, '80');
const ANY_LABEL = tlv(55, '00 00 0000');
const LABEL_ENTRY = tlv(55, '01 00 0000 0044c000');
const OPEN = open(0, SR_TYPES);
const reportOf = (...tlvs) => report(srp(0), namedLsp(1, DELEGATE | UP, ...tlvs), SR_ERO);
const updateOf = (...tlvs) => update(srp(2), lsp(1, DELEGATE, ...tlvs), SR_ERO);

test.each([
  ['00 00 0000  0044c0', { type: 'label', label: 1100 }],
  ['01 80 0000  0044c1ff', { type: 'label-entry', remove: true, label: 1100, entryBits: 0x1ff }],
  [`02 00 0000  ${SID}`, { type: 'sid', sid: 'fc00:0:1::b00' }],
  [
    `03 00 0000  ${SID}  0000 000e  20 10 18 00`,
    { behaviour: 14, structure: { block: 32, node: 16, function: 24, argument: 0 } },
  ],
])('the TLV %s is read and written as drawn', (value, expected) => {
  const bytes = report(lsp(1, 0, tlv(55, value)));
  const decoded = createCodec(builtins).decode(hex(bytes));
  expect([find(decoded.objects[0], PathBinding), hexOf([decoded])]).toMatchObject([expected, bytes]);
});

describe('a PCE', () => {
  test('keeps a binding until it is withdrawn', async () => {
    const { pce, router, database } = await scriptedRouter(OPEN);
    const after = async (...tlvs) => (
      await router.send(reportOf(...tlvs)),
      pce.use(binding).of(database.all()[0]).map(bindingSidOf)
    );
    expect([
      await after(label(1100)),
      await after(),
      await after(label(1101)),
      await after(withdrawn(1100)),
    ]).toEqual([[1100], [1100], [1100, 1101], [1101]]);
  });

  test('keeps a label whose type changes, whichever TLV comes first', async () => {
    const { pce, router, database } = await scriptedRouter(OPEN);
    await router.send(reportOf(label(1100)), reportOf(LABEL_ENTRY, withdrawn(1100)));
    expect(pce.use(binding).of(database.all()[0])).toMatchObject([{ type: 'label-entry', label: 1100 }]);
  });

  test('refuses a 65th binding of one LSP', async () => {
    const { router } = await scriptedRouter(OPEN);
    const most = Array.from({ length: 64 }, (_, i) => label(1100 + i));
    expect(answers(await router.send(reportOf(...most)))).toEqual([]);
    expect(answers(await router.send(reportOf(label(2000))))).toEqual(['20/1']);
  });

  test.each([
    ['a reserved label', [label(3)], '10/2'],
    ['one label with two types', [label(1100), LABEL_ENTRY], '32/5'],
    ['a structure of more than 128 bits', [tlv(55, `03 00 0000 ${SID} 0000 000e 40 40 10 00`)], '10/37'],
    ['a label of the wrong size', [tlv(55, '00 00 0000 0044c000')], '10/11'],
  ])('refuses %s', async (_, tlvs, error) => {
    const { router, database } = await scriptedRouter(OPEN);
    expect([answers(await router.send(reportOf(...tlvs))), database.size]).toEqual([[error], 0]);
  });

  test('ends the session when asked to allocate without the PCECC capability', async () => {
    const { router } = await scriptedRouter(OPEN);
    const sent = await router.send(report(srp(0), namedLsp(1, DELEGATE | 0x800, ANY_LABEL), SR_ERO));
    expect([answers(sent)[0], router.ended]).toEqual(['19/16', true]);
  });

  test('closes with reason 3 for the TLV in a request', async () => {
    const { router } = await scriptedRouter(OPEN);
    const request = message(
      3,
      '02 12 000c 00000000 00000001',
      '04 12 000c c0000201 c0000209',
      lsp(1, 0, label(1100)),
    );
    expect(await router.send(request)).toMatchObject([{ kind: 'Close', objects: [{ reason: 'malformed' }] }]);
  });

  test('closes for the TLV in another object', async () => {
    const { router } = await scriptedRouter(OPEN);
    const misplaced = report(object(33, '00000000 00000000', label(1100)), namedLsp(1, UP), object(7));
    expect(answers(await router.send(misplaced))).toEqual(['Close']);
  });
});

describe('a PCC', () => {
  const start = () => scriptedController(OPEN, { plugins: [binding({ labels: { start: 1100, size: 2 } })] });

  test('chooses free labels when asked to, until it has none', async () => {
    const { controller } = await start();
    expect(hexOf(await controller.send(creation('a', [label(1100)])))).toContain(label(1100));
    expect(hexOf(await controller.send(creation('b', [ANY_LABEL])))).toContain(label(1101));
    expect(answers(await controller.send(creation('c', [ANY_LABEL])))).toEqual(['32/3']);
  });

  test('gives a label to only one of two LSPs that ask at once, and echoes the TLV to the other', async () => {
    const { controller, lsps } = await start();
    const sent = await controller.send(creation('a', [label(1100)]), creation('b', [label(1100)]));
    expect([answers(sent).sort(), lsps.all().length]).toEqual([['32/2', 'PCRpt'], 1]);
    expect(hexOf(sent.filter(({ kind }) => kind === 'PCErr'))).toContain(label(1100));
  });

  test('refuses a new LSP with one label of two types, whatever their R flags', async () => {
    const { controller } = await start();
    expect(answers(await controller.send(creation('a', [withdrawn(1100), LABEL_ENTRY])))).toEqual(['32/5']);
  });

  test.each([
    ['00 40 ffff  0044cf', '00 00 0000  0044c0'],
    [`03 7f 0000  ${SID}  ffff 000e  20101800`, `03 00 0000  ${SID}  0000 000e  20101800`],
  ])('reports %s with its unassigned and reserved bits clear', async (given, expected) => {
    const { controller } = await start();
    expect(hexOf(await controller.send(creation('a', [tlv(55, given)])))).toContain(tlv(55, expected));
  });

  test('reports a change as a withdrawal and a new value, and the old one is free again', async () => {
    const { controller } = await start();
    await controller.send(creation('a', [label(1100)]));
    expect(hexOf(await controller.send(updateOf(withdrawn(1100), label(1101))))).toContain(
      withdrawn(1100) + label(1101),
    );
    expect(hexOf(await controller.send(creation('b', [ANY_LABEL])))).toContain(label(1100));
  });

  test.each([
    ['a reserved label', label(3), '32/1'],
    ['an unknown binding type', tlv(55, '09 00 0000 01020304'), '32/1'],
    ['the withdrawal of a label that the LSP lacks', withdrawn(1101), '32/4'],
    ['the withdrawal of a reserved label', withdrawn(3), '32/4'],
    ['to choose a value of an unknown binding type', tlv(55, '09 00 0000'), '32/3'],
  ])('refuses %s, and keeps its binding', async (_, change, error) => {
    const { controller, lsps } = await start();
    await controller.send(creation('a', [label(1100)]));
    expect([
      answers(await controller.send(updateOf(change))),
      find(lsps.get('a'), PathBinding).label,
    ]).toEqual([[error], 1100]);
  });
});
