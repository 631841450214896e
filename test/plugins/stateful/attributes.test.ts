import { defineObject, definePlugin, defineTlv, extendGroup, u32, UnknownObject } from 'pcepkit';
import { Bandwidth, Iro, Lspa, Metric, Rro, Svec } from 'pcepkit/paths';
import { Lsp, Report, stateful, Update } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import { labels, labelsOf, pccWithLsp, pceWithLsp, pcupd, track, via } from './support.js';

const Member = defineObject('member', { class: 240, type: 1, fields: { group: u32, weight: u32 } });
const Counter = defineObject('counter', { class: 241, type: 1, fields: { value: u32 } });
const Order = defineObject('order', { class: 242, type: 1, fields: { value: u32 } });
const Tag = defineTlv('tag', { type: 65527, in: [Lsp, Lspa], fields: { key: u32, value: u32 } });

function setUp(speaker) {
  speaker.use(stateful).distinguish(Member, ({ group }) => `${group}`);
  speaker.use(stateful).distinguish(Tag, ({ key }) => `${key}`);
}
const acme = definePlugin({
  name: 'acme',
  requires: [stateful],
  optIn: true,
  codecs: [
    Member,
    Counter,
    Order,
    Tag,
    extendGroup(Report, [Member, Counter]),
    extendGroup(Update, [Member, Order]),
  ],
  pce: setUp,
  pcc: setUp,
});
const ON = { plugins: [acme], settings: { enable: { acme: true } } };
const OFF = { plugins: [acme] };
const member = (group, weight = 0) => Member({ group, weight });
const STANDARD = [
  Lspa({ excludeAny: 1, setupPriority: 3, holdPriority: 2 }),
  Bandwidth({ bytesPerSecond: 1000 }),
  Metric({ type: 'te' }),
  Metric({ type: 'hops', bound: true, value: 5 }),
  Metric({ type: 'delay', bound: true, value: 900 }),
  Iro({ subobjects: via('192.0.2.5') }),
];

async function updated(rest, change, options) {
  const { lsps, lsp, peer } = await pceWithLsp({ rest }, options);
  track(lsps.update(lsp, change));
  return (await peer.ask())[0];
}

describe('an update from the PCE', () => {
  test('repeats the standard attributes, and not the RRO', async () => {
    expect((await updated([Rro(), ...STANDARD], { hops: labels(1001) })).rest).toEqual(STANDARD);
  });

  test('changes only the bound and the LSPA field that it names', async () => {
    const { rest } = await updated(STANDARD, { bounds: { hops: 7 }, includeAny: 4 });
    expect(rest).toEqual([
      { ...STANDARD[0], includeAny: 4 },
      STANDARD[1],
      STANDARD[2],
      STANDARD[4],
      { ...STANDARD[3], value: 7 },
      STANDARD[5],
    ]);
  });

  test('repeats what a plugin added to updates, but no report-only or unknown object', async () => {
    const rest = [member(1), Counter({ value: 9 }), UnknownObject({ class: 250, type: 1 }), member(2)];
    expect((await updated(rest, {}, ON)).rest).toEqual([member(1), member(2)]);
  });

  test('replaces only the object with the same identity', async () => {
    const { rest } = await updated([member(1), member(2)], { objects: [member(2, 5)] }, ON);
    expect(rest).toEqual([member(1), member(2, 5)]);
  });

  test('repeats no object or TLV of a plugin that the PCC did not negotiate', async () => {
    const { rest } = await updated([Lspa({ tlvs: [Tag({ key: 1, value: 1 })] }), member(1)], {}, OFF);
    expect(rest).toEqual([Lspa()]);
  });

  test('has an empty ERO when it is given no hops', async () => {
    expect(await updated([], { hops: [] })).toMatchObject({ kind: 'PCUpd', delegate: true, hops: [] });
  });
});

describe('the PCC', () => {
  test('keeps the objects and TLVs of other identities when an update names one', async () => {
    const tags = [Tag({ key: 1, value: 1 }), Tag({ key: 2, value: 1 })];
    const { peer, lsp } = await pccWithLsp({ objects: [member(1), member(2)], tlvs: tags }, ON);
    const change = { rest: [member(2, 5), member(3)], tlvs: [Tag({ key: 2, value: 8 })] };
    const [first, second] = await peer.ask(pcupd(1, 1, change), pcupd(2, 1));
    expect(first.rest).toEqual([member(1), member(2, 5), member(3)]);
    expect(second.rest).toEqual(first.rest);
    expect(lsp.tlvs).toEqual([tags[0], Tag({ key: 2, value: 8 })]);
  });

  test('installs an update-only object without putting it in reports', async () => {
    const { peer, lsp } = await pccWithLsp({}, ON);
    expect(await peer.ask(pcupd(1, 1, { rest: [Order({ value: 1 })] }))).toMatchObject([
      { srpId: 1, rest: [] },
    ]);
    expect(lsp.attributes).toEqual([Order({ value: 1 })]);
  });

  test('ignores objects that have no place in an update', async () => {
    const { peer, lsp } = await pccWithLsp();
    const rest = [Svec({ requestIds: [1] }), Rro(), UnknownObject({ class: 250, type: 1 })];
    expect(await peer.ask(pcupd(1, 1, { rest }))).toMatchObject([{ srpId: 1, rest: [] }]);
    expect(lsp.attributes).toEqual([]);
  });

  test('reports nothing of a plugin that the PCE did not negotiate', async () => {
    const tlvs = [Tag({ key: 1, value: 1 })];
    const { peer } = await pccWithLsp({ objects: [member(1), Lspa({ tlvs })], tlvs }, OFF);
    expect(peer.synced[0].rest).toEqual([Lspa()]);
    expect(peer.synced[0].tlvs).toHaveLength(2);
  });

  test('keeps its path, and leaves forwarding alone, when an update has an empty ERO', async () => {
    const { peer, calls } = await pccWithLsp({ bandwidth: 100e9 });
    const [answer] = await peer.ask(pcupd(1, 1, { hops: [], rest: peer.synced[0].rest }));
    expect(answer).toMatchObject({ srpId: 1, delegate: true, operational: 'up', hops: labels(16001) });
    expect(calls).toEqual([]);
  });

  test.each([
    ['bandwidth', { rest: [STANDARD[1]] }, { attributes: [STANDARD[1]] }],
    ['A flag', { administrative: false }, { administrative: false }],
  ])(
    'applies the %s of an update with an empty ERO to the path that it keeps',
    async (_, change, expected) => {
      const { peer, lsp, calls } = await pccWithLsp();
      await peer.send(pcupd(1, 1, { hops: [], ...change }));
      expect(lsp).toMatchObject(expected);
      expect(labelsOf(lsp)).toEqual([16001]);
      expect(calls).toEqual(['install lsp1 16001']);
    },
  );
});
