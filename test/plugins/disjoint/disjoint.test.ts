import { find, hasFlag, withFlag } from 'pcepkit';
import { association, associationObject, associationsIn } from 'pcepkit/association';
import { compute } from 'pcepkit/compute';
import {
  disjoint,
  Disjointness,
  DisjointnessStatus,
  DisjointnessUnsupported,
  disjointGroup,
  NoDisjointPath,
} from 'pcepkit/disjoint';
import { ObjectiveList, objectives } from 'pcepkit/objectives';
import { addressHop, Ero, NoPath, NoPathVector, paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { Lsp, Report, stateful } from 'pcepkit/stateful';
import { connectPair, settle } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectBothWays, lab } from '../compute/support.js';
import { lines, objectHex, ourPce, request, open } from '../paths/support.js';
import { networkOf } from '../search/networks.js';

const NAME = { id: 7, source: '192.0.2.1' };
const member = (flags) => ({ objects: [disjointGroup({ ...NAME, link: true, ...flags })] });
const STRICT = member({ strict: true });
const statusIn = (objects) => find(associationsIn(objects)[0], DisjointnessStatus);

describe('on the wire (RFC 8800 §5.2)', () => {
  const inGroup = (text) => objectHex('28 10', `0000 0000 0002 0007 c0000201  # type 2, ID 7\n${text}`);

  test.each([
    ['01', 'link'],
    ['02', 'node'],
    ['04', 'srlg'],
    ['08', 'shortest'],
    ['10', 'strict'],
  ])('configuration bit %s is %s', (bit, flag) =>
    expectBothWays(inGroup(`002e 0004 000000${bit}`), disjointGroup({ ...NAME, [flag]: true })),
  );

  test('an objective function and a status', () => {
    const tlvs = [
      Disjointness(),
      ObjectiveList({ codes: ['mss'] }),
      DisjointnessStatus({ node: true, shortest: true }),
    ];
    const text = '002e 0004 00000000  0004 0002 0010 0000  002f 0004 0000000a';
    expectBothWays(inGroup(text), associationObject({ type: 2, ...NAME, tlvs }));
  });

  test.each([
    ['"no disjoint path" is bit 11', NoDisjointPath, '00100000'],
    ['"not supported" is bit 10', DisjointnessUnsupported, '00200000'],
  ])('%s of the NO-PATH-VECTOR', (_, flag, bits) => {
    const tlvs = [withFlag(NoPathVector(), flag)];
    expectBothWays(objectHex('03 10', `00 0000 00  0001 0004 ${bits}`), NoPath({ tlvs }));
  });
});

const FIGURE_4 = 'pe1-r1 r1-r2:10 r2-pe2 pe3-r3 r3-r4 r4-pe4 r1-r3 r2-r4 pe3-r5 r3-r5 r5-r6:10 r6-pe4';
const FIGURE_5 = 'pe1-r1 r1-r2:10 r2-pe2 pe3-r3 r3-r4 r4-pe4 r1-r3 r2-r4 r1-r4:2';

/** Reports each of `wishes`, a route and its objects, and lets the PCE act on it before the next. */
async function placed(text, wishes, attributes) {
  const network = networkOf(text, attributes);
  const ours = await lab(network);
  const lsps = [];
  for (const [route, config] of wishes) {
    lsps.push(await ours.report(`lsp${lsps.length + 1}`, route, config));
    await ours.clock.advance(1000);
  }
  return {
    ...ours,
    network,
    lsps,
    routes: () => lsps.map(({ hops }) => ours.routeOf(hops)),
    refusals: () => lines(ours.takeSent('PCErr')).map((line) => line.split(' ')[1]),
    updates: () => ours.takeSent('PCUpd').map((update) => ours.routeOf(find(update, Ero).subobjects)),
    members: () =>
      ours.pce
        .use(association)
        .all()
        .flatMap(({ members }) => [...members.keys()].map(({ name }) => name)),
    async after(ends, change, ms = 1000) {
      ours.takeSent();
      ours.change(ends, change);
      await ours.clock.advance(ms);
    },
  };
}

