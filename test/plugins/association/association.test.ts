import { definePlugin, find, Open } from 'pcepkit';
import {
  ALL_GROUPS,
  association,
  associationObject,
  associationsIn,
  AssociationTypes,
  ConfiguredRanges,
  ExtendedId,
  GlobalSource,
} from 'pcepkit/association';
import { Report } from 'pcepkit/stateful';
import { hex, settle } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { expectBothWays, lab } from '../compute/support.js';
import { lines, objectHex, open, ourPce } from '../paths/support.js';
import { networkOf } from '../search/networks.js';

describe('on the wire (RFC 8697)', () => {
  test('an IPv4 association with both TLVs', () => {
    const text = `
      0000 0001 0002 0007 c0000201  # R, type 2, ID 7, source
      001e 0004 0000fbf4            # global source
      001f 0008 01020304 05060708   # extended ID`;
    const tlvs = [GlobalSource({ source: 64500 }), ExtendedId({ id: hex('0102030405060708') })];
    expectBothWays(
      objectHex('28 10', text),
      associationObject({ remove: true, type: 2, id: 7, source: '192.0.2.1', tlvs }),
    );
  });

  test('an IPv6 association', () => {
    const text = '0000 0000 0001 fffe 20010db8 00000000 00000000 00000001  001e 0004 00000009';
    const tlvs = [GlobalSource({ source: 9 })];
    expectBothWays(
      objectHex('28 20', text),
      associationObject({ type: 1, id: 65534, source: '2001:db8::1', tlvs }),
    );
  });

  test('the types and ranges of an Open', () => {
    const text = `
      20 1e 78 00
      0023 0002 0002 0000            # type 2, padded
      001d 0008 0000 0002 1000 0100  # for type 2, 256 IDs from 4096`;
    const tlvs = [
      AssociationTypes({ types: [2] }),
      ConfiguredRanges({ ranges: [{ reserved: 0, type: 2, start: 4096, count: 256 }] }),
    ];
    expectBothWays(objectHex('01 10', text), Open({ keepalive: 30, deadTimer: 120, sessionId: 0, tlvs }));
  });
});

/** Association type 200, whose members must agree in the I flag. It stands for any information about a group. */
const define = (speaker) =>
  speaker
    .use(association)
    .define({ type: 200, plugin: { id: 'club' }, agree: (a, b) => a.ignored === b.ignored });
const club = definePlugin({ name: 'club', requires: [association], pce: define, pcc: define });
const group = (id, more) => associationObject({ type: 200, id, source: '10.0.0.1', ...more });

async function clubs(options = {}, own = {}) {
  const ours = await lab(networkOf('a-b'), [association(options), club]);
  const router = await ours.router('a', [association(own), club]);
  return {
    ...ours,
    ...router,
    join: (name, ...objects) => ours.report(name, 'a b', { objects }),
    members: () =>
      ours.pce
        .use(association)
        .all()
        .map(({ members }) => [...members.keys()].map(({ name }) => name).join(' ')),
    refusals: () => lines(ours.takeSent('PCErr')).map((line) => line.split(' ')[1]),
  };
}

