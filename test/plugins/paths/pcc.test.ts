import { createPcc, ErrorObject, Notification, toHex } from 'pcepkit';
import {
  addressHop,
  Bandwidth,
  Iro,
  Metric,
  NoPath,
  NoPathVector,
  OverloadedDuration,
  paths,
  Rp,
  Svec,
} from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  codec,
  ends,
  ENDS,
  ero,
  lines,
  messageHex,
  ourPcc,
  PATH,
  pcErr,
  pcNtf,
  pcRep,
  pcReq,
  request,
  rp,
  stranger,
} from './support.js';

const about = (requestId) => Rp({ requestId });
const found = (route = PATH) => ({ paths: [{ hops: route.subobjects }], noPath: undefined });
const asked = (id) => `PCReq ipv4-end-points for ${id}`;

describe('a request', () => {
  test('has its objects in the order of RFC 5440 §6.4', async () => {
    const { ask } = await ourPcc();
    const { sent } = await ask({
      objects: [Iro({ subobjects: [addressHop('192.0.2.5', { loose: true })] })],
      bounds: { hops: 5 },
      metric: 'te',
      bandwidth: 10e6,
      includeAny: 2,
      setupPriority: 4,
      rp: { priority: 3, bidirectional: true },
    });
    const expected = `
      02 12 000c  00000013 00000001                       # RP: B, priority 3, request 1
      04 12 000c  c0000201 c0000209                       # END-POINTS
      09 12 0014  00000000 00000002 00000000 04 04 00 00  # LSPA
      05 12 0008  49989680                                # 1,250,000 octets a second
      06 12 000c  0000 02 02 00000000                     # minimise TE, and report it
      06 12 000c  0000 01 03 40a00000                     # at most 5 hops
      0a 10 000c  81 08 c0000205 20 00                    # IRO`;
    expect(toHex(codec.encodeAll(sent))).toBe(toHex(hex(messageHex(3, expected))));
  });

  test('can be for IPv6', async () => {
    const { ask, say } = await ourPcc();
    const query = { source: '2001:db8::1', destination: '2001:db8::9' };
    const { sent, outcome } = await ask(query);
    expect(sent[0].objects[1]).toMatchObject({ kind: 'ipv6-end-points', mandatory: true, ...query });
    await say(pcRep(rp(1), ero('2001:db8::9')));
    expect(await outcome).toMatchObject(found(ero('2001:db8::9')));
  });

  test.each([
    ['mixed families', { destination: '2001:db8::9' }, 'bad-value'],
    ['no destination', { destination: undefined }, 'bad-value'],
    ['a negative bandwidth', { bandwidth: -1 }, 'bad-value'],
    ['an object that has no place in it', { objects: [PATH] }, 'misplaced'],
  ])('with %s fails here and sends nothing', async (_, query, code) => {
    const { ask, clock } = await ourPcc();
    const { sent, outcome } = await ask(query);
    expect([sent, (await outcome).code, clock.pending]).toEqual([[], code, 0]);
  });

  test('needs a session', async () => {
    const client = createPcc({ plugins: [setupTypes, paths] }).use(paths);
    await expect(client.request(ENDS)).rejects.toMatchObject({ code: 'bad-state' });
  });

  test('cannot go to a peer that the plugin is kept from', async () => {
    const { ask, session } = await ourPcc({ enable: { paths: false } });
    expect(await (await ask({}, { session })).outcome).toMatchObject({ code: 'not-negotiated' });
  });

  test('goes to the PCE that is named, and only that one can answer it', async () => {
    const { ask, join, say } = await ourPcc();
    const second = await join();
    const { sent, outcome } = await ask({}, { session: second.session });
    expect([sent, await second.say()]).toEqual([[], [asked(1)]]);
    expect(await say(pcRep(rp(1), ero('192.0.2.66')))).toEqual(['PCErr 8/0 for 1']);
    await second.say(pcRep(rp(1), PATH));
    expect(await outcome).toMatchObject(found());
  });
});

