import { definePlugin } from 'pcepkit';
import { association as associations } from 'pcepkit/association';
import { colour } from 'pcepkit/colour';
import { policies } from 'pcepkit/policies';
import { SrHop } from 'pcepkit/sr-mpls';
import { srPolicy } from 'pcepkit/sr-policy';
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
} from './wire.js';

const opening = (flags = '00000007') => open(0, SR_TYPES, tlv(35, '0006'), tlv(71, flags));
const policyId = (shade = '64') => tlv(31, `000000${shade} c0000209`);
const candidateId = (discriminator = '07') =>
  tlv(57, `1e000000 00000000 ${'00'.repeat(12)} c0000201 000000${discriminator}`);
const association = (...tlvs) => object(40, '0000 0000 0006 0001 c0000201', ...tlvs);
const GOLD = association(policyId(), candidateId());
const reportOf = (id, ...objects) => report(srp(0), namedLsp(id, DELEGATE | UP), SR_ERO, ...objects);
const HEAD_END = { plugins: [srPolicy({ headEnd: true, invalidation: true })] };

const FAULTS = [
  ['no association', [], '6/22'],
  ['no colour and end point', [association(candidateId('08'))], '6/21'],
  ['no candidate path ID', [association(policyId())], '6/21'],
  ['colour 0', [association(policyId('00'), candidateId('08'))], '26/20'],
  ['association ID 2', [object(40, '0000 0000 0006 0002 c0000201', policyId(), candidateId('08'))], '26/20'],
  [
    'two policies',
    [association(policyId('65'), candidateId()), association(policyId('66'), candidateId())],
    '26/7',
  ],
  ["another path's candidate ID", [GOLD], '26/21'],
];
const CHANGES = [
  ['policy', association(policyId('65'), candidateId()), '26/20'],
  ['candidate path ID', association(policyId(), candidateId('08')), '26/21'],
  ['global source', association(tlv(30, '0000fbf4'), policyId(), candidateId()), '26/20'],
];

