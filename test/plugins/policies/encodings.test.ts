import { policies } from 'pcepkit/policies';
import { SrHop } from 'pcepkit/sr-mpls';
import { settle } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  answers,
  ascii,
  DELEGATE,
  hexOf,
  message,
  namedLsp,
  object,
  open,
  report,
  scriptedRouter,
  SR_ERO,
  SR_TYPES,
  srp,
  tlv,
  UP,
} from './wire.js';

const GOLD = {
  name: 'p1',
  colour: 100,
  endpoint: '192.0.2.9',
  hops: [SrHop({ label: 16009 })],
  bindingSid: 1100,
};
const CREATED = 0x80;
const STANDARD_BINDING = tlv(55, '00 00 0000  0044c0  # an MPLS label, 1100 in 20 bits');
const OLD_BINDING = tlv(65505, '0000 0044c000');
const CANDIDATE_ID =
  '0a 000000  00000000  000000000000000000000000 7f000001  00000007  # PCEP, AS 0, the PCE, 7';

/** What each kind of router says in its Open, what it is asked for, and how that is written. */
const ROUTERS = {
  'sr-policy': {
    opening: open(0, SR_TYPES, tlv(35, '0006'), tlv(71, '00000007')),
    more: {
      preference: 200,
      discriminator: 7,
      policyName: 'gold',
      candidateName: 'main',
      priority: 9,
      explicitNull: 'ipv6',
      dropUponInvalid: true,
    },
    tlvs: [STANDARD_BINDING, tlv(68, '09 000000'), tlv(69, '02 000000'), tlv(70, '00 01 0000')],
    objects: [
      object(
        40,
        '0000 0000  0006 0001  c0000201',
        tlv(31, '00000064 c0000209'),
        tlv(56, ascii('gold')),
        tlv(57, CANDIDATE_ID),
        tlv(58, ascii('main')),
        tlv(59, '000000c8'),
      ),
    ],
  },
  juniper: {
    opening: open(0, SR_TYPES, tlv(35, 'ffe1')),
    more: { preference: 200, discriminator: 7 },
    tlvs: [STANDARD_BINDING],
    objects: [
      object(
        40,
        '0000 0000  ffe1 0000  c0000201',
        tlv(65507, '00000064 c0000209'),
        tlv(65508, CANDIDATE_ID),
        tlv(65509, '000000c8'),
      ),
    ],
  },
  cisco: {
    opening: open(0, SR_TYPES, tlv(35, '0014')),
    more: { preference: 200 },
    tlvs: [OLD_BINDING],
    objects: [object(34, '00000009', tlv(1, '00000064'), tlv(3, '000000c8'))],
  },
  colour: {
    opening: open(0x800, SR_TYPES),
    more: {},
    tlvs: [STANDARD_BINDING, tlv(67, '00000064')],
    objects: [],
  },
  frr: {
    opening: open(0, SR_TYPES),
    more: {},
    tlvs: [OLD_BINDING],
    objects: ['22 12 0010  00000009  0001 0004 00000064  # with P'],
  },
};

async function creating(encoding, policy, options) {
  const all = await scriptedRouter(ROUTERS[encoding].opening, options);
  const service = all.pce.use(policies);
  const result = service.create(all.session, { ...GOLD, ...policy }).catch((error) => error);
  await settle();
  const answer = (tlvs, objects = []) =>
    all.router.send(report(srp(1), namedLsp(1, DELEGATE | UP | CREATED, ...tlvs), SR_ERO, ...objects));
  return { ...all, service, result, answer, sent: all.router.take() };
}

