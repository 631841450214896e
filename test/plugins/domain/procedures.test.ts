import { find } from 'pcepkit';
import { domain, excludeRoute, includeRoute } from 'pcepkit/domain';
import { Ero, Iro, NoPath, paths } from 'pcepkit/paths';
import { stateful } from 'pcepkit/stateful';
import { connectPair, settle } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { describe, expect, it, onTestFinished } from 'vitest';
import { linkBetween } from '../search/networks.js';
import { AS, domainNetwork, figure1, figure2, figure3 } from './figures.js';
import { basics, scriptedRouter, wire } from './support.js';

const { as, area, ip, unnumbered, exrs, iro, xro } = wire;
const [LOOSE, DESIRED] = [true, true];

/** Two ASes that use the same private addresses and area numbers, each with a cheap way and a dear one. */
function twins() {
  const network = domainNetwork('in-x1 x1-e in-y1:2 y1-e:2 e-f f-x2 x2-out f-y2:2 y2-out:2', {
    '1/0': 'in e y1',
    '1/7': 'in x1 e',
    '2/0': 'f out y2',
    '2/7': 'f x2 out',
  });
  for (const id of ['y1', 'y2']) network.changeNode(id, { addresses: ['10.0.0.9'] });
  network.changeLink(linkBetween(network, 'y2', 'out'), { sourceInterface: 5 });
  return network;
}

describe('the current AS', () => {
  const route = async (...objects) => (await scriptedRouter(twins())).route('in', 'out', ...objects);

  it("starts as the PCC's, and owns a private address", async () => {
    expect(await route(iro(ip('10.0.0.9', LOOSE)))).toBe('y1 e f x2 out');
  });

  it('is changed by an AS subobject', async () => {
    expect(await route(iro(as(2), ip('10.0.0.9')))).toBe('x1 e f y2 out');
    expect(await route(iro(ip('10.0.0.9'), as(2), ip('10.0.0.9')))).toBe('y1 e f y2 out');
  });

  it('is changed by a globally routable address', async () => {
    expect(await route(iro(ip(twins().node('f').routerId, LOOSE), ip('10.0.0.9')))).toBe('x1 e f y2 out');
  });

  it('is not changed by a private address that only another AS has', async () => {
    const network = twins();
    network.changeNode('x2', { addresses: ['192.168.1.1'] });
    expect(await (await scriptedRouter(network)).route('in', 'out', iro(ip('192.168.1.1', LOOSE)))).toBe(
      'no-path iro',
    );
  });

  it('owns an unnumbered link', async () => {
    const link = unnumbered(twins().node('y2').routerId, 5, LOOSE);
    expect(await route(iro(as(2), link))).toBe('x1 e f y2 out');
    expect(await route(iro(link))).toBe('no-path iro');
  });

  it('owns an area', async () => {
    expect(await route(iro(as(2), area(0)))).toBe('x1 e f y2 out');
    expect(await route(iro(area(0), as(2)))).toBe('y1 e f x2 out');
  });
});

describe('the current area', () => {
  const network = figure1();
  const route = async (...hops) => (await scriptedRouter(network)).route('in', 'out', iro(...hops));

  it("starts as the PCC's, so a strict area must border on it", async () => {
    expect(await route(area(4))).toBe('no-path iro');
    expect(await route(area(4, LOOSE))).toBe('r2 abr2 abr5 r5 abr45 out');
  });

  it('is not reset by naming the AS that it is in', async () => {
    expect(await route(as(100), area(4))).toBe('no-path iro');
  });

  it('is reset by a change of AS, after which any area may come first', async () => {
    expect(await (await scriptedRouter(figure3())).route('A', 'C', iro(as(200), area(5)))).toBe(
      's1 t1 core b5 C',
    );
  });

  it('is changed by an address in another area', async () => {
    const at = (id) => ip(network.node(id).routerId, LOOSE);
    expect(await route(at('r0'), area(4))).toBe('r2 abr2 r0 abr4 r4 out');
    expect(await route(at('r2'), area(4))).toBe('no-path iro');
  });

  it('is changed by an unnumbered link in another area', async () => {
    const numbered = figure1();
    numbered.changeLink(linkBetween(numbered, 'abr2', 'r0'), { sourceInterface: 3 });
    const link = unnumbered(numbered.node('abr2').routerId, 3, LOOSE);
    expect(await (await scriptedRouter(numbered)).route('in', 'out', iro(link, area(4)))).toBe(
      'r2 abr2 r0 abr4 r4 out',
    );
  });

  it('can be an IS-IS area, whose borders are links', async () => {
    const isis = domainNetwork('a-b b-c:5 c-z a-d d-z', {
      '1/49.0001': 'a',
      '1/49.0002': 'b c',
      '1/49.0003': 'z',
      '1/49.0004': 'd',
    });
    expect(
      await (
        await scriptedRouter(isis)
      ).route('a', 'z', iro('07 08 03 00 490002 00', '07 08 03 00 490003 00')),
    ).toBe('b c z');
  });
});

