import { createCodec } from 'pcepkit';
import { startTls } from 'pcepkit/pceps';
import { hex, settle } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { issue } from './certificates.js';
import { agreed, CLOSE, KEEPALIVE, meet, OPEN, overTls, pcErr, speaker, START_TLS } from './support.js';

async function timerSet(clock) {
  while (!clock.pending) await settle();
}

test('StartTLS and its errors print in words', () => {
  const codec = createCodec([startTls]);
  expect(codec.format(codec.decode(hex(START_TLS)))).toBe('StartTLS');
  expect(codec.format(codec.decode(hex(pcErr(25, 4))))).toContain('plain TCP is allowed');
});

describe.each(['pce', 'pcc'])('a strict %s', (role) => {
  /** Only the end that dials speaks first. */
  const lead = role === 'pcc' ? START_TLS : '';

  test.each([
    ['an Open', OPEN + KEEPALIVE, pcErr(1, 1), 'invalid-open'],
    ['a Keepalive', KEEPALIVE, pcErr(25, 2), 'start-tls-expected'],
    ['an unknown message', '20c80004', pcErr(25, 2), 'start-tls-expected'],
    ['StartTLS with a body', '200d000c 0f100008 00000001', pcErr(25, 2), 'start-tls-expected'],
    ['a TLS record', '16030100 05', pcErr(25, 2), 'start-tls-expected'],
    ['PCErr 25/4', pcErr(25, 4), '', 'no-tls-try-plain'],
    ['PCErr 1/1', pcErr(1, 1), '', 'invalid-open'],
  ])('closes on %s in the place of StartTLS', async (_, sent, answer, code) => {
    const { peer, failure, heard, clock } = await meet(role);
    peer.send(sent);
    expect(await peer.rest()).toBe(lead + answer);
    const error = await failure;
    expect([error.code, !!error.fromPeer, heard, clock.pending]).toEqual([code, !answer, [], 0]);
  });

  test.each([
    [{}, 60_000],
    [{ startTlsWaitMs: 90_000 }, 90_000],
  ])('sends 25/5 when StartTLSWait expires, with %j', async (options, ms) => {
    const { peer, clock, errors } = await meet(role, options);
    await peer.read(lead.length / 2);
    peer.send('200d');
    await timerSet(clock);
    await clock.advance(ms - 1);
    expect(errors).toEqual([]);
    await clock.advance(1);
    expect(await peer.rest()).toBe(pcErr(25, 5));
    expect(errors.map(({ code }) => code)).toEqual(['start-tls-wait-expired']);
  });

  test.each([
    ['in the same segment', [START_TLS + OPEN + KEEPALIVE]],
    ['later', ['200d', '0004', OPEN + KEEPALIVE]],
  ])('never takes plain text that follows StartTLS %s', async (_, writes) => {
    const { peer, failure, heard } = await meet(role);
    for (const bytes of writes) await settle(peer.send(bytes));
    expect(await peer.rest()).not.toContain(OPEN);
    expect([(await failure).message, heard]).toEqual([expect.stringContaining('handshake failed'), []]);
  });

  test('ends a session when plain text arrives under TLS', async () => {
    const { up, down, heard, wire } = await overTls(role);
    await up;
    wire.write(hex(CLOSE));
    expect([(await down).code, heard]).toEqual(['transport', ['Open', 'Keepalive']]);
  });

  test('gives up on a handshake that stalls', async () => {
    const { peer, clock, errors } = await agreed(role);
    if (role === 'pcc') await peer.read(1);
    await clock.advance(29_999);
    expect(errors).toEqual([]);
    await clock.advance(1);
    await peer.rest();
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('more than 30 s')]);
  });

  test('reports a peer that leaves in the handshake', async () => {
    const { peer, failure, clock } = await agreed(role);
    peer.socket.end();
    expect([(await failure).code, clock.pending]).toEqual(['transport', 0]);
  });

  test.each([
    ['for StartTLS', meet],
    ['for the handshake', agreed],
  ])('can be closed while it waits %s', async (_, start) => {
    const { us, peer, clock, errors } = await start(role);
    await timerSet(clock);
    await us.close();
    await peer.rest();
    expect([errors, clock.pending]).toEqual([[], 0]);
  });

  test('answers StartTLS in a session with 25/1, and closes', async () => {
    const { peer, up, down } = await overTls(role);
    await up;
    peer.send(START_TLS);
    expect(await peer.rest()).toBe(OPEN + KEEPALIVE + pcErr(25, 1) + CLOSE);
    expect((await down).code).toBe('start-tls-too-late');
  });
});