describe('a reply', () => {
  async function replyOf(...objects) {
    const { ask, say, clock } = await ourPcc();
    const { outcome } = await ask();
    expect([await say(pcRep(rp(1), ...objects)), clock.pending]).toEqual([[], 0]);
    return outcome;
  }
  const [bandwidth, cost] = [Bandwidth({ bytesPerSecond: 5 }), Metric({ type: 'te', value: 7 })];
  const noReason = { unknownSource: false, unknownDestination: false, unavailable: false, unsatisfied: [] };

  test('gives each path with the attributes that follow it', async () => {
    const objects = [cost, PATH, bandwidth, stranger(true), ero('192.0.2.8'), cost];
    expect(await replyOf(...objects)).toEqual({
      paths: [
        { hops: PATH.subobjects, attributes: [bandwidth, stranger(true)] },
        { hops: ero('192.0.2.8').subobjects, attributes: [cost] },
      ],
      noPath: undefined,
      objects: [rp(1), ...objects],
    });
  });

  test('keeps as many hops as a message holds', async () => {
    const long = ero(...Array.from({ length: 8189 }, (_, i) => `10.0.${i >> 8}.${i & 255}`));
    expect((await replyOf(long)).paths[0].hops).toEqual(long.subobjects);
  });

  test.each([
    ['a missing node', [NoPath({ tlvs: [NoPathVector({ unknownSource: true })] })], { unknownSource: true }],
    ['unmet constraints', [NoPath({ listsConstraints: true }), cost], { unsatisfied: [cost] }],
    ['no constraint without the C flag', [NoPath(), cost], {}],
    [
      'no constraint for a broken chain',
      [NoPath({ nature: 'chain-broken', listsConstraints: true }), cost],
      {},
    ],
    [
      'no constraint that has the I flag',
      [NoPath({ listsConstraints: true }), { ...bandwidth, ignored: true }, cost],
      { unsatisfied: [cost] },
    ],
    ['nothing if it has only an RP', [], {}],
  ])('without a path names %s', async (_, objects, reason) => {
    const reply = await replyOf(...objects);
    expect([reply.paths, reply.noPath]).toEqual([[], { ...noReason, ...reason }]);
  });

  test('is matched by its ID, with several in one message', async () => {
    const { ask, say } = await ourPcc();
    const [first, second] = [await ask(), await ask()];
    expect(lines([...first.sent, ...second.sent])).toEqual([asked(1), asked(2)]);
    await say(pcRep(rp(2), NoPath(), rp(1), PATH));
    expect([await first.outcome, await second.outcome]).toMatchObject([found(), { paths: [] }]);
  });

  test('that is repeated is dropped silently and settles no other request', async () => {
    const { ask, say } = await ourPcc();
    await ask();
    const { outcome } = await ask();
    expect(await say(pcRep(rp(1), NoPath()), pcRep(rp(1), NoPath()), pcRep(rp(2), PATH))).toEqual([]);
    expect(await outcome).toMatchObject(found());
  });

  test('to nothing that we asked gets error 8, and the fifth in a minute closes the session', async () => {
    const { say } = await ourPcc();
    for (const id of [0, 1, 2, 3]) expect(await say(pcRep(rp(id), PATH))).toEqual([`PCErr 8/0 for ${id}`]);
    expect(await say(pcRep(rp(4), PATH))).toEqual(['PCErr 8/0 for 4', 'Close unknown-requests']);
  });

  test('without an RP gets error 6/1', async () => {
    const { say } = await ourPcc();
    expect(await say(pcRep(PATH))).toEqual(['PCErr 6/1']);
  });

  test.each([
    ['an RP without the P flag', [about(1), PATH], '10/1', 'mandatory-flag-clear'],
    [
      'a malformed subobject',
      [rp(1), stranger(false, { class: 7, body: hex('01 04 0000  # too short for IPv4') })],
      '10/11',
      'malformed-object',
    ],
  ])('with %s is refused, which fails that request alone', async (_, objects, error, code) => {
    const { ask, say } = await ourPcc();
    const [first, second] = [await ask(), await ask()];
    expect(await say(pcRep(...objects, rp(2), PATH))).toEqual([`PCErr ${error} for 1`]);
    expect([await first.outcome, await second.outcome]).toMatchObject([{ code }, found()]);
  });
});

test('a PCC does not take a PCReq', async () => {
  const { say } = await ourPcc();
  expect(await say(request(1))).toEqual(['PCErr 2/0']);
});

describe('waiting', () => {
  const policy = ErrorObject({ type: 5, value: 2 });

  test.each([
    ['a PCErr', pcErr(about(1), policy), { code: 'strict-path-forbidden', numbers: { type: 5, value: 2 } }],
    ['a PCErr with the error first', pcErr(policy, about(1)), { code: 'strict-path-forbidden' }],
    [
      'a PCErr that we do not know',
      pcErr(about(1), ErrorObject({ type: 99, value: 9 })),
      { code: 'peer-error' },
    ],
    ['a cancellation', pcNtf(about(1), Notification({ type: 1, value: 2 })), { code: 'cancelled' }],
    [
      'an overload that names it',
      pcNtf(about(1), Notification({ type: 2, value: 1 })),
      { code: 'cancelled' },
    ],
  ])('for one request ends with %s', async (_, message, error) => {
    const { ask, say } = await ourPcc();
    const [first, second] = [await ask(), await ask()];
    expect(await say(message, pcRep(rp(2), PATH))).toEqual([]);
    expect([await first.outcome, await second.outcome]).toMatchObject([
      { ...error, fromPeer: true },
      found(),
    ]);
  });

  test.each([
    ['a PCErr that names no request', pcErr(policy)],
    ['an overload that names no request', pcNtf(Notification({ type: 2, value: 1 }))],
    ['the cancellation that only a PCC sends', pcNtf(about(1), Notification({ type: 1, value: 1 }))],
  ])('goes on after %s', async (_, message) => {
    const { ask, say } = await ourPcc();
    const { outcome } = await ask();
    expect(await say(message, pcRep(rp(1), PATH))).toEqual([]);
    expect(await outcome).toMatchObject(found());
  });

  test.each([
    [30_000, {}],
    [200, { timeoutMs: 200 }],
  ])('ends after %d ms with a cancellation, and a late reply is dropped', async (ms, options) => {
    const { ask, say, peer, clock } = await ourPcc();
    const { outcome } = await ask({}, options);
    await clock.advance(ms - 1);
    expect(peer.take()).toEqual([]);
    await clock.advance(1);
    expect(peer.take()).toEqual([pcNtf(about(1), Notification({ type: 1, value: 1 }))]);
    expect(await outcome).toMatchObject({ code: 'timeout' });
    expect(await say(pcRep(rp(1), PATH))).toEqual([]);
  });

  test('ends with a cancellation on an abort, after which that signal sends nothing', async () => {
    const { ask, say, clock } = await ourPcc();
    const controller = new AbortController();
    const first = await ask({}, { signal: controller.signal });
    controller.abort();
    expect([await say(), (await first.outcome).code, clock.pending]).toEqual([
      ['PCNtf 1/1 for 1'],
      'aborted',
      0,
    ]);
    const second = await ask({}, { signal: controller.signal });
    expect([second.sent, (await second.outcome).code]).toEqual([[], 'aborted']);
  });

  test('ends with the session', async () => {
    const { ask, peer } = await ourPcc();
    const { outcome } = await ask();
    peer.connection.end();
    expect(await outcome).toMatchObject({ code: 'closed' });
  });
});

