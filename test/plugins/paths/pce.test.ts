import { createPce, find, Notification, PcepError, toHex } from 'pcepkit';
import {
  addressHop,
  Bandwidth,
  Ero,
  LoadBalancing,
  Metric,
  noPath,
  OverloadedDuration,
  PathErrors,
  paths,
  Rp,
} from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  codec,
  ends,
  ero,
  lines,
  messageHex,
  ourPce,
  PATH,
  pcNtf,
  pcRep,
  pcReq,
  request,
  rp,
  slowComputation,
  withCode,
} from './support.js';

const UNAVAILABLE = pcRep(rp(1), ...noPath({ unavailable: true }));
const throwing = (error) => () => {
  throw error;
};

describe('a reply', () => {
  const toDestination = ({ endPoints }) => [ero(endPoints.destination), Metric({ type: 'te', value: 10 })];
  const V6 = '20010db8 00000000 00000000 000000';

  test.each([
    ['IPv4', '04 12 000c  c0000201 c0000209', '07 10 000c  01 08 c0000209 20 00'],
    ['IPv6', `04 22 0024  ${V6}01 ${V6}09`, `07 10 0018  02 14 ${V6}09 80 00`],
  ])('has the request ID, the path and its cost in %s', async (_, endPoints, route) => {
    const { peer } = await ourPce({ compute: toDestination });
    const rpHex = '02 12 000c  00000000 0000002a  # RP with P, request 42';
    const replies = await peer.send(messageHex(3, `${rpHex}\n${endPoints}`));
    const expected = messageHex(4, `${rpHex}\n${route}\n06 10 000c  0000 00 02 41200000  # TE metric 10`);
    expect(toHex(codec.encodeAll(replies))).toBe(toHex(hex(expected)));
  });

  test('keeps the B flag, and claims neither a priority nor flags that we do not know', async () => {
    const { peer } = await ourPce();
    const asked = rp(1, { bidirectional: true, loose: true, priority: 7, flags: { unassigned: 0x80 } });
    expect(await peer.send(pcReq(asked, ends))).toEqual([pcRep(rp(1, { bidirectional: true }), PATH)]);
  });

  test('has the O flag if the path has a loose hop', async () => {
    const path = Ero({ subobjects: [addressHop('192.0.2.5'), addressHop('192.0.2.9', { loose: true })] });
    const { peer } = await ourPce({ compute: () => [path] });
    const loose = rp(1, { loose: true });
    expect(await peer.send(pcReq(loose, ends))).toEqual([pcRep(loose, path)]);
  });

  test('has the RP that the answer starts with', async () => {
    const { peer } = await ourPce({ compute: ({ replyRp }) => [{ ...replyRp, priority: 3 }, PATH] });
    expect(await peer.send(request(1))).toEqual([pcRep(rp(1, { priority: 3 }), PATH)]);
  });

  test('keeps each path with its own attributes', async () => {
    const answer = [
      PATH,
      Bandwidth({ bytesPerSecond: 1 }),
      ero('192.0.2.8'),
      Bandwidth({ bytesPerSecond: 2 }),
    ];
    const { peer } = await ourPce({ compute: () => answer });
    expect(await peer.send(request(1))).toEqual([pcRep(rp(1), ...answer)]);
  });

  test.each([
    Bandwidth({ mandatory: true, bytesPerSecond: 1 }),
    LoadBalancing({ mandatory: true, maxLsps: 2, minBytesPerSecond: 1 }),
  ])('can name $kind as the reason for no path', async (constraint) => {
    const { say } = await ourPce({ compute: ({ objects }) => noPath({ unsatisfied: objects.slice(2) }) });
    expect(await say(request(1, constraint))).toEqual([`PCRep no-path ${constraint.kind} for 1`]);
  });
});

