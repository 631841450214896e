import { find } from 'pcepkit';
import { Bandwidth, endPoints, Ipv6EndPoints } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  codec,
  END_OF_SYNC,
  labels,
  ourPce,
  pcerr,
  pceWithLsp,
  pcrpt,
  report,
  TAIL,
  track,
  via,
} from './support.js';

const NEW = { name: 'new', destination: TAIL, hops: labels(17001) };
const states = (outcomes) => outcomes.map(({ state }) => state);
const sentBytes = async (peer) => codec.encodeAll(await peer.send());

describe('update', () => {
  test('sends a PCUpd, and resolves with the report that has its SRP-ID', async () => {
    const { lsps, lsp, peer, timers } = await pceWithLsp();
    const done = track(lsps.update(lsp, { hops: labels(17001) }));
    expect(await sentBytes(peer)).toEqual(
      hex(`
      20 0b 002c                                          # PCUpd
      21 10 0014  00000000 00000001  001c 0004 00000001   # SRP 1, setup type 1
      20 10 0008  00001 009                               # LSP 1: A, D
      07 10 000c  24 08 0009 04269000                     # ERO: label 17001`),
    );
    await peer.send(pcrpt(report(1)));
    expect(done.state).toBe('pending');
    await peer.send(pcrpt(report(1, { srpId: 1, hops: labels(17001) })));
    expect(done.value).toBe(lsp);
    expect([lsp.hops, timers()]).toEqual([labels(17001), 0]);
  });

  test('leaves an LSP that is administratively down so', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({ administrative: false, operational: 'down' });
    track(lsps.update(lsp, { bandwidth: 8 }));
    expect(await peer.ask()).toMatchObject([{ administrative: false, operational: 'down' }]);
  });

  test('builds on an update that is not yet answered, and not on one that was refused', async () => {
    const { lsps, lsp, peer } = await pceWithLsp();
    track(lsps.update(lsp, { hops: labels(17001) }));
    track(lsps.update(lsp, { bandwidth: 8 }));
    expect((await peer.ask())[1]).toMatchObject({
      hops: labels(17001),
      rest: [Bandwidth({ bytesPerSecond: 1 })],
    });
    await peer.send(pcerr(1, 24, 1), pcerr(2, 24, 1));
    track(lsps.update(lsp, {}));
    expect(await peer.ask()).toMatchObject([{ hops: labels(16001), rest: [] }]);
  });

  test('is answered by the report for a later update, but not for an earlier one', async () => {
    const { lsps, lsp, peer } = await pceWithLsp();
    const updates = [1, 2, 3].map(() => track(lsps.update(lsp, {})));
    await peer.send(pcrpt(report(1, { srpId: 2 })));
    expect(states(updates)).toEqual(['resolved', 'resolved', 'pending']);
  });

  test.each([
    ['another LSP', report(2, { srpId: 1, setupType: 0 })],
    ['an SRP-ID that we never used', report(1, { srpId: 9 })],
    ['the reserved SRP-ID', report(1, { srpId: 0xffffffff })],
  ])('is not settled by a report with %s', async (_, objects) => {
    const { lsps, lsp, peer } = await pceWithLsp();
    const done = track(lsps.update(lsp, {}));
    expect(await peer.tell(pcrpt(objects))).toEqual(['PCUpd']);
    expect(done.state).toBe('pending');
  });

  test.each([
    ['a PCErr', pcerr(1, 19, 1), 'not-delegated', /not delegated/],
    ['an unassigned PCErr', pcerr(1, 200, 1), 'peer-error', /200\/1/],
    [
      'an LSP error code',
      pcrpt(report(1, { srpId: 1, error: 'rsvp-signalling' })),
      'peer-error',
      /rsvp-signalling/,
    ],
    ['the removal of the LSP', pcrpt(report(1, { remove: true })), 'cancelled', /removed/],
    [
      'another setup type',
      pcrpt(report(1, { srpId: 1, setupType: 0 })),
      'mismatched-setup-type',
      /asked for 1/,
    ],
  ])('is rejected by %s', async (_, answer, code, words) => {
    const { lsps, lsp, peer } = await pceWithLsp();
    const done = track(lsps.update(lsp, {}));
    await peer.send(answer);
    expect(done.code).toBe(code);
    expect(done.error.message).toMatch(words);
    expect(peer.ended).toBe(code === 'mismatched-setup-type');
  });

  test.each([
    ['preempted', 'resolved'],
    ['unacceptable-parameters', 'rejected'],
  ])('with no hops, answered with "%s", is %s', async (error, state) => {
    const { lsps, lsp, peer } = await pceWithLsp({ operational: 'down', error: 'preempted' });
    const done = track(lsps.update(lsp, { hops: [] }));
    await peer.send(pcrpt(report(1, { srpId: 1, operational: 'down', error })));
    expect(done.state).toBe(state);
  });

  test('rejects on a timeout, an abort and the end of the session', async () => {
    const { lsps, lsp, peer, clock, timers } = await pceWithLsp({}, { retainMs: 0 });
    const abort = new AbortController();
    const waits = [{}, { signal: abort.signal }, { timeoutMs: 60_000 }];
    const updates = waits.map((wait) => track(lsps.update(lsp, {}, wait)));
    abort.abort();
    await clock.advance(30_000);
    await peer.drop();
    expect(updates.map(({ code }) => code)).toEqual(['timeout', 'aborted', 'closed']);
    expect(timers()).toBe(0);
  });

  test.each([
    ['an undelegated LSP', { delegate: false }, {}, 'bad-state'],
    ['more SIDs than the MSD', {}, { hops: labels(21, 22, 23) }, 'not-negotiated'],
    ['addresses for an SR path', {}, { hops: via(TAIL) }, 'bad-value'],
    ['labels for an RSVP-TE LSP with no path', { setupType: 0, hops: [] }, { hops: labels(21) }, 'bad-value'],
    ['a setup type that was not negotiated', { setupType: 3 }, {}, 'not-negotiated'],
  ])('sends nothing for %s', async (_, reported, change, code) => {
    const { lsps, lsp, peer } = await pceWithLsp(reported, {}, { msd: 2 });
    const done = track(lsps.update(lsp, change));
    expect(await peer.tell()).toEqual([]);
    expect(done.code).toBe(code);
  });
});

