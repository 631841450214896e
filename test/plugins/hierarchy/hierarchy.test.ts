import { createCodec, find, Open, toHex } from 'pcepkit';
import { formatRoute } from 'pcepkit/domain';
import { DomainId, hierarchy, HierarchyCapability } from 'pcepkit/hierarchy';
import { Ero, NoPath, NoPathVector } from 'pcepkit/paths';
import { objectives } from 'pcepkit/objectives';
import { connectPair, hex } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { describe, expect, it, onTestFinished } from 'vitest';
import { domainNetwork, figure3, hierarchyFigure } from '../domain/figures.js';
import { basics, scriptedRouter, wire } from '../domain/support.js';

const CHILD = '000d 0004 00000001'; // H-PCE-CAPABILITY, with the P flag.
const flagged = (bits, ...tlvs) => `00000000 00000001  000f 0004 0000000${bits} ${tlvs.join(' ')}`;
const [SEQUENCE, NO_REENTRY] = [1, 2];
const asId = (as) => `000e 0008 02 000000 0000000${as}`;

const parentOf = (network, { open = CHILD, children = 'all' } = {}) =>
  scriptedRouter(network, { plugins: [objectives, hierarchy({ children })], open });
const sequenceIn = (answer) => formatRoute(find(answer, Ero).subobjects);
const errorIn = ({ objects: [{ type, value }] }) => `${type}/${value}`;
const vectorIn = (answer) => Object.keys(find(find(answer, NoPath), NoPathVector).flags);

it.each([
  ['000e 0008 01 000000 fbf4 0000', { as: 64500, short: true }],
  ['000e 0008 02 000000 fa56ea00', { as: 4200000000 }],
  ['000e 0008 03 000000 00000007', { area: '0.0.0.7' }],
  ['000e 0008 03 80fffc 00000007', { area: '0.0.0.7', reserved: 0x80fffc }],
  ['000e 000c 04 000000 0003 490001 000000', { area: '49.0001' }],
])('the Domain-ID TLV %s is %o', (octets, value) => {
  const codec = createCodec([...basics, hierarchy]);
  const bytes = hex(wire.message(1, wire.object(1, '201e7801', octets)));
  const message = codec.decode(bytes);
  expect(find(message, Open).tlvs).toEqual([DomainId(value)]);
  expect(toHex(codec.encode(message))).toBe(toHex(bytes));
});

it.each(['000e 000c 02 000000 fa56ea00 deadbeef', '000e 0009 04 000000 0002 4900 61 000000'])(
  'the Domain-ID TLV %s has more than padding after its ID',
  (octets) => {
    const bytes = hex(wire.message(1, wire.object(1, '201e7801', octets)));
    expect(() => createCodec([...basics, hierarchy]).decode(bytes)).toThrow('more than padding');
  },
);

