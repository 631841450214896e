// Every IRO and XRO of RFC 7897 §4.1 to §4.5, as octets, on the network of its figure.
import { createCodec, toHex } from 'pcepkit';
import { DomainTree, formatRoute } from 'pcepkit/domain';
import { PCReq } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { AS, figure1, figure2, figure3, figure4 } from './figures.js';
import { basics, scriptedRouter, wire } from './support.js';

const { as, area, ip, iro, xro } = wire;
const LOOSE = true;

describe('§4.1, between areas', () => {
  it('has a cheaper path through area 5 when no sequence is given', async () => {
    expect(await (await scriptedRouter(figure1())).route('in', 'out')).toBe('r2 abr2 abr5 r5 abr45 out');
  });

  it.each([
    ['without the ingress area', [area(0), area(4)]],
    ['with the ingress area', [area(2), area(0), area(4)]],
    ['with the AS as well', [as(100), area(2), area(0), area(4)]],
  ])('crosses areas 2, 0 and 4 %s', async (_, hops) => {
    expect(await (await scriptedRouter(figure1())).route('in', 'out', iro(...hops))).toBe(
      'r2 abr2 r0 abr4 r4 out',
    );
  });
});

describe('§4.2.1, between ASes', () => {
  const THROUGH_B = 'A1 A2 B1 B2 B3 C1 C2 out';
  const network = figure2();
  const at = (id, loose) => ip(network.node(id).routerId, loose);
  const route = async (...objects) => (await scriptedRouter(network)).route('in', 'out', ...objects);

  it('has a cheaper path through AS E when no sequence is given', async () => {
    expect(await route()).toBe('A1 A2 A4 E1 E2 E3 C4 out');
  });

  it.each([
    ['without the ingress AS', [as(AS.B), as(AS.C)]],
    ['with the ingress AS', [as(AS.A), as(AS.B), as(AS.C)]],
    ['with the area of each', [as(AS.A), area(0), as(AS.B), area(0), as(AS.C), area(0)]],
    ['by 2-octet subobjects', [wire.as2(AS.B), wire.as2(AS.C)]],
  ])('crosses ASes A, B and C %s', async (_, hops) => {
    expect(await route(iro(...hops))).toBe(THROUGH_B);
  });

  it('gives a backup that keeps out of AS B', async () => {
    const dearE = figure2();
    for (const link of dearE.node('E2').incoming) dearE.changeLink(link, { igpMetric: 50 });
    for (const link of dearE.node('D2').incoming) dearE.changeLink(link, { igpMetric: 30 });
    const router = await scriptedRouter(dearE);
    expect(await router.route('in', 'out')).toBe(THROUGH_B);
    expect(await router.route('in', 'out', xro(as(AS.B)))).toBe('A1 A3 D1 D2 D3 C3 C2 out');
  });

  it('reads B1 and B3 in AS B, and C1 in AS C', async () => {
    expect(await route(iro(as(AS.B), at('B1'), at('B3', LOOSE), as(AS.C), at('C1')))).toBe(THROUGH_B);
  });

  it('changes the AS at C3, which belongs to another', async () => {
    expect(await route(iro(as(AS.D), at('D1'), at('D3', LOOSE), at('C3')))).toBe('A1 A3 D1 D2 D3 C3 C2 out');
  });
});

describe('§4.2.2, into an AS of several areas', () => {
  it.each([
    ['B', [], 's1 t1 b2 r2 b24 B'],
    ['B', [as(200), area(0), area(4)], 's1 t1 core b4 B'],
    ['B', [as(100), area(0), as(200), area(0), area(4)], 's1 t1 core b4 B'],
    ['C', [as(200), area(0), area(5)], 's1 t1 core b5 C'],
    ['C', [as(100), area(0), as(200), area(0), area(5)], 's1 t1 core b5 C'],
  ])('reaches %s by %j', async (to, hops, expected) => {
    expect(
      await (await scriptedRouter(figure3())).route('A', to, ...(hops.length ? [iro(...hops)] : [])),
    ).toBe(expected);
  });
});

describe('§4.3', () => {
  it('leaves area 2 by the border router 203.0.113.1', async () => {
    expect(
      await (
        await scriptedRouter(figure1())
      ).route('in', 'out', iro(area(2), ip('203.0.113.1'), area(0), area(4))),
    ).toBe('abr2b r0 abr4 r4 out');
  });

  it.each(['198.51.100.2', '198.51.100.1'])('enters AS 200 over the link of %s', async (address) => {
    expect(await (await scriptedRouter(figure3())).route('A', 'C', iro(as(100), ip(address), as(200)))).toBe(
      's2 t2 core b5 C',
    );
  });
});

describe('§4.5, a domain tree', () => {
  const network = figure4();
  const tree = new DomainTree('AS1 AS3 AS6; AS1 AS3 AS5; AS1 AS2 AS4');
  const octetsOf = (object) =>
    toHex(
      createCodec(basics)
        .encode(PCReq({ objects: [object] }))
        .subarray(4),
    );

  it('is one IRO for each sequence', () => {
    const sequences = [
      [1, 3, 6],
      [1, 3, 5],
      [1, 2, 4],
    ];
    expect(tree.routes.map(octetsOf)).toEqual(
      sequences.map((numbers) => toHex(hex(iro(...numbers.map((number) => as(number)))))),
    );
  });

  it.each([
    ['V', 'AS1 AS3 AS6', 'A C E H K T U V'],
    ['S', 'AS1 AS3 AS5', 'A C E H J P Q S'],
    ['N', 'AS1 AS2 AS4', 'A B D F I L M N'],
    ['G', 'AS1 AS2', 'A B D F G'],
  ])('leads to leaf %s along %s', async (leaf, sequence, expected) => {
    const route = tree.routeTo(network.node('R'), network.node(leaf));
    expect(formatRoute(route.subobjects)).toBe(sequence);
    expect(await (await scriptedRouter(network)).route('R', leaf, octetsOf(route))).toBe(expected);
  });

  it('has no route to a leaf outside it, and refuses a domain with two parents', () => {
    expect(new DomainTree(['AS1 AS2']).routeTo(network.node('R'), network.node('V'))).toBeUndefined();
    expect(() => new DomainTree('AS1 AS3 AS5\nAS1 AS2 AS5')).toThrow(
      'AS5 is reached both from "AS3" and from "AS2" (at sequence 2)',
    );
    expect(new DomainTree('AS1 area:0 AS2 area:0; AS1 area:0 AS3 area:0').routes).toHaveLength(2);
  });
});