describe('whenUp', () => {
  test.each([
    [{ operational: 'up' }, { state: 'resolved' }],
    [{ operational: 'active' }, { state: 'resolved' }],
    [{ operational: 'down' }, { state: 'pending' }],
    [{ operational: 'down', error: 'rsvp-signalling' }, { code: 'peer-error' }],
    [{ remove: true }, { code: 'cancelled' }],
  ])('after an accepted update and a report of %o is %o', async (next, outcome) => {
    const { lsps, lsp, peer } = await pceWithLsp();
    const accepted = track(lsps.update(lsp, {}));
    await peer.send(pcrpt(report(1, { srpId: 1, operational: 'going-up' })));
    const up = track(lsps.whenUp(lsp));
    await peer.send(pcrpt(report(2)));
    expect(states([accepted, up])).toEqual(['resolved', 'pending']);
    await peer.send(pcrpt(report(1, next)));
    expect(up).toMatchObject(outcome);
  });

  test('resolves for an LSP that stayed up when an update was refused', async () => {
    const { lsps, lsp } = await pceWithLsp({ error: 'unacceptable-parameters' });
    expect(await lsps.whenUp(lsp)).toBe(lsp);
  });
});

describe('initiate', () => {
  test('sends a PCInitiate, and resolves with the new LSP', async () => {
    const { lsps, peer, get } = await pceWithLsp();
    const done = track(lsps.initiate(peer.session, { ...NEW, hops: via(TAIL), bandwidth: 8000 }));
    expect(await sentBytes(peer)).toEqual(
      hex(`
      20 0c 0040                                   # PCInitiate
      21 10 000c  00000000 00000001                # SRP 1
      20 10 0010  00000 009  0011 0003 6e6577 00   # LSP 0: A, D, "new"
      04 10 000c  00000000 c0000209                # END-POINTS: the PCC picks the source
      07 10 000c  01 08 c0000209 20 00             # ERO
      05 10 0008  447a0000                         # BANDWIDTH: 1000 octets a second`),
    );
    await peer.send(pcrpt(report(7, { name: 'new', srpId: 1, setupType: 0, create: true })));
    expect(done.value).toBe(get('new'));
    expect(done.value).toMatchObject({ plspId: 7, initiated: true, delegated: true });
  });

  test('leaves the source of an IPv6 LSP to the PCC', async () => {
    const { lsps, peer } = await pceWithLsp();
    track(lsps.initiate(peer.session, { ...NEW, destination: '2001:db8::9' }));
    expect(find((await peer.send())[0], Ipv6EndPoints)).toEqual(endPoints('::', '2001:db8::9'));
  });

  test('is not settled by a stale SRP-ID on another new LSP', async () => {
    const { lsps, peer } = await pceWithLsp();
    const done = track(lsps.initiate(peer.session, NEW));
    expect(await peer.tell(pcrpt(report(2, { srpId: 1 }), report(3, { srpId: 1, setupType: 0 })))).toEqual([
      'PCInitiate',
    ]);
    expect(done.state).toBe('pending');
  });

  test('is the only request that its PCErr rejects', async () => {
    const { lsps, peer } = await pceWithLsp();
    const creations = ['a', 'b'].map((name) => track(lsps.initiate(peer.session, { ...NEW, name })));
    await peer.send(pcerr(2, 19, 6));
    expect(creations).toMatchObject([{ state: 'pending' }, { code: 'initiated-limit' }]);
  });

  test.each([
    ['a name in use', { name: 'lsp1' }, 'bad-state'],
    ['no name', { name: '' }, 'bad-value'],
    ['ends of two families', { source: '2001:db8::1' }, 'bad-value'],
    ['more SIDs than the MSD', { hops: labels(21, 22, 23) }, 'not-negotiated'],
    ['a setup type that was not negotiated', { setupType: 3 }, 'not-negotiated'],
    ['labels under RSVP-TE', { setupType: 0 }, 'bad-value'],
  ])('sends nothing for %s', async (_, fields, code) => {
    const { lsps, peer } = await pceWithLsp({}, {}, { msd: 2 });
    const done = track(lsps.initiate(peer.session, { ...NEW, ...fields }));
    expect(await peer.tell()).toEqual([]);
    expect(done.code).toBe(code);
  });
});