describe('the examples of §5.5', () => {
  const SHORTEST = member({ strict: true, shortest: true });

  test('without the P flag, the first LSP makes room for the second', async () => {
    const { routes } = await placed(FIGURE_4, [
      ['pe1 > pe2', STRICT],
      ['pe3 > pe4', STRICT],
    ]);
    expect(routes()).toEqual(['r1 r2 pe2', 'r3 r4 pe4']);
  });

  test('with it, the second goes the long way, and each is told what it got', async () => {
    const { routes, lsps, pce } = await placed(FIGURE_4, [
      ['pe1 > pe2', SHORTEST],
      ['pe3 > pe4', STRICT],
    ]);
    expect(routes()).toEqual(['r1 r3 r4 r2 pe2', 'r5 r6 pe4']);
    expect(lsps.map(({ attributes }) => statusIn(attributes))).toEqual([
      DisjointnessStatus({ link: true, shortest: true }),
      DisjointnessStatus({ link: true }),
    ]);
    const reported = [...pce.use(association).all()[0].members.values()];
    expect(reported.map((object) => statusIn([object]))).toEqual([undefined, undefined]);
  });

  test('when R5 then fails the second is told that it has no path, until the repair, and the first stays', async () => {
    const { after, updates, lsps, routeOf } = await placed(FIGURE_4, [
      ['pe1 > pe2', SHORTEST],
      ['pe3 > pe4', STRICT],
    ]);
    await after('r5-r6', { up: false }, 60_000);
    expect([updates(), routeOf(lsps[0].hops)]).toEqual([[''], 'r1 r3 r4 r2 pe2']);
    await after('r5-r6', { up: true }, 60_000);
    expect(updates()).toEqual(['r5 r6 pe4']);
  });

  test('of two shortest paths, the P flag takes the one that leaves room', async () => {
    const { routes } = await placed(FIGURE_5, [
      ['pe1 r1 r3 r4 r2 pe2', SHORTEST],
      ['pe3 > pe4', STRICT],
    ]);
    expect(routes()).toEqual(['r1 r4 r2 pe2', 'r3 r4 pe4']);
  });

  test('a request with the P flag gets its shortest path, even where a member is in the way', async () => {
    const { ask } = await placed(FIGURE_4, [['pe3 r3 r4 pe4', STRICT]]);
    expect([await ask('pe1', 'pe2', SHORTEST), await ask('pe1', 'pe2', STRICT)]).toEqual([
      'r1 r3 r4 r2 pe2',
      'r1 r2 pe2',
    ]);
  });
});

const THREE_WAYS = 's-a a-t s-b:2 b-t:2 s-c:3 c-t:3';
const TWO_WAYS = 's-a a-t s-b:2 b-t:2';