describe('RFC 9862 at a PCE', () => {
  test.each(FAULTS)('a report with %s gets its error', async (_, objects, error) => {
    const { router } = await scriptedRouter(opening());
    expect(answers(await router.send(reportOf(1, GOLD), reportOf(2, ...objects)))).toEqual([error]);
  });

  test.each(CHANGES)('an LSP cannot change its %s', async (_, changed, error) => {
    const { pce, router, database } = await scriptedRouter(opening());
    expect(answers(await router.send(reportOf(1, GOLD), reportOf(1, changed)))).toEqual([error]);
    expect(pce.use(policies).of(database.all()[0])).toMatchObject({ colour: 100, discriminator: 7 });
  });

  test('the association from a router without the capability ends the session', async () => {
    const { router } = await scriptedRouter(open(0, SR_TYPES, tlv(35, '0006')));
    expect([answers(await router.send(reportOf(1, GOLD)))[0], router.ended]).toEqual(['10/44', true]);
  });

  test('candidates are listed by preference, which is 100 unless the first TLV says otherwise', async () => {
    const { pce, router } = await scriptedRouter(opening());
    await router.send(
      reportOf(1, association(policyId(), candidateId('01'), tlv(59, '00000063'), tlv(59, '000000ff'))),
      reportOf(2, association(policyId(), candidateId('02'))),
      reportOf(3, association(policyId(), candidateId('03'), tlv(59, '00000065'))),
    );
    expect(
      pce
        .use(policies)
        .candidates('192.0.2.1', 100, '192.0.2.9')
        .map(({ name }) => name),
    ).toEqual(['p3', 'p2', 'p1']);
  });

  test('an IPv6 end point is the destination of a path that names no other', async () => {
    const { pce, router, database } = await scriptedRouter(opening());
    const policy = association(tlv(31, '00000064 20010db8000000000000000000000009'), candidateId());
    await router.send(report(srp(0), lsp(1, UP, tlv(17, '7031')), policy, SR_ERO));
    const [only] = database.all();
    expect([only.destination, pce.use(policies).of(only).endpoint]).toEqual(['2001:db8::9', '2001:db8::9']);
  });

  test('an explicit null policy means nothing for SRv6', async () => {
    const types = tlv(34, '00000001 03000000', tlv(27, '0000 0000'));
    const { pce, router, database } = await scriptedRouter(
      open(0, types, tlv(35, '0006'), tlv(71, '00000007')),
    );
    await router.send(report(srp(0, 3), namedLsp(1, UP, tlv(69, '01000000')), GOLD, object(7)));
    const policy = pce.use(policies).of(database.all()[0]);
    expect([policy.colour, policy.explicitNull]).toEqual([100, undefined]);
  });

  test.each([
    ['a policy that has the P flag is answered', [GOLD.replace(/^2810/, '2812')], 'PCRep'],
    ['two policies gets its error', [GOLD, association(policyId('65'), candidateId())], '26/7'],
  ])('a request with %s', async (_, objects, expected) => {
    const { router } = await scriptedRouter(opening('00000010'));
    const head = ['02 12 0014  00000000 00000001', tlv(28, '00000001'), '04 12 000c  c0000201 c0000209'];
    expect(answers(await router.send(message(3, ...head, ...objects)))).toEqual([expected]);
  });

  test('an update repeats only the first TLV of a type in the association', async () => {
    const { router, database } = await scriptedRouter(opening());
    const first = [policyId(), candidateId(), tlv(59, '00000063')];
    await router.send(reportOf(1, association(...first, tlv(59, '000000ff'))));
    database.update(database.all()[0], {}).catch(() => {});
    expect(hexOf(await router.send())).toContain(association(...first));
  });

  test('neither a path without a policy nor a TLV whose flag is clear is sent', async () => {
    const { pce, router, session, database } = await scriptedRouter(opening('00000001'));
    const path = { name: 'web', destination: '192.0.2.9', hops: [SrHop({ label: 16009 })] };
    await expect(database.initiate(session, path)).rejects.toThrow('must be in a policy');
    const policy = { ...path, colour: 1, endpoint: path.destination, dropUponInvalid: true };
    await expect(pce.use(policies).create(session, policy)).rejects.toThrow('flag was not negotiated');
    expect(await router.send()).toEqual([]);
  });
});

describe('RFC 9862 at a PCC', () => {
  test.each(FAULTS)('a creation with %s gets its error', async (_, objects, error) => {
    const { controller, lsps } = await scriptedController(opening(), HEAD_END);
    await controller.send(creation('first', [], GOLD));
    expect([answers(await controller.send(creation('second', [], ...objects))), lsps.all().length]).toEqual([
      [error],
      1,
    ]);
  });

  test.each(CHANGES)('an update cannot change the %s', async (_, changed, error) => {
    const { controller } = await scriptedController(opening(), HEAD_END);
    await controller.send(creation('web', [], GOLD));
    expect(answers(await controller.send(update(srp(2), lsp(1, DELEGATE), SR_ERO, changed)))).toEqual([
      error,
    ]);
  });

  test('the policy is reported back, without a TLV whose flag we did not set', async () => {
    const { pcc, controller, lsps } = await scriptedController(opening(), HEAD_END);
    const [explicitNull, drop] = [tlv(69, '01000000'), tlv(70, '00010000')];
    const reported = hexOf(await controller.send(creation('web', [explicitNull, drop], GOLD)));
    expect([GOLD, drop, explicitNull].map((part) => reported.includes(part))).toEqual([true, true, false]);
    expect(pcc.use(policies).of(lsps.get('web'))).toMatchObject({ colour: 100, dropUponInvalid: true });
  });

  test('only the first TLV of a type counts and is reported, even if that one is ignored', async () => {
    const plugins = [srPolicy({ headEnd: true, explicitNull: true })];
    const { pcc, controller, lsps } = await scriptedController(opening(), { plugins });
    const tlvs = [tlv(68, '09000000'), tlv(68, '0a000000'), tlv(69, 'ff000000'), tlv(69, '01000000')];
    const repeating = association(policyId(), candidateId(), candidateId('08'));
    const reported = hexOf(await controller.send(creation('web', tlvs, repeating)));
    expect([GOLD, ...tlvs].map((part) => reported.includes(part))).toEqual([true, true, false, false, false]);
    expect(pcc.use(policies).of(lsps.get('web')).explicitNull).toBeUndefined();
  });

  test('the R flag does not keep a new path out of its policy', async () => {
    const { controller } = await scriptedController(opening(), HEAD_END);
    const flagged = object(40, '0000 0001 0006 0001 c0000201', policyId(), candidateId());
    expect(hexOf(await controller.send(creation('web', [], flagged)))).toContain(GOLD);
  });

  test("an operator's policy is reported with the origin of a configuration", async () => {
    const { pcc, controller } = await scriptedController(opening(), HEAD_END);
    const ends = { source: '192.0.2.1', endpoint: '192.0.2.9' };
    pcc.use(policies).add({ encoding: 'sr-policy', name: 'web', colour: 100, discriminator: 7, ...ends });
    expect(hexOf(await controller.send())).toContain(GOLD);
  });
});