describe('the computation', () => {
  test('is "unavailable" until one is given', async () => {
    const { peer } = await ourPce({ compute: null });
    expect(await peer.send(request(1))).toEqual([UNAVAILABLE]);
  });

  test('is replaced by one that does not call next', async () => {
    const { server, peer, errors } = await ourPce({ compute: throwing(new Error('replaced')) });
    server.answer((_, session) => [ero(session.address)]);
    expect(await peer.send(request(1))).toEqual([pcRep(rp(1), ero(peer.connection.localAddress))]);
    expect(errors).toEqual([]);
  });

  test('is wrapped by later ones, which can change the request and the answer', async () => {
    const { server, peer } = await ourPce({ compute: ({ endPoints }) => [ero(endPoints.destination)] });
    server.answer((asked, _, next) => next({ ...asked, endPoints: { ...ends, destination: '192.0.2.77' } }));
    server.answer(async (_, __, next) => [...(await next()), Metric({ type: 'hops', value: 1 })]);
    expect(await peer.send(request(1))).toEqual([
      pcRep(rp(1), ero('192.0.2.77'), Metric({ type: 'hops', value: 1 })),
    ]);
  });

  test('may finish in any order', async () => {
    const { calls, compute } = slowComputation();
    const { say } = await ourPce({ compute });
    expect(await say(request(1), request(2))).toEqual([]);
    for (const call of calls.toReversed()) call.resolve([PATH]);
    expect(await say()).toEqual(['PCRep ero for 2', 'PCRep ero for 1']);
  });

  test.each([
    ['5/1', throwing(new PcepError(PathErrors.ComputedMetricForbidden))],
    ['5/2', () => Promise.reject(new PcepError(PathErrors.StrictPathForbidden))],
  ])('refuses a request with PCErr %s by throwing it', async (error, compute) => {
    const { say } = await ourPce({ compute });
    expect(await say(request(1))).toEqual([`PCErr ${error} for 1`]);
  });

  test.each([
    ['throws', throwing(new Error('oops')), /oops/],
    ['rejects', () => Promise.reject(new Error('oops')), /oops/],
    ['gives nothing', () => undefined, /neither/],
    ['gives an ERO that is not in a list', async () => PATH, /neither/],
    ['gives a cost and no path', () => [Metric({ type: 'te' })], /neither/],
    ['gives an object that has no place in a reply', () => [PATH, ends], /no place/],
    ['gives a bad address', async () => [ero('192.0.2.256')], /IPv4 address/],
    ['gives more than a message holds', () => [ero(...Array(8190).fill('192.0.2.9'))], /65532/],
  ])('costs one request and is reported if it %s', async (_, compute, message) => {
    const { server, peer, say, errors } = await ourPce({ compute, plugins: [paths({ maxPending: 1 })] });
    expect(await peer.send(request(1))).toEqual([UNAVAILABLE]);
    expect(errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
    server.answer(() => [PATH]);
    expect(await say(request(2))).toEqual(['PCRep ero for 2']);
  });

  test('may close the session', async () => {
    const { say, errors } = await ourPce({ compute: (_, session) => (session.close(), [PATH]) });
    expect(await say(request(1), request(2))).toEqual(['Close unexplained']);
    expect(errors).toEqual([]);
  });
});

describe('a request in computation', () => {
  async function computing(options = {}) {
    const { calls, compute } = slowComputation();
    const setup = await ourPce({ compute, ...options });
    await setup.say(request(1), request(2));
    const finish = () => (calls.forEach((call) => call.resolve([PATH])), setup.say());
    return { ...setup, calls, finish };
  }
  const cancels = Notification({ type: 1, value: 1 });

  test.each([
    ['before the notification', pcNtf(Rp({ requestId: 1 }), cancels)],
    ['after the notification, as FRR has it', pcNtf(cancels, rp(1))],
  ])('is cancelled by its RP %s', async (_, message) => {
    const { say, calls, finish } = await computing();
    expect(await say(message)).toEqual([]);
    expect(calls.map((call) => call.request.cancelled)).toEqual([true, false]);
    expect(await finish()).toEqual(['PCRep ero for 2']);
  });

  test('is not answered with an error once cancelled', async () => {
    const { say, calls, errors } = await computing();
    await say(pcNtf(Rp({ requestId: 1 }), Rp({ requestId: 2 }), cancels));
    calls[0].reject(new Error('stopped'));
    calls[1].reject(new PcepError(PathErrors.StrictPathForbidden));
    expect(await say()).toEqual([]);
    expect(errors).toEqual([]);
  });

  test.each([
    [1, 2],
    [2, 1],
    [2, 2],
  ])('is untouched by notification %d/%d, which only a PCE sends', async (type, value) => {
    const { say, finish } = await computing();
    expect(await say(pcNtf(Rp({ requestId: 1 }), Notification({ type, value })))).toEqual([]);
    expect(await finish()).toEqual(['PCRep ero for 1', 'PCRep ero for 2']);
  });

  test('is untouched when another PCC cancels the same ID', async () => {
    const { join, finish } = await computing();
    await (await join()).say(pcNtf(Rp({ requestId: 1 }), cancels));
    expect(await finish()).toEqual(['PCRep ero for 1', 'PCRep ero for 2']);
  });

  test('is cancelled when the session ends', async () => {
    const { peer, say, calls, finish, errors } = await computing();
    peer.connection.end();
    await say();
    await finish();
    expect(calls.map((call) => call.request.cancelled)).toEqual([true, true]);
    expect(errors).toEqual([]);
  });

  test('gives way to a repeat, even at the limit', async () => {
    const { say, finish } = await computing({ plugins: [paths({ maxPending: 2 })] });
    expect(await say(request(1))).toEqual([]);
    expect(await finish()).toEqual(['PCRep ero for 2', 'PCRep ero for 1']);
  });

  test('gives way to a repeat that is answered at once', async () => {
    const { server, say, finish } = await computing();
    server.answer(() => noPath());
    expect(await say(request(1))).toEqual(['PCRep no-path for 1']);
    expect(await finish()).toEqual(['PCRep ero for 2']);
  });

  test('gives way to a repeat that is refused', async () => {
    const { say, finish } = await computing();
    expect(await say(pcReq(rp(1)))).toEqual(['PCErr 6/3 for 1']);
    expect(await finish()).toEqual(['PCRep ero for 2']);
  });

  test('counts towards maxPending until it is answered', async () => {
    const { say, calls, finish } = await computing({ plugins: [paths({ maxPending: 2 })] });
    expect(await say(request(3))).toEqual(['PCNtf 1/2 for 3']);
    await finish();
    expect(await say(request(4), request(5))).toEqual([]);
    expect(calls.map((call) => call.request.rp.requestId)).toEqual([1, 2, 4, 5]);
  });
});

describe('overload', () => {
  const durations = (messages) =>
    messages.map(({ objects }) => find(objects[0], OverloadedDuration)?.seconds);

  test('and recovery are each announced, with no RP and no duration', async () => {
    const { server, peer, say } = await ourPce();
    server.overload();
    const notices = await peer.send();
    expect([lines(notices), durations(notices)]).toEqual([['PCNtf 2/1'], [undefined]]);
    server.recover();
    server.recover();
    expect(await say()).toEqual(['PCNtf 2/2']);
  });

  test('is announced to a new PCC with the time that is left, and not once it is over', async () => {
    const { pce, server, peer, join, clock } = await ourPce();
    server.overload(60);
    expect(durations(await peer.send())).toEqual([60]);
    await clock.advance(20_000);
    const sent = [];
    pce.on('message', (message) => message.kind === 'PCNtf' && sent.push(message));
    expect((await join()).greeting).toEqual(['Keepalive', 'PCNtf 2/1']);
    expect(durations(sent)).toEqual([40]);
    await clock.advance(40_000);
    expect((await join()).greeting).toEqual(['Keepalive']);
  });

  test('does not stop a request that comes anyway', async () => {
    const { server, say } = await ourPce();
    server.overload();
    expect(await say(request(1))).toEqual(['PCNtf 2/1', 'PCRep ero for 1']);
  });

  test.each([0, -1, NaN, 2 ** 32])('of %d seconds is refused and changes nothing', async (seconds) => {
    const { server, join } = await ourPce();
    expect(() => server.overload(seconds)).toThrow(withCode('bad-value'));
    expect((await join()).greeting).toEqual(['Keepalive']);
  });
});

test.each([{ maxPending: 0 }, { maxPending: NaN }, { syncTimeoutMs: -1 }])(
  '%o is a bad option',
  (options) => {
    expect(() => createPce({ plugins: [setupTypes, paths(options)] })).toThrow(withCode('bad-option'));
  },
);