describe('a parent PCE', () => {
  it('returns the ERO of RFC 7897 §4.6', async () => {
    const { send, pce } = await parentOf(hierarchyFigure());
    const expected = wire.message(
      4,
      wire.object(2, '00000000 00000001'),
      `07 10 001c ${wire.as(1)} ${wire.as(2)} ${wire.as(3)}`,
    );
    expect(toHex(pce.codec.encode(await send(flagged(SEQUENCE), 'S', 'D')))).toBe(toHex(hex(expected)));
  });

  it('names areas, and keeps to the constraints', async () => {
    const { send } = await parentOf(figure3());
    expect(sequenceIn(await send(flagged(SEQUENCE), 'A', 'B'))).toBe(
      'AS100 area:0 AS200 area:0 area:2 area:4',
    );
    expect(sequenceIn(await send(flagged(SEQUENCE), 'A', 'C'))).toBe('AS100 area:0 AS200 area:0 area:5');
    expect(
      sequenceIn(
        await (await parentOf(hierarchyFigure())).send(flagged(SEQUENCE), 'S', 'D', wire.xro(wire.as(2))),
      ),
    ).toBe('AS1 AS4 AS3');
  });

  it('enters no domain twice if asked not to', async () => {
    const { send } = await parentOf(domainNetwork('a-b b-a2 a-a2:9 a2-z', { 1: 'a a2', 2: 'b', 3: 'z' }));
    expect(sequenceIn(await send(flagged(SEQUENCE), 'a', 'z'))).toBe('AS1 AS2 AS1 AS3');
    expect(sequenceIn(await send(flagged(SEQUENCE | NO_REENTRY), 'a', 'z'))).toBe('AS1 AS3');
  });

  it("works from one node for each domain, by the child's domain and the one indicated", async () => {
    const { send } = await parentOf(
      domainNetwork('d1-d2 d2-d3 d1-d4:3 d4-d3', { 1: 'd1', 2: 'd2', 3: 'd3', 4: 'd4' }),
      { open: `${CHILD} ${asId(1)}` },
    );
    expect(sequenceIn(await send(flagged(SEQUENCE, asId(3)), '203.0.113.1', '203.0.113.2'))).toBe(
      'AS1 AS2 AS3',
    );
    expect(vectorIn(await send(flagged(SEQUENCE), '203.0.113.1', '203.0.113.2'))).toEqual([
      'unknownDestinationDomain',
    ]);
    expect(vectorIn(await send(flagged(SEQUENCE, asId(4)), '203.0.113.1', 'd3'))).toEqual([
      'destinationNotInDomain',
    ]);
  });

  it("starts in the child's area if it does not know the source", async () => {
    const areaId = '000e 0008 03000000 00000002'; // Domain type 3: OSPF area 2.
    const { send } = await parentOf(domainNetwork('d0-d2 d0-z', { '1/0': 'd0', '1/2': 'd2', 2: 'z' }), {
      open: `${CHILD} ${asId(1)} ${areaId}`,
    });
    expect(sequenceIn(await send(flagged(SEQUENCE), '203.0.113.1', 'z'))).toBe('AS1 area:2 area:0 AS2');
  });

  it.each([
    ['a peer that did not advertise H-PCE', { open: '' }, SEQUENCE, '28/1'],
    ['anyone, when it is no parent', { children: [] }, SEQUENCE, '28/1'],
    ['a peer that is not its child', { children: ['192.0.2.9'] }, SEQUENCE, '28/2'],
    ['a request for a whole path', {}, 0, '28/2'],
  ])('refuses %s', async (_, options, bits, error) => {
    expect(errorIn(await (await parentOf(hierarchyFigure(), options)).send(flagged(bits), 'S', 'D'))).toBe(
      error,
    );
  });

  it('gives the objective function and the cost that are asked for', async () => {
    const { send, pce } = await parentOf(domainNetwork('a-z:2', { 1: 'a', 2: 'z' }));
    const supply = '00000080 00000001  000f 0004 00000001'; // RFC 5541 §3.3: bit 24.
    const answer = await send(supply, 'a', 'z', wire.object(6, '0000 02 01 00000000'));
    const expected = wire.message(
      4,
      wire.object(2, '00000080 00000001'),
      `07 10 0014 ${wire.as(1)} ${wire.as(2)}`,
      '15 10 0008 0001 0000', // MCP.
      '06 10 000c 0000 00 01 40000000', // An IGP cost of 2.
    );
    expect(toHex(pce.codec.encode(answer))).toBe(toHex(hex(expected)));
  });

  it.each([
    ['MCP for the parent', '0001', '0001', '10/23'],
    ['MTD for the children', '000c', '000c', '10/23'],
    ['MTD, which we lack, and MCP', '000c', '0001', '4/4'],
  ])('refuses an OF object whose OF-List makes it %s (§3.4.2)', async (_, own, theirs, error) => {
    const { send } = await parentOf(hierarchyFigure());
    const objective = wire.object(21, `${own} 0000  0004 0002 ${theirs} 0000`);
    expect(errorIn(await send(flagged(SEQUENCE), 'S', 'D', objective))).toBe(error);
  });

  it('refuses sequences that must be domain-diverse (§3.6)', async () => {
    const { peer } = await parentOf(domainNetwork('a-z', { 1: 'a', 2: 'z' }), {
      open: `${CHILD} ${asId(1)}`,
    });
    const request = (id) =>
      wire.object(2, `00000000 0000000${id}  000f 0004 00000001`, asId(2)) +
      wire.object(4, 'cb007101 cb007102');
    const svec = wire.object(11, '00000020 00000001 00000002'); // The O flag, bit 18 of 24.
    const answers = await peer.send(wire.message(3, svec, request(1), request(2)));
    expect([errorIn(answers[0]), answers.some(({ kind }) => kind === 'PCRep')]).toEqual(['4/4', false]);
  });

  it('advertises the capability, with P clear, to its children alone', async () => {
    const capabilityFor = async (children) =>
      find(find((await parentOf(hierarchyFigure(), { children })).theirOpen, Open), HierarchyCapability);
    expect([await capabilityFor(['192.0.2.200']), await capabilityFor(['192.0.2.9'])]).toEqual([
      HierarchyCapability(),
      undefined,
    ]);
  });
});

describe('a child', () => {
  const child = { plugins: [hierarchy({ serves: ['AS1'] })] };
  const query = { source: '198.18.0.1', destination: '203.0.113.2', destinationDomain: 'AS3' };

  it('tells its parent what it serves, and gets a sequence', async () => {
    const pair = await connectPair({
      plugins: basics,
      pcc: child,
      pce: { plugins: [topology({ network: hierarchyFigure() }), hierarchy({ children: 'all' })] },
    });
    onTestFinished(pair.close);
    expect(pair.pceSession.peerOpen.tlvs).toEqual(
      expect.arrayContaining([HierarchyCapability({ wantsParent: true }), DomainId({ as: 1 })]),
    );
    expect(formatRoute((await pair.pcc.use(hierarchy).sequence(query)).paths[0].hops)).toBe('AS1 AS2 AS3');
  });

  it('does not ask a PCE that is no parent', async () => {
    const pair = await connectPair({ plugins: basics, pcc: child });
    onTestFinished(pair.close);
    await expect(pair.pcc.use(hierarchy).sequence(query)).rejects.toMatchObject({ code: 'not-negotiated' });
  });

  it('refuses a session in which both ends want a parent', async () => {
    const wantsParent = {
      id: 'eager',
      spec: { name: 'eager', capability: HierarchyCapability({ wantsParent: true }) },
    };
    await expect(
      connectPair({ plugins: [...basics, hierarchy], pcc: child, pce: { plugins: [wantsParent] } }),
    ).rejects.toMatchObject({ numbers: { type: 1, value: 3 } });
  });
});