describe('a delegated group', () => {
  const pair = (config = STRICT) => [
    ['s a t', config],
    ['s b t', config],
  ];

  test.each([
    ['a-t', ['c t', 'b t']],
    ['b-t', ['a t', 'c t']],
  ])('moves only the LSP whose link %s fails', async (ends, expected) => {
    const { after, updates, routes } = await placed(THREE_WAYS, pair());
    await after(ends, { up: false });
    expect([updates(), routes()]).toEqual([['c t'], expected]);
    await after(ends, { up: true }, 11_000);
    expect(routes()).toEqual(['a t', 'b t']);
  });

  test('gives the last path to one LSP when both lose theirs, and none to the other', async () => {
    const { after, updates, change, routes } = await placed(THREE_WAYS, pair());
    change('a-t', { up: false });
    await after('b-t', { up: false }, 60_000);
    expect(updates().sort()).toEqual(['', 'c t']);
    await after('a-t', { up: true }, 60_000);
    expect(routes().sort()).toEqual(['a t', 'c t']);
  });

  test('without the T flag shares a path rather than have none, says so, and parts again', async () => {
    const { after, routes, lsps } = await placed(TWO_WAYS, pair(member()));
    await after('b-t', { up: false });
    expect([routes(), statusIn(lsps[1].attributes)]).toEqual([['a t', 'a t'], DisjointnessStatus()]);
    await after('b-t', { up: true }, 11_000);
    expect(routes().sort()).toEqual(['a t', 'b t']);
  });

  test('makes room for a member that is not delegated, wherever that goes', async () => {
    const { routes, lsps, router, clock, addressOf } = await placed(TWO_WAYS, [
      ['s a t', STRICT],
      ['s a t', { ...STRICT, delegate: false }],
    ]);
    expect(routes()).toEqual(['b t', 'a t']);
    (await router('s')).lsps.update(lsps[1], { hops: ['b', 't'].map((id) => addressHop(addressOf(id))) });
    await clock.advance(1000);
    expect(routes()).toEqual(['a t', 'b t']);
  });

  test('notices a new SRLG on the link of a member that is not delegated', async () => {
    const srlg = member({ srlg: true });
    const { routes, after } = await placed(
      THREE_WAYS,
      [
        ['s a t', srlg],
        ['s b t', { ...srlg, delegate: false }],
      ],
      { 'a-t': { srlgs: [9] } },
    );
    await after('b-t', { srlgs: [9] });
    expect(routes()).toEqual(['c t', 'b t']);
  });

  test('is not blocked by the dead path of a member', async () => {
    const { routes, after } = await placed('s-a a-t a-x s-b b-t', [
      ['s a x', STRICT],
      ['s b t', STRICT],
    ]);
    await after('a-x', { up: false });
    await after('b-t', { up: false });
    expect(routes()[1]).toBe('a t');
  });

  test.each([
    ['has no path yet', 's > t', {}, ''],
    ['shares a path', 's a t', {}, 'a t'],
    ['is not delegated', 's a t', { delegate: false }, 'a t'],
  ])('turns away a third LSP that %s with PCErr 26/7, and moves nothing', async (_, route, more, kept) => {
    const { refusals, routes, members, sent } = await placed(TWO_WAYS, [
      ...pair(),
      [route, { ...STRICT, ...more }],
    ]);
    expect(sent.filter(({ kind }) => kind === 'PCUpd')).toEqual([]);
    expect([refusals(), routes(), members().length]).toEqual([
      ['26/7'],
      ['a t', 'b t', kept],
      more.delegate === false ? 2 : 3,
    ]);
  });

  test('gives an LSP that it turned away no shared path later, but a disjoint one when there is room', async () => {
    const { routes, after, members, router, lsps, clock } = await placed(TWO_WAYS, [
      ...pair(),
      ['s > t', STRICT],
    ]);
    await after('a-t', { delay: 5 });
    expect(routes()[2]).toBe('');
    (await router('s')).lsps.remove(lsps[0]);
    await clock.advance(1000);
    expect([routes().slice(1), members()]).toEqual([
      ['b t', 'a t'],
      ['lsp2', 'lsp3'],
    ]);
  });

  test('gives the one path that comes free to only one of two that wait', async () => {
    const { routes, router, lsps, clock } = await placed(TWO_WAYS, [
      ...pair(),
      ['s > t', STRICT],
      ['s > t', STRICT],
    ]);
    (await router('s')).lsps.remove(lsps[0]);
    await clock.advance(1000);
    expect(routes().slice(1)).toEqual(['b t', 'a t', '']);
  });

  test('lets go of an LSP that it turned away, once that is reported without the group', async () => {
    const { routes, router, lsps, clock, members } = await placed(TWO_WAYS, [...pair(), ['s > t', STRICT]]);
    const { pcc, lsps: table } = await router('s');
    pcc.beforeSend(Report, (objects) => objects.filter((object) => !associationsIn([object]).length));
    table.update(lsps[2], {});
    await clock.advance(1000);
    expect([routes()[2], members()]).toEqual(['a t', ['lsp1', 'lsp2']]);
  });
});