describe('RFC 9863', () => {
  const [BLUE, RED] = [tlv(67, '00000064'), tlv(67, '00000065')];

  test('a PCC reports the first colour that it is given, and refuses one that it cannot honour', async () => {
    const plugins = [colour({ accepts: (value) => value === 100 })];
    const { controller } = await scriptedController(open(0x800, SR_TYPES), { plugins });
    const reported = hexOf(await controller.send(creation('blue', [BLUE, RED])));
    expect([reported.includes(BLUE), reported.includes(RED)]).toEqual([true, false]);
    expect(answers(await controller.send(creation('red', [RED])))).toEqual(['19/31']);
  });

  test.each([
    ['with the C flag', open(0x800, SR_TYPES), [], 101],
    ['without the C flag', open(0, SR_TYPES), [], undefined],
    [
      'beside an SR policy association',
      open(0x800, SR_TYPES, tlv(35, '0006'), tlv(71, '00000000')),
      [GOLD],
      undefined,
    ],
  ])('a PCE takes a colour %s as it should', async (_, greeting, objects, expected) => {
    const { pce, router, database } = await scriptedRouter(greeting);
    await router.send(report(srp(0), namedLsp(1, UP, RED), SR_ERO, ...objects));
    expect(pce.use(colour).of(database.all()[0])).toBe(expected);
  });

  describe('in a path protection group', () => {
    const define = (speaker) => speaker.use(associations).define({ type: 1, plugin: { id: 'protection' } });
    const plugins = [
      definePlugin({ name: 'protection', requires: [associations], pce: define, pcc: define }),
    ];
    const greeting = open(0x800, SR_TYPES, tlv(35, '0001'));
    const group = (flags, ...tlvs) => object(40, `0000 ${flags} 0001 0005 c0000201`, ...tlvs);
    const [JOIN, LEAVE] = [group('0000'), group('0001')];
    const coloured = (id, shade, ...objects) => report(srp(0), namedLsp(id, UP, shade), ...objects, SR_ERO);

    test('a PCE refuses a second colour, unless its LSP leaves the group', async () => {
      const { router } = await scriptedRouter(greeting, { plugins });
      await router.send(coloured(1, BLUE, JOIN), coloured(2, BLUE, JOIN));
      expect(answers(await router.send(coloured(2, RED)))).toEqual(['19/32']);
      expect(answers(await router.send(coloured(2, RED, LEAVE)))).toEqual([]);
    });

    test('a PCC refuses a second colour, but not in a group with another extended ID', async () => {
      const { controller } = await scriptedController(greeting, { plugins });
      await controller.send(creation('a', [BLUE], JOIN));
      expect(answers(await controller.send(creation('b', [RED], JOIN)))).toEqual(['19/32']);
      const other = group('0000', tlv(31, '00000001'));
      expect(answers(await controller.send(creation('c', [RED], other)))).toEqual(['PCRpt']);
    });
  });
});