describe('deletion', () => {
  test('resolves only when the LSP is reported gone', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({ create: true, setupType: 0 });
    const done = track(lsps.remove(lsp));
    expect(await sentBytes(peer)).toEqual(
      hex(`
      20 0c 0018                      # PCInitiate
      21 10 000c  00000001 00000001   # SRP 1: R
      20 10 0008  00001 001           # LSP 1: D`),
    );
    await peer.send(pcrpt(report(1, { srpId: 1, setupType: 0, operational: 'going-down' })));
    expect(done.state).toBe('pending');
    await peer.send(pcrpt(report(1, { srpId: 1, setupType: 0, deleted: true, remove: true })));
    expect([done.state, lsps.size]).toEqual(['resolved', 0]);
  });

  test('of all uses PLSP-ID 0, and waits for each initiated LSP that is ours', async () => {
    const { sync, lsps, timers } = await ourPce();
    const create = true;
    const peer = await sync([
      report(1, { create }),
      report(2, { create }),
      report(3),
      report(4, { create, delegate: false }),
    ]);
    const done = track(lsps.removeAll(peer.session));
    const gone = (plspId) => pcrpt(report(plspId, { srpId: 1, deleted: true, remove: true }));
    expect(await peer.ask(gone(1))).toMatchObject([{ kind: 'PCInitiate', plspId: 0, srp: { remove: true } }]);
    expect(done.state).toBe('pending');
    await peer.send(gone(2));
    expect([done.state, timers()]).toEqual(['resolved', 0]);
  });

  test('of all resolves at once if there is none', async () => {
    const { lsps, peer } = await pceWithLsp();
    await expect(lsps.removeAll(peer.session)).resolves.toBeUndefined();
  });

  test('of all is rejected by a PCErr', async () => {
    const { lsps, peer } = await pceWithLsp({ create: true });
    const done = track(lsps.removeAll(peer.session));
    await peer.send(pcerr(1, 19, 3));
    expect(done.code).toBe('unknown-lsp');
  });
});