describe('a request', () => {
  const held = (flags) => [['s m t', { ...member(flags), delegate: false }]];
  const BOTTLENECK = 's-m m-t s-a a-m m-b b-t';

  test('with the T flag and no disjoint path gets NO-PATH that names the group', async () => {
    const flags = { node: true, strict: true };
    const { objects, noPath } = await (
      await placed(BOTTLENECK, held(flags))
    ).request('s', 't', member(flags));
    expect(hasFlag(find(find(objects, NoPath), NoPathVector), NoDisjointPath)).toBe(true);
    expect(noPath.unsatisfied).toEqual(member(flags).objects);
  });

  test('without it gets the next best kind of diversity, and is told which', async () => {
    const { request, routeOf } = await placed(BOTTLENECK, held({ node: true }));
    const { paths, objects } = await request('s', 't', member({ node: true }));
    expect([routeOf(paths[0].hops), statusIn(objects)]).toEqual([
      'a m b t',
      DisjointnessStatus({ link: true }),
    ]);
  });

  test('falls back as its objective function says', async () => {
    const flags = { node: true, objective: 'msn' };
    const { ask } = await placed('s-m m-n n-t m-b:5 b-t:5', [
      ['s m n t', { ...member(flags), delegate: false }],
    ]);
    expect(await ask('s', 't', member(flags))).toBe('m b t');
  });

  test('in an SVEC and a configured group meets both', async () => {
    const risky = { srlgs: [1] };
    const network = networkOf(`${BOTTLENECK} s-c:4 c-t:4 s-d:5 d-t:5`, {
      's-m': risky,
      's-a': risky,
      's-c': risky,
    });
    const { askSet } = await lab(network, [
      association({ configured: [associationObject({ type: 2, ...NAME })] }),
    ]);
    const both = ['s', 't', member({ srlg: true, strict: true })];
    expect((await askSet([both, both], { nodeDiverse: true })).split(', ').sort()).toEqual(['d t', 'm t']);
  });

  test.each([
    ['no configuration', { objects: [associationObject({ type: 2, ...NAME })] }, '6/15'],
    ['an objective function for single paths', member({ objective: 'mcp' }), '10/32'],
    ['other flags than the group has', member({ node: true }), '26/6'],
    ['an unknown group', member({ id: 8 }), '26/4'],
  ])('with %s gets PCErr', async (_, query, error) => {
    expect(await (await placed(BOTTLENECK, held())).ask('s', 't', query)).toBe(`PCErr ${error}`);
  });

  test('keeps off the other members at a PCE that places no LSPs', async () => {
    const network = networkOf(TWO_WAYS);
    const [s, a, b, t] = ['s', 'a', 'b', 't'].map((id) => network.node(id).routerId);
    const { pcc, close } = await connectPair({
      plugins: [setupTypes, paths, srMpls, stateful, association, objectives, disjoint],
      pce: { plugins: [topology({ network }), compute] },
    });
    onTestFinished(close);
    const ends = { source: s, destination: t, setupType: 0 };
    const hops = [a, t].map((address) => addressHop(address));
    const { plspId } = pcc.use(stateful).add({ name: 'one', ...ends, hops, operational: 'up', ...STRICT });
    await settle();
    const firstHop = async (...more) =>
      (await pcc.use(paths).request({ ...ends, objects: [...more, ...STRICT.objects] })).paths[0].hops[0]
        .address;
    expect([await firstHop(), await firstHop(Lsp({ plspId }))]).toEqual([b, a]);
  });

  test('from a PCC whose Open does not list the type gets PCErr 26/1', async () => {
    const { say } = await ourPce({ plugins: [association, objectives, disjoint], peerOpen: open() });
    expect(await say(request(1, ...member().objects))).toEqual(['PCErr 26/1 for 1']);
  });
});