describe.each(Object.entries(ROUTERS))('a router that suggests %s', (encoding, { more, tlvs, objects }) => {
  test('is sent the policy in that encoding, and its report is read back', async () => {
    const { service, session, sent, answer, result } = await creating(encoding, more);
    expect([service.encodingOf(session), answers(sent)]).toEqual([encoding, ['PCInitiate']]);
    const written = sent[0].objects.filter(({ kind }) => /association|vendor/.test(kind));
    expect(hexOf([{ ...sent[0], objects: written }])).toBe(message(12, ...objects));
    expect(hexOf(sent)).toContain(tlv(17, ascii('p1')) + tlvs.join('') + '04');

    expect(await answer(tlvs, encoding === 'frr' ? [] : objects)).toEqual([]);
    const lsp = await result;
    expect(service.of(lsp)).toMatchObject({ colour: 100, endpoint: '192.0.2.9', bindingSid: 1100, ...more });
    expect(service.of(lsp).assumed ?? false).toBe(encoding === 'frr');
    expect(service.candidates('192.0.2.1', 100, '192.0.2.9')).toEqual([lsp]);
  });
});

test.each([
  ['frr', { preference: 200 }, 'preference'],
  ['frr', { endpoint: '2001:db8::9' }, 'an IPv6 end point'],
  ['frr', { name: 'x'.repeat(24) }, 'a name of 24 octets'],
  ['colour', { preference: 200 }, 'preference'],
  ['cisco', { bindingSid: 'any' }, 'a binding SID other than a given label'],
  ['cisco', { policyName: 'gold' }, 'policyName'],
  ['cisco', { destination: '192.0.2.8' }, 'an end point other than the destination'],
  ['juniper', { endpoint: '2001:db8::9' }, 'the IPv6 address 2001:db8::9'],
  ['sr-policy', { colour: 0 }, 'colour 0'],
])('%s refuses %j and sends nothing', async (encoding, policy, what) => {
  const { result, sent } = await creating(encoding, policy);
  expect([await result, sent]).toMatchObject([
    { code: 'not-negotiated', message: expect.stringContaining(`cannot carry ${what}`) },
    [],
  ]);
});

test.each([
  [{ colour: -1 }, 'the colour of a policy'],
  [{ bindingSid: 3 }, 'the bindingSid of a policy'],
  [{ endpoint: 'zrh' }, 'the endpoint of a policy'],
  [{ color: 5 }, 'a policy has no "color"'],
])('%j is refused by name', async (policy, words) => {
  const { result, sent } = await creating('sr-policy', policy);
  expect([await result, sent]).toMatchObject([
    { code: 'color' in policy ? 'bad-option' : 'bad-value', message: expect.stringContaining(words) },
    [],
  ]);
});

test('a configured encoding wins over the Open', async () => {
  const { sent } = await creating(
    'frr',
    { preference: 200 },
    { plugins: [policies({ encoding: () => 'cisco' })] },
  );
  expect(hexOf(sent).slice(-48)).toBe(ROUTERS.cisco.objects[0]);
});

test('a configured encoding that the peer did not negotiate is refused', async () => {
  const { result } = await creating('frr', {}, { plugins: [policies({ encoding: () => 'sr-policy' })] });
  expect((await result).message).toBe('the encoding "sr-policy" was not negotiated with 192.0.2.1');
});

test.each([
  ['no binding SID', []],
  ['the bindingSid 1101 in place of 1100', [tlv(65505, '0000 0044d000')]],
])('a policy that comes up with %s is deleted again', async (fault, tlvs) => {
  const { answer, router, result, database } = await creating('frr');
  expect(await answer(tlvs)).toMatchObject([
    { kind: 'PCInitiate', objects: [{ remove: true }, { plspId: 1 }] },
  ]);
  await router.send(report(srp(2), namedLsp(1, 0x4), object(7)));
  expect([(await result).message, database.size]).toEqual([`192.0.2.1 gave "p1" ${fault}`, 0]);
});

test("IOS XE's binding label is read, and its second bandwidth is not taken for the LSP's", async () => {
  const { pce, router, database } = await scriptedRouter(ROUTERS.cisco.opening);
  const bandwidths = [object(5, '447a0000  # 1,000 octets a second'), '05 50 0008 47c35000'];
  expect(
    await router.send(report(srp(0), namedLsp(1, UP, tlv(31, '0000 0044c000')), SR_ERO, ...bandwidths)),
  ).toEqual([]);
  const [lsp] = database.all();
  expect([pce.use(policies).of(lsp).bindingSid, lsp.bandwidth]).toEqual([1100, 8000]);
});