describe('a sequence of ASes', () => {
  const route = async (...objects) => (await scriptedRouter(figure2())).route('in', 'out', ...objects);

  it('has other ASes before a loose one, and none before a strict one', async () => {
    expect(await route(iro(as(AS.C, LOOSE)))).toBe('A1 A2 A4 E1 E2 E3 C4 out');
    expect(await route(iro(as(AS.C)))).toBe('no-path iro');
  });

  it('is followed in its order', async () => {
    expect(await route(iro(as(AS.D), as(AS.B), as(AS.C)))).toBe('A1 A3 D1 D2 D3 B3 C1 C2 out');
    expect(await route(iro(as(AS.B), as(AS.D), as(AS.C)))).toBe('A1 A2 B1 D1 D2 D3 C3 C2 out');
  });

  it('is returned with NO-PATH when it cannot be met', async () => {
    const answer = await (await scriptedRouter(figure2())).ask('in', 'out', iro(as(AS.E), as(AS.B)));
    expect(find(answer, NoPath).listsConstraints).toBe(true);
    expect(find(answer, Iro).subobjects.map((hop) => hop.as)).toEqual([AS.E, AS.B]);
  });
});

describe('exclusions', () => {
  const figure = async (...objects) => (await scriptedRouter(figure2())).route('in', 'out', ...objects);
  const twin = async (...objects) => (await scriptedRouter(twins())).route('in', 'out', ...objects);

  it('must be kept with X clear, and should be with X set', async () => {
    const all = [AS.B, AS.D, AS.E];
    expect(await figure(xro(...all.map((number) => as(number))))).toBe('no-path xro');
    expect(await figure(xro(as(AS.E, DESIRED)))).toBe('A1 A3 D1 D2 D3 C3 C2 out');
    expect(await figure(xro(as(AS.E, DESIRED), as(AS.D, DESIRED), as(AS.B, DESIRED)))).toBe(
      'A1 A2 B1 B2 B3 C1 C2 out',
    );
  });

  it("of an area in an XRO concern the PCC's AS alone, and leave its border routers usable", async () => {
    expect(await twin(xro(area(7)))).toBe('y1 e f x2 out');
    expect(await twin(iro(as(2)), xro(area(7)))).toBe('y1 e f x2 out');
  });

  it('in an EXRS concern its one hop, in the AS of the subobject before', async () => {
    expect(await twin(iro(as(2), exrs(area(7))))).toBe('x1 e f y2 out');
    expect(await twin(iro(exrs(area(7)), as(2)))).toBe('y1 e f x2 out');
    expect(await figure(iro(exrs(as(AS.E)), as(AS.C, LOOSE)))).toBe('A1 A3 D1 D2 D3 C3 C2 out');
  });

  it('in an EXRS change neither the current AS nor the area', async () => {
    expect(await twin(iro(exrs(as(2)), ip('10.0.0.9', LOOSE)))).toBe('y1 e f x2 out');
  });
});

