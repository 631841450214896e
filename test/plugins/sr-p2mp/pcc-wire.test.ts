// Our router against a PCE that is a script in hex.
import { toHex } from 'pcepkit';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { describe, expect, test } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';
import * as w from './wire.js';

const { A, ACTIVE, C, D, F, R, UP, ip, lsp, message, policyId, srp, PCINITIATE, PCRPT, PCUPD } = w;
const TREE = 0x10000;
const id = (instanceId, treeId = TREE) => policyId(ip('a'), treeId, instanceId);
const policy = (treeId, more) => w.association(w.polId(treeId), w.cpathId(more), w.preference(100));

async function start(name, open = w.open()) {
  const lab = createLab(() => networkOf('ab bc ac bd'));
  const { peer, router, greeting } = await lab.scriptedPce(name, open);
  const send = async (...messages) => w.hexOf(router.pcc, await peer.send(...messages));
  const errors = async (...messages) => w.errorsIn(await peer.send(...messages));
  return {
    lab,
    peer,
    router,
    greeting,
    send,
    errors,
    trees: router.pcc.use(srP2mp),
    entries: lab.plane.table(name).entries,
  };
}

const create = (srpId, name = 'tv/one', association = policy(0), treeId = 0) =>
  message(PCINITIATE, srp(srpId), lsp(0, A | D, name, id(0, treeId)), association, w.leaves(5, 'c'));
const segment = (...objects) =>
  message(PCINITIATE, srp(1), lsp(0, A | D, 'tv/one', id(0)), w.cci(7, 24001), ...objects);

describe('capabilities (§4.1)', () => {
  test('a router offers them all', async () => {
    const { greeting, router } = await start('a');
    const open = toHex(router.pcc.codec.encode(greeting[0]));
    // 0x800 among the stateful flags is that of colours, and 0x8 among PCECC's that of PCECC-SR.
    for (const part of ['00100004000009c5', '000100040000000d', '003c000400ff0002', 'fff0000200000000'])
      expect(open).toContain(part);
    expect(greeting[0].objects[0].tlvs.find(({ kind }) => kind === 'association-types').types).toContain(9);
  });

  test.each([
    ['the S flag', { pcecc: 1 }, '24/1'],
    ['the multipath capability', { multipath: '' }, '24/1'],
    ['the SR-P2MP capability', { own: '' }, '24/1'],
    ['the M flag', { stateful: 0x145 }, '24/1'],
    ['the P flag', { stateful: 0xc5 }, '19/13'],
  ])('without %s the base rules apply', async (_, options, error) => {
    const { errors, router } = await start('a', w.open(options));
    expect(router.pcc.sessions[0].negotiated(srP2mp)).toBe(false);
    expect(await errors(create(1))).toEqual([error]);
  });

  test('a configured range for the association type is ignored', async () => {
    const { router } = await start('a', w.open({ more: w.tlv(29, '0000 0009 0000 0000') }));
    expect(router.pcc.sessions[0].negotiated(srP2mp)).toBe(true);
  });

  test("RFC 8664's checks still hold for a point-to-point LSP on the same session", async () => {
    const { errors } = await start('a');
    const plain = w.object(32, 1, `00000009${w.padded(17, '78')}`);
    expect(
      await errors(
        message(PCINITIATE, srp(1), plain, w.object(4, 1, ip('a') + ip('b')), w.toward('b', 24001)),
      ),
    ).toEqual(['10/20']);
  });
});