describe('delegation', () => {
  test('ends with the first report without the D flag', async () => {
    const { peer, lsp } = await pceWithLsp();
    expect(await peer.tell(pcrpt(report(1, { delegate: false })))).toEqual([]);
    expect(lsp.delegated).toBe(false);
  });

  test('of an initiated LSP cannot be revoked: 19/7', async () => {
    const { peer } = await pceWithLsp({ create: true });
    expect(await peer.tell(pcrpt(report(1, { create: true, delegate: false })))).toEqual(['19/7']);
  });

  test('is returned at once, whatever reports are in flight, and can be given again', async () => {
    const { lsps, lsp, peer, changes } = await pceWithLsp({ create: true });
    const done = track(lsps.returnDelegation(lsp));
    expect(changes).toEqual(['changed lsp1']);
    expect(await peer.ask(pcrpt(report(1, { create: true })))).toMatchObject([
      { kind: 'PCUpd', delegate: false },
    ]);
    expect(lsp.delegated).toBe(false);
    const answer = report(1, { create: true, srpId: 1, delegate: false, error: 'preempted' });
    expect(await peer.tell(pcrpt(answer, report(1, { create: true })))).toEqual([]);
    expect([done.state, lsp.delegated]).toEqual(['resolved', true]);
  });

  test('stays if its return is refused or cannot be sent', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({}, {}, { msd: 1 });
    const refused = track(lsps.returnDelegation(lsp));
    await peer.send(pcerr(1, 24, 2), pcrpt(report(1, { hops: labels(21, 22) })));
    await expect(lsps.returnDelegation(lsp)).rejects.toMatchObject({ code: 'not-negotiated' });
    expect([refused.code, lsp.delegated]).toEqual(['instantiation-failed', true]);
  });

  test('is declined once, after the synchronisation, if acceptDelegation says no', async () => {
    const { join, get } = await ourPce({ acceptDelegation: ({ name }) => name === 'lsp2' });
    const peer = await join();
    expect(await peer.tell(pcrpt(report(1, { sync: true }), report(2, { sync: true })))).toEqual([]);
    expect(await peer.ask(END_OF_SYNC, pcrpt(report(1), report(3)))).toMatchObject([
      { plspId: 1, delegate: false },
      { plspId: 3, delegate: false },
    ]);
    expect([get('lsp1').delegated, get('lsp2').delegated]).toEqual([false, true]);
  });

  test('that we asked for is not put to acceptDelegation', async () => {
    const { lsps, lsp, peer } = await pceWithLsp(
      { create: true, delegate: false },
      { acceptDelegation: () => false },
    );
    const both = [track(lsps.initiate(peer.session, NEW)), track(lsps.adopt(lsp))];
    const answers = [
      report(2, { name: 'new', srpId: 1, create: true }),
      report(1, { srpId: 2, create: true }),
    ];
    expect(await peer.tell(pcrpt(...answers))).toEqual(['PCInitiate', 'PCInitiate']);
    expect(both.map(({ value }) => value.delegated)).toEqual([true, true]);
  });

  test('is asked for with only SRP and LSP, and fails if the answer lacks the D flag', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({ create: true, delegate: false });
    const done = track(lsps.adopt(lsp));
    const [{ objects }] = await peer.send(pcrpt(report(1, { srpId: 1, create: true, delegate: false })));
    expect(objects).toMatchObject([{ srpId: 1, remove: false }, { plspId: 1 }]);
    expect(done.code).toBe('peer-error');
  });

  test('can be adopted and returned again without waiting in between', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({ create: true });
    const both = [track(lsps.adopt(lsp)), track(lsps.returnDelegation(lsp))];
    const reports = [{ srpId: 1 }, { srpId: 2, delegate: false }].map((more) =>
      report(1, { create: true, ...more }),
    );
    expect(await peer.tell(pcrpt(...reports))).toEqual(['PCInitiate', 'PCUpd']);
    expect([...states(both), lsp.delegated]).toEqual(['resolved', 'resolved', false]);
  });

  test('can be returned and adopted again without waiting in between', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({ create: true });
    const both = [track(lsps.returnDelegation(lsp)), track(lsps.adopt(lsp))];
    const reports = [{}, { srpId: 1, delegate: false }, { srpId: 2 }].map((more) =>
      report(1, { create: true, ...more }),
    );
    expect(await peer.tell(pcrpt(...reports))).toEqual(['PCUpd', 'PCInitiate']);
    expect([...states(both), lsp.delegated]).toEqual(['resolved', 'resolved', true]);
  });
});

test('an SR-MPLS LSP is given no addresses as its hops (RFC 8664 §4.3)', async () => {
  const { lsps, lsp, peer } = await pceWithLsp({ hops: [] });
  const hops = via(TAIL);
  const outcomes = [
    lsps.update(lsp, { hops }),
    lsps.initiate(peer.session, { name: 'new', destination: TAIL, setupType: 1, hops }),
  ].map(track);
  expect(await peer.tell()).toEqual([]);
  expect(outcomes).toMatchObject([{ code: 'bad-value' }, { code: 'bad-value' }]);
});