describe('a PCE whose own certificate has expired', () => {
  test.each([
    [false, 3],
    [true, 4],
  ])('with allowPlain %s answers 25/%i in the clear', async (allowPlain, value) => {
    const { pem } = await issue('ours', { days: [-2, -1] });
    const { peer, failure } = await meet('pce', { ...pem, allowPlain });
    peer.send(START_TLS);
    expect(await peer.rest()).toBe(pcErr(25, value));
    expect((await failure).message).toContain('our certificate expired on');
  });
});

describe('with allowPlain', () => {
  const allowPlain = true;

  test('a PCE answers an Open with an Open, and warns', async () => {
    const { peer, up, errors } = await meet('pce', { allowPlain });
    for (const bytes of ['20', OPEN.slice(2, 12), OPEN.slice(12) + KEEPALIVE]) await settle(peer.send(bytes));
    expect(await peer.read(16)).toBe(OPEN + KEEPALIVE);
    expect((await up).tls).toBeUndefined();
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('has no TLS')]);
  });

  test('a PCE answers StartTLS after an Open with 25/1', async () => {
    const { peer, errors } = await meet('pce', { allowPlain });
    peer.send(OPEN + START_TLS);
    expect(await peer.rest()).toBe(OPEN + KEEPALIVE + pcErr(25, 1));
    expect(errors.map(({ code }) => code)).toEqual(['transport', 'start-tls-too-late']);
  });

  test.each(['pce', 'pcc'])('a %s still uses TLS with a peer that has it', async (role) => {
    const { up, errors } = await overTls(role, { allowPlain });
    expect([(await up).tls.version, errors]).toEqual(['TLSv1.3', []]);
  });

  test.each([
    ['an Open and 1/1', OPEN + pcErr(1, 1)],
    ['25/4', pcErr(25, 4)],
  ])('a PCC that gets %s connects again and sends an Open', async (_, answer) => {
    const { peer, accept, outcome, errors } = await meet('pcc', { allowPlain });
    peer.send(answer);
    const second = await accept();
    second.send(OPEN + KEEPALIVE);
    expect([await peer.rest(), await second.read(16)]).toEqual([START_TLS, OPEN + KEEPALIVE]);
    expect(await outcome).toMatchObject({ state: 'up', tls: undefined });
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('has no TLS')]);
  });

  test('a PCC does not fall back after 25/3', async () => {
    const { peer, outcome } = await meet('pcc', { allowPlain });
    peer.send(pcErr(25, 3));
    expect((await outcome).code).toBe('no-tls-no-plain');
  });

  test('a PCC does not fall back after a bad certificate', async () => {
    const { outcome } = await overTls('pcc', { allowPlain, peerName: 'other.example' });
    expect((await outcome).message).toContain('is not for "other.example"');
  });

  test('a PCC reaches our own PCE that has no PCEPS', async () => {
    const pce = speaker('pce', null);
    const session = await speaker('pcc', { allowPlain }).us.connect(await pce.us.listen({ port: 0 }));
    expect([session.state, session.tls]).toEqual(['up', undefined]);
  });
});

describe('a PCE without PCEPS', () => {
  test('answers StartTLS in the place of an Open with 1/1', async () => {
    const { peer } = await meet('pce', null);
    peer.send(START_TLS);
    expect(await peer.rest()).toBe(OPEN + pcErr(1, 1));
  });

  test('answers it in a session with Error-Type 2, and closes', async () => {
    const { peer } = await meet('pce', null);
    peer.send(OPEN + KEEPALIVE + START_TLS);
    expect(await peer.rest()).toBe(OPEN + KEEPALIVE + pcErr(2, 0) + CLOSE);
  });
});