describe('an overloaded PCE', () => {
  const overloaded = (...tlvs) => pcNtf(Notification({ type: 2, value: 1, tlvs }));

  test('gets no request until it has recovered', async () => {
    const { ask, say, clock } = await ourPcc();
    await say(overloaded());
    await clock.advance(3_600_000);
    const { sent, outcome } = await ask();
    expect([sent, (await outcome).message]).toEqual([[], expect.stringMatching(/overloaded/)]);
    await say(pcNtf(Notification({ type: 2, value: 2 })));
    expect(lines((await ask()).sent)).toEqual([asked(1)]);
  });

  test('is passed over for another, for as long as it said', async () => {
    const { ask, say, join, clock } = await ourPcc();
    const second = await join();
    await say(overloaded(OverloadedDuration({ seconds: 10 })));
    await clock.advance(9999);
    expect([(await ask()).sent, await second.say()]).toEqual([[], [asked(1)]]);
    await clock.advance(1);
    expect(lines((await ask()).sent)).toEqual([asked(1)]);
  });
});

describe('a set of requests', () => {
  async function askSet(set = {}, options = {}, queries = [ENDS, ENDS]) {
    const setup = await ourPcc();
    const outcome = setup.client.requestSet(queries, set, options).catch((error) => error);
    return { ...setup, outcome, sent: await setup.peer.send() };
  }

  test('is one message that starts with an SVEC, and the replies keep its order', async () => {
    const total = Metric({ type: 6 });
    const { sent, outcome, say } = await askSet({ nodeDiverse: true, objects: [total] });
    const svec = Svec({ mandatory: true, nodeDiverse: true, requestIds: [1, 2] });
    expect(sent).toEqual([pcReq(svec, total, rp(1), ends, rp(2), ends)]);
    expect(await say(pcRep(svec, total, rp(2), NoPath()), pcRep(rp(1), PATH))).toEqual([]);
    expect(await outcome).toMatchObject([found(), { paths: [] }]);
  });

  test('fails with the first member that fails, and cancels the rest', async () => {
    const { outcome, say, clock } = await askSet();
    expect(await say(pcErr(about(2), ErrorObject({ type: 3, value: 1 })))).toEqual(['PCNtf 1/1 for 1']);
    expect([(await outcome).code, clock.pending]).toEqual(['unknown-object-class', 0]);
  });

  test('is cancelled whole by an abort', async () => {
    const controller = new AbortController();
    const { outcome, say } = await askSet({}, { signal: controller.signal });
    controller.abort();
    expect([await say(), (await outcome).code]).toEqual([['PCNtf 1/1 for 1', 'PCNtf 1/1 for 2'], 'aborted']);
  });

  test('is cancelled whole by a timeout', async () => {
    const { outcome, say, clock } = await askSet({}, { timeoutMs: 10 });
    await clock.advance(10);
    expect([await say(), (await outcome).code]).toEqual([['PCNtf 1/1 for 1', 'PCNtf 1/1 for 2'], 'timeout']);
  });

  test('sends nothing if it is empty', async () => {
    const { sent, outcome } = await askSet({}, {}, []);
    expect([sent, await outcome]).toEqual([[], []]);
  });

  test.each([
    ['one member is bad', [ENDS, { ...ENDS, source: 'ams' }], 'bad-value'],
    ['it does not fit a message', Array(2400).fill(ENDS), 'too-long'],
  ])('sends nothing if %s', async (_, queries, code) => {
    const { sent, outcome, clock } = await askSet({}, {}, queries);
    expect([sent, (await outcome).code, clock.pending]).toEqual([[], code, 0]);
  });
});