describe('the flows of §7 at the root', () => {
  const report = (srpId, flags, instanceId, more) =>
    message(
      PCRPT,
      srp(srpId),
      lsp(1, C | A | D | flags, 'tv/one', id(instanceId)),
      policy(TREE, more),
      w.leaves(5, 'c'),
    );
  const rootSegment = (type, srpId, flags, instanceId, ccId, label, next) =>
    message(
      type,
      srp(srpId),
      lsp(1, A | D | flags, 'tv/one', id(instanceId)),
      w.cci(ccId, label),
      w.leaves(5, 'c'),
      w.attrib(1, w.INGRESS),
      w.toward(next, label + 100),
    );
  const activate = (srpId, instanceId) =>
    message(PCUPD, srp(srpId), lsp(1, A | D, '', id(instanceId)), w.leaves(5, 'c'));

  async function initiated() {
    const bench = await start('a');
    const { send, entries } = bench;
    expect(await send(create(1))).toEqual([report(1, 0, 1)]);
    expect(await send(rootSegment(PCINITIATE, 2, 0, 1, 7, 24001, 'b'))).toEqual([
      rootSegment(PCRPT, 2, C | UP, 1, 7, 24001, 'b'),
    ]);
    expect(entries.has(`tree ${TREE}`)).toBe(false);
    expect(await send(activate(3, 1))).toEqual([report(3, ACTIVE, 1, { active: true })]);
    return bench;
  }

  test('PCE-initiated: it assigns the three IDs, and forwards only after the update', async () => {
    const { lab } = await initiated();
    expect(lab.plane.trace('a', `tree ${TREE}`)).toMatchObject([
      { nodes: ['a', 'b'], stacks: [[], [24101]] },
    ]);
  });

  test.each([
    ['the prose, with a new Instance-ID', 0, 2],
    ['the figure, which keeps the old one', 1, 1],
  ])(
    'make-before-break as in %s: two reports, and the old segment goes',
    async (_, downloaded, activated) => {
      const { send, errors, lab, entries } = await initiated();
      expect(await send(rootSegment(PCINITIATE, 4, 0, downloaded, 8, 24002, 'c'))).toEqual([
        rootSegment(PCRPT, 4, C | UP, 2, 8, 24002, 'c'),
      ]);
      expect(await errors(rootSegment(PCINITIATE, 9, 0, 0, 9, 24003, 'c'))).toEqual(['24/1']);
      expect(lab.plane.trace('a', `tree ${TREE}`)[0].nodes).toEqual(['a', 'b']);
      expect(await send(activate(5, activated))).toEqual([
        report(5, ACTIVE, 2, { active: true }),
        message(PCRPT, srp(0), lsp(1, C | D | R, 'tv/one', id(1))),
      ]);
      await send(message(PCINITIATE, srp(6, true), lsp(1, R, '', id(1)), w.cci(7, 24001)));
      expect([...entries.keys()]).toEqual([`tree ${TREE}`, 24002]);
      expect(lab.plane.trace('a', `tree ${TREE}`)[0].nodes).toEqual(['a', 'c']);
    },
  );

  test('a deletion with all zeros takes every instance', async () => {
    const { send, entries, trees } = await initiated();
    expect((await send(message(PCINITIATE, srp(4, true), lsp(1, D | R, '', w.ZERO)))).at(-1)).toBe(
      message(PCRPT, srp(4, true), lsp(1, C | D | R, 'tv/one', w.ZERO)),
    );
    expect([entries.size, trees.segments(), trees.candidates()]).toEqual([0, [], []]);
  });

  test('PCC-initiated: it reports its leaves, and deletes with all zeros (§5)', async () => {
    const { send, trees, errors } = await start('a');
    trees.add({ name: 'mvpn', leaves: [addressOf('c')] });
    const association = w.association(
      w.polId(1),
      w.cpathId({ origin: 30, from: ip('a') }),
      w.preference(100),
    );
    expect(await send()).toEqual([
      message(PCRPT, srp(0), lsp(1, A | D, 'mvpn', id(1, 1)), association, w.leaves(5, 'c')),
    ]);
    expect(await errors(message(PCINITIATE, srp(1, true), lsp(1, D | R, '', w.ZERO)))).toEqual(['19/9']);
    await trees.remove(1);
    expect(await send()).toEqual([message(PCRPT, srp(0), lsp(1, D | R, 'mvpn', w.ZERO))]);
  });
});

