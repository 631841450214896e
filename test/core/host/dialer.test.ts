// Idle and TCPPending of RFC 5440 Appendix A, and reconnection.
import { createMemoryTransport } from 'pcepkit';
import { createFakeClock, settle } from 'pcepkit/testing';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { speakerOf } from '../support.js';

beforeEach(() => void vi.spyOn(Math, 'random').mockReturnValue(0));
afterEach(() => vi.restoreAllMocks());

describe.each(['pcc', 'pce'])('a %s that dials', (role) => {
  /** `attempts` has the second at which each began. */
  function dialling(connect) {
    const [clock, network, attempts] = [createFakeClock(), createMemoryTransport(), []];
    const transport = {
      connect: (to, signal) => (attempts.push(clock.now() / 1000), (connect ?? network.connect)(to, signal)),
    };
    const server = speakerOf('pce', { clock, transport: network }).speaker;
    const side = speakerOf(role, { clock, transport });
    return {
      ...side,
      attempts,
      server,
      dial: (options) => side.speaker.connect(options).catch((error) => error.code),
    };
  }

  test('tries five more times with doubling pauses, then gives up', async () => {
    const { dial, clock, attempts, codes } = dialling();
    const outcome = dial();
    await clock.advance(1e6);
    expect([await outcome, attempts, codes().length]).toEqual(['transport', [0, 1, 3, 7, 15, 31], 6]);
  });

  test('caps the pause, and shortens it by up to a quarter at random', async () => {
    Math.random.mockReturnValue(1);
    const { dial, clock, attempts } = dialling();
    void dial({ retries: 3, backoffMs: 4000, maxBackoffMs: 8000 });
    await clock.advance(1e6);
    expect(attempts).toEqual([0, 3, 9, 15]);
  });

  test('abandons an attempt after a minute', async () => {
    const hang = (_, signal) => new Promise((_, reject) => (signal.onabort = () => reject(signal.reason)));
    const { dial, clock, attempts, errors } = dialling(hang);
    void dial({ retries: 1 });
    await clock.advance(1e6);
    expect([attempts, errors[0].message]).toEqual([
      [0, 61],
      'cannot connect to 127.0.0.1 port 4189: timed out',
    ]);
  });

  test('connects once the peer appears', async () => {
    const { dial, clock, server } = dialling();
    const outcome = dial();
    await clock.advance(2000);
    await server.listen();
    await clock.advance(1000);
    expect(await outcome).toMatchObject({ state: 'up', role, peer: '127.0.0.1:4189' });
  });

  test('never stops trying after a session was up', async () => {
    const { dial, clock, server, attempts } = dialling();
    await server.listen();
    await dial({ retries: 0 });
    await server.close();
    await clock.advance(200_000);
    expect(attempts).toEqual([0, 1, 3, 7, 15, 31, 63, 123, 183]);
  });

  test('backs off from sessions that end at once, and starts afresh after a lasting one', async () => {
    const { dial, clock, server, attempts } = dialling();
    await server.listen();
    await dial();
    for (const seconds of [1, 2, 14, 1]) {
      await settle();
      server.sessions[0].close();
      await clock.advance(1000 * seconds);
    }
    expect(attempts).toEqual([0, 1, 3, 7, 18]);
  });

  test('does not return with reconnect: false', async () => {
    const { dial, clock, server, attempts } = dialling();
    await server.listen();
    (await dial({ reconnect: false })).close();
    await clock.advance(1e6);
    expect(attempts).toEqual([0]);
  });

  test.each([
    ['during a pause', false, []],
    ['while up', true, ['up', 'down aborted']],
  ])('stops for good when aborted %s', async (_, listening, expected) => {
    const { dial, clock, server, attempts, events } = dialling();
    if (listening) await server.listen();
    const abort = new AbortController();
    const outcome = dial({ signal: abort.signal });
    await settle();
    abort.abort();
    await clock.advance(0);
    expect([attempts, events, clock.pending]).toEqual([[0], expected, 0]);
    expect(await outcome).toEqual(listening ? expect.objectContaining({ state: 'closed' }) : 'aborted');
  });

  test('drops a connection that completes after it was closed', async () => {
    const { dial, speaker, server, clock, events } = dialling();
    await server.listen();
    const outcome = dial();
    await speaker.close();
    await settle();
    expect([await outcome, events, clock.pending]).toEqual(['closed', [], 0]);
  });

  test.each([
    [{ signal: AbortSignal.abort() }, 'aborted'],
    [{ retries: NaN }, 'bad-option'],
    [{ backoffMs: -1 }, 'bad-option'],
    [{ maxBackoffMs: NaN }, 'bad-option'],
  ])('makes no attempt with unusable options (%#)', async (options, code) => {
    const { dial, attempts } = dialling();
    const outcome = dial(options);
    expect(attempts).toEqual([]);
    expect(await outcome).toBe(code);
  });
});