describe('a PCE', () => {
  test('keeps a group for as long as it has members', async () => {
    const { join, members, lsps } = await clubs();
    const [one, two] = [await join('one', group(1), group(2)), await join('two', group(1))];
    expect(members()).toEqual(['one two', 'one']);
    lsps.remove(one);
    await settle();
    expect(members()).toEqual(['two']);
    lsps.update(two, { objects: [group(1, { remove: true })] });
    await settle();
    expect(members()).toEqual([]);
  });

  test('tells groups apart by source, global source and extended ID', async () => {
    const { join, members } = await clubs();
    const others = [
      { source: '2001:db8::1' },
      { tlvs: [GlobalSource({ source: 1 })] },
      { tlvs: [ExtendedId({ id: hex('00000001') })] },
    ];
    await join('one', group(1), ...others.map((more) => group(1, more)));
    expect(members()).toHaveLength(4);
  });

  test('keeps an LSP in a group that a later report leaves out, but not one that a synchronisation does', async () => {
    const { join, members, lsps, pcc, clock } = await clubs();
    const lsp = await join('one', group(1));
    pcc.beforeSend(Report, (objects) => objects.filter((object) => !associationsIn([object]).length));
    lsps.update(lsp, { operational: 'active' });
    await settle();
    expect(members()).toEqual(['one']);
    pcc.sessions[0].close();
    await clock.advance(10_000);
    expect([pcc.sessions.length, members()]).toEqual([1, []]);
  });

  test.each([
    ['an unknown type', {}, group(2, { type: 201 }), '26/1'],
    ['one LSP too many', { maxMembers: 1 }, group(1), '26/2'],
    ['one group too many', { maxGroups: 1 }, group(2), '26/3'],
    [
      'other information than was configured',
      { configured: [group(1)] },
      group(1, { ignored: true }),
      '26/5',
    ],
    ['other information than the members have', {}, group(1, { ignored: true }), '26/6'],
    ['the reserved ID 0', {}, group(0), '10/11'],
  ])('refuses %s, and keeps the LSP and the session', async (_, options, object, error) => {
    const { join, members, refusals, database } = await clubs(options);
    await join('one', group(1));
    await join('two', object);
    expect([refusals(), members(), database.all({ delegated: true }).length]).toEqual([[error], ['one'], 2]);
  });

  test('refuses a configured group outside the range of its source', async () => {
    const { join, refusals } = await clubs(
      { configured: [group(9), group(10)] },
      { ranges: [{ type: 200, start: 1, count: 9 }] },
    );
    await join('one', group(9), group(10));
    expect(refusals()).toEqual(['26/8']);
  });

  test('refuses a request in a group that it does not know, or that cannot steer a path and must', async () => {
    const { ask } = await clubs({ configured: [group(1)] });
    const answers = [];
    for (const object of [group(2), group(1), group(1, { mandatory: true })])
      answers.push(await ask('a', 'b', { objects: [object] }));
    expect(answers).toEqual(['PCErr 26/4', 'b', 'PCErr 4/4']);
  });

  test('puts a delegated LSP into groups, and takes it out of one or all', async () => {
    const { join, members, database, refusals } = await clubs();
    const local = await join('one');
    const update = (...objects) => database.update(database.all()[0], { objects });
    await update(group(1), group(2), group(3));
    expect(members()).toHaveLength(3);
    await update(group(2, { remove: true }));
    expect([members().length, associationsIn(local.attributes).map(({ id }) => id)]).toEqual([2, [1, 3]]);
    await update(group(ALL_GROUPS, { remove: true }));
    expect([members(), local.attributes, refusals()]).toEqual([[], [], []]);
  });

  test.each([
    ['two lists of types', [AssociationTypes({ types: [200] }), AssociationTypes({ types: [200] })]],
    [
      'ranges that overlap',
      [ConfiguredRanges({ ranges: [1, 5].map((start) => ({ reserved: 0, type: 200, start, count: 5 })) })],
    ],
  ])('refuses an Open with %s', async (_, tlvs) => {
    const { greeting } = await ourPce({ plugins: [association, club], peerOpen: open(...tlvs) });
    expect(greeting[0]).toBe('PCErr 1/1');
  });

  test('lists its types in its Open', async () => {
    const { pcc } = await clubs();
    expect(find(pcc.sessions[0].peerOpen, AssociationTypes).types).toEqual([2, 6, 65505, 9, 200]);
  });
});

test.each([
  ['an unknown type', group(1, { type: 201 }), '26/1'],
  ['leaving an unknown group', group(9, { remove: true }), '26/4'],
  ['other information than the members have', group(1, { ignored: true }), '26/6'],
])('a PCC refuses an update with %s', async (_, object, error) => {
  const { join, database } = await clubs();
  await join('one', group(1));
  await join('two');
  await expect(database.update(database.all({ name: 'two' })[0], { objects: [object] })).rejects.toThrow(
    error,
  );
});