describe('a candidate path', () => {
  test('of each association TLV the first counts, and the preference defaults to 100', async () => {
    const { send, trees } = await start('a');
    await send(
      create(
        1,
        'x',
        w.association(
          w.polId(0),
          w.polId(9),
          w.cpathId(),
          w.cpathId({ discriminator: 2 }),
          w.preference(7),
          w.preference(8),
        ),
      ),
    );
    await send(create(2, 'y', w.association(w.polId(TREE), w.cpathId({ discriminator: 2 })), TREE));
    expect(trees.candidates()).toMatchObject([
      { treeId: TREE, preference: 7, instanceId: 1 },
      { treeId: TREE, preference: 100, instanceId: 2 },
    ]);
  });

  test('leaf types 1 to 5 change its leaves', async () => {
    const { send, trees, errors } = await start('a');
    const update = (...lists) => message(PCUPD, srp(2), lsp(1, A | D, '', id(1)), ...lists, w.ero());
    await send(create(1));
    for (const [lists, expected] of [
      [[w.leaves(1, 'bd')], 'cbd'],
      [[w.leaves(2, 'c'), w.leaves(3, 'b'), w.leaves(4, 'd')], 'bd'],
      [[w.leaves(5, 'c')], 'c'],
      [[], 'c'],
    ]) {
      await send(update(...lists));
      expect(trees.candidates()[0].leaves).toEqual([...expected].map(addressOf));
    }
    expect(await errors(update(w.leaves(1, 'b'), w.leaves(2, 'b')), update(w.leaves(6, 'b')))).toEqual([
      '17/4',
      '17/4',
    ]);
  });

  test.each([
    ['no POL-ID', create(2, 'y', w.association(w.cpathId())), '10/11'],
    ['no CPATH-ID', create(2, 'y', w.association(w.polId(0))), '10/11'],
    ['a POL-ID of another tree', create(2, 'y', policy(5)), '26/6'],
    ['the CPATH-ID of another', create(2, 'y', policy(TREE), TREE), '26/7'],
    ['the name of another', create(2), '23/1'],
    ['no name', create(2, ''), '10/8'],
    ['no END-POINTS', message(PCINITIATE, srp(2), lsp(0, A | D, 'y', id(0, 0)), policy(0)), '6/3'],
    [
      'another root',
      message(PCINITIATE, srp(2), lsp(0, A | D, 'y', policyId(ip('b'), 0, 0)), w.leaves(5, 'c')),
      '24/1',
    ],
    ['the deletion of an RSVP-TE tree', message(PCINITIATE, srp(2, true), lsp(9, 0, '')), '19/3'],
    ['an unknown PLSP-ID', message(PCUPD, srp(2), lsp(9, A | D, '', id(1)), w.leaves(5, 'c')), '19/3'],
  ])('a request with %s is refused', async (_, request, error) => {
    const { send, errors, trees } = await start('a');
    await send(create(1));
    expect([await errors(request), trees.candidates().length]).toEqual([[error], 1]);
  });
});