describe('a PCE that is sent', () => {
  const OLD_SR = '05 0c 1001 03e81000 c0000201';
  const UNKNOWN = (top) => `${top ? 'e3' : '63'} 04 0000`;
  const THROUGH_E = 'A1 A2 A4 E1 E2 E3 C4 out';

  it.each([
    ['a 12-byte type 5 in an IRO', iro(OLD_SR), '10/11'],
    ['a 12-byte type 5 in an XRO', xro(OLD_SR), '10/11'],
    ['a malformed area in an EXRS', iro(exrs('07 08 00 00 00000000')), '10/11'],
    ['an unknown subobject in an IRO', iro(UNKNOWN()), '10/11 iro'],
    ['an unknown mandatory subobject in an EXRS', iro(exrs(UNKNOWN())), '11/99'],
    ['an unknown desired subobject in an EXRS', iro(exrs(UNKNOWN(DESIRED))), THROUGH_E],
  ])('%s answers as specified, and carries on', async (_, object, expected) => {
    const router = await scriptedRouter(figure2());
    expect(await router.route('in', 'out', object)).toBe(expected);
    expect(await router.route('in', 'out')).toBe(THROUGH_E);
  });

  it.each([
    ['an IRO', iro(as(AS.B)), '10/11'],
    ['an XRO', xro(area(1, DESIRED)), '10/11'],
    ['an EXRS, with X clear', iro(exrs(area(1))), '11/6'],
    ['an EXRS, with X set', iro(exrs(as(AS.E, DESIRED))), THROUGH_E],
  ])(
    'a domain in %s by a peer that the plugin is kept from does not understand it',
    async (_, object, expected) => {
      const router = await scriptedRouter(figure2(), { peer: () => ({ enable: { domain: false } }) });
      expect(await router.route('in', 'out', object)).toBe(expected);
    },
  );
});

describe('a speaker', () => {
  async function pair(pcc, pce = []) {
    const made = await connectPair({
      plugins: [...basics, stateful],
      pce: { plugins: [topology({ network: figure2() }), ...pce] },
      pcc,
    });
    onTestFinished(made.close);
    const ask = (...objects) =>
      made.pcc.use(paths).request({ source: '198.18.0.1', destination: '198.18.0.9', objects });
    return { ...made, ask };
  }

  it('sends domains only to a peer that is configured to understand them', async () => {
    const unlisted = await pair({ plugins: [domain({ peers: ['192.0.2.77'] })] });
    for (const object of [includeRoute('AS64501'), excludeRoute('AS64501'), includeRoute('avoid:AS64501')]) {
      await expect(unlisted.ask(object)).rejects.toMatchObject({
        code: 'not-negotiated',
        message: expect.stringContaining('"peers"'),
      });
    }
    const listed = await pair({ plugins: [domain({ peers: ['127.0.0.1'] })] });
    expect((await listed.ask(includeRoute('AS64501'))).paths[0].hops).toHaveLength(8);
  });

  it('learns that a peer which sent one understands them', async () => {
    const { pce, pceSession, ask } = await pair({ plugins: [domain({ peers: 'all' })] });
    expect(pce.use(domain).understands(pceSession)).toBe(false);
    await ask(includeRoute('AS64501'));
    expect(pce.use(domain).understands(pceSession)).toBe(true);
  });

  it('reports an LSP without its domains to a PCE that may not understand them', async () => {
    const { pce, pcc } = await pair();
    pcc.use(stateful).add({
      name: 'x',
      source: '198.18.0.1',
      destination: '198.18.0.9',
      bandwidth: 8,
      objects: [includeRoute('AS64501')],
    });
    await settle();
    expect(
      pce
        .use(stateful)
        .all()[0]
        .attributes.map(({ kind }) => kind),
    ).toEqual(['bandwidth']);
  });

  it('treats an ERO with a domain as malformed if the plugin is kept from that PCE', async () => {
    const { pce, ask } = await pair({ enable: { domain: false } }, [domain({ peers: 'all' })]);
    pce.use(paths).answer(() => [Ero({ subobjects: includeRoute('AS1').subobjects })]);
    await expect(ask()).rejects.toMatchObject({ numbers: { type: 10, value: 11 } });
  });
});