describe('a replication segment', () => {
  test('a transit picks its own PLSP-ID and Instance-ID, and takes an update under its CC-ID', async () => {
    const { send, entries, errors } = await start('b');
    const branches = [w.attrib(1, w.TRANSIT), w.toward('c', 24002)];
    const report = (srpId, ...objects) =>
      message(PCRPT, srp(srpId), lsp(1, C | UP | A | D, 'tv/one', id(1)), w.cci(7, 24001), ...objects);
    expect(await send(segment(...branches))).toEqual([report(1, ...branches)]);
    const more = [w.attrib(1, w.BUD), w.toward('c', 24002), w.attrib(2, w.BUD), w.toward('d', 24003)];
    const update = (ccId) => message(PCUPD, srp(2), lsp(1, A | D, '', id(1)), w.cci(ccId, 24001), ...more);
    expect(await send(update(7))).toEqual([report(2, ...more)]);
    expect(entries.get(24001).outputs).toEqual([
      { push: [] },
      { push: [24002], via: [{ address: addressOf('c') }] },
      { push: [24003], via: [{ address: addressOf('d') }] },
    ]);
    expect(await errors(update(8))).toEqual(['19/18']);
  });

  test('a POLICY-ID of length 12, as the figure draws it, is read too', async () => {
    const { send, trees } = await start('b');
    await send(
      message(
        PCINITIATE,
        srp(1),
        lsp(0, A | D, 'x', w.tlv(65524, `${ip('a')} 00000005 0000 0000`)),
        w.cci(7, 24001),
        w.attrib(0, w.LEAF),
        w.ero(),
      ),
    );
    expect(trees.segments()).toMatchObject([{ treeId: 5, role: 'leaf' }]);
  });

  test('a shared one is sent with all zeros, gets a replication ID, and may pop', async () => {
    const { send, entries } = await start('b');
    const rest = [w.cci(7, 24001), w.attrib(1, w.TRANSIT), w.ero(w.nextHop('c'))];
    expect(await send(message(PCINITIATE, srp(1), lsp(0, A | D, 'x', w.ZERO), ...rest))).toEqual([
      message(PCRPT, srp(1), lsp(1, C | UP | A | D, 'x', policyId('00000000', 1, 0)), ...rest),
    ]);
    expect(entries.get(24001).outputs).toEqual([{ push: [], via: [{ address: addressOf('c') }] }]);
  });

  test('a primary without the backup TLV is protected by every backup', async () => {
    const { send, entries } = await start('b');
    await send(
      segment(
        w.attrib(1, w.TRANSIT),
        w.toward('c', 24002),
        w.attrib(2, w.TRANSIT, w.backup(1)),
        w.ero(w.sid(16003), w.sid(24002)),
      ),
    );
    expect(entries.get(24001).outputs).toMatchObject([
      { push: [24002], backups: [{ push: [16003, 24002] }] },
    ]);
  });

  const transit = w.attrib(1, w.TRANSIT);
  test.each([
    ['no replication SID', [transit, w.ero(w.nextHop('c'))], '10/2'],
    ['a next hop below a SID', [transit, w.ero(w.sid(24002), w.nextHop('c'))], '10/20'],
    ['the D flag and no NAI', [transit, w.ero('2408 0019 05dc2000')], '10/11'],
    ['a next hop that is no neighbour', [transit, w.toward('z', 24002)], '31/5'],
    ['two paths with one ID', [transit, w.toward('c', 1000), transit, w.toward('d', 1000)], '10/38'],
    ['a backup that is not there', [w.attrib(1, w.TRANSIT, w.backup(0, 5)), w.toward('c', 1000)], '19/20'],
    ['a primary as backup', [w.attrib(1, w.TRANSIT, w.backup(0, 1)), w.toward('c', 1000)], '19/20'],
    ['a PATH-ATTRIB without ERO', [transit], '10/45'],
    ['a second CCI', [w.cci(8, 24002), transit, w.toward('c', 1000)], '31/3'],
    ['an unknown role', [w.attrib(1, 9), w.toward('c', 1000)], '31/2'],
  ])('one with %s is refused', async (_, objects, error) => {
    const { errors, entries } = await start('b');
    expect([await errors(segment(...objects)), entries.size]).toEqual([[error], 0]);
  });
});

describe('fragments (§6)', () => {
  const piece = (more, ...objects) =>
    message(PCINITIATE, srp(1), lsp(0, A | D | (more ? F : 0), 'tv/one', id(0, 0)), ...objects);

  test('are put together', async () => {
    const { send, trees } = await start('a');
    expect(await send(piece(true, policy(0), w.leaves(5, 'b')), piece(true, w.leaves(5, 'c')))).toEqual([]);
    await send(piece(false, w.leaves(5, 'd')));
    expect(trees.candidates()[0].leaves).toEqual([...'bcd'].map(addressOf));
  });

  test('time out, and the last is then not taken for the whole', async () => {
    const { send, errors, lab, trees } = await start('a');
    await send(piece(true, policy(0), w.leaves(5, 'b')));
    await lab.clock.advance(30_000);
    expect([await errors(), await errors(piece(false, w.leaves(5, 'd'))), trees.candidates()]).toEqual([
      ['18/4'],
      ['18/4'],
      [],
    ]);
    await send(create(1));
    expect(trees.candidates()).toHaveLength(1);
  });

  test('are all dropped if one is refused', async () => {
    const { errors, entries } = await start('b');
    const malformed = w.ero('2408 000c 00000000');
    const [first, last] = [
      piece(true, w.cci(7, 24001), w.attrib(1, 2), malformed),
      piece(false, w.cci(7, 24001), w.attrib(2, 2), w.toward('c', 99)),
    ];
    expect([await errors(first, last), entries.size]).toEqual([['10/6', '18/4'], 0]);
  });
});
