import { createPce, definePlugin, Keepalive } from 'pcepkit';
import { settle } from 'pcepkit/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { brief, connected, established, KEEPALIVE, Label, open, speakerOf, thrownBy } from '../support.js';

afterEach(() => vi.restoreAllMocks());

const bug = () => {
  throw new Error('bug\x1b');
};

test.each([
  { keepalive: 256 },
  { keepalive: 1.5 },
  { deadTimer: -1 },
  { keepalive: 30, deadTimer: 29 },
  { acceptTimers: { keepalive: [0, 300] } },
  { acceptTimers: { deadTimer: [40, 10] } },
  { maxUnknownMessages: 0 },
  { maxQueuedBytes: NaN },
  { enable: { nothing: true } },
])('the options %j are refused', (options) => {
  expect(thrownBy(() => createPce(options)).code).toBe('bad-option');
});

test('a handler cannot be registered for something that is never handled', () => {
  expect(thrownBy(() => createPce().on(Label, () => {})).code).toBe('bad-option');
});

test('a server listens on loopback port 4189 by default, and says so if that is taken', async () => {
  const { speaker } = speakerOf('pce');
  expect(await speaker.listen()).toEqual({ host: '127.0.0.1', port: 4189 });
  await expect(speaker.listen()).rejects.toThrow('cannot listen on 127.0.0.1 port 4189');
});

test('each session has the next id, and the settings of its peer', async () => {
  const { first, dial } = await connected('pce', {
    peer: (address) => (address === '192.0.2.2' ? { keepalive: 5 } : undefined),
  });
  const second = await (await dial('192.0.2.2')).send();
  expect([first, second].map(([{ objects }]) => objects[0])).toMatchObject([
    { sessionId: 0, keepalive: 30 },
    { sessionId: 1, keepalive: 5 },
  ]);
});

test('bad settings for one peer turn away only that peer', async () => {
  const { dial, session, codes } = await established('pce', {
    peer: (address) => ({ keepalive: address === '192.0.2.2' ? 999 : 30 }),
  });
  const other = await dial('192.0.2.2');
  expect([await other.send(), other.ended, session.state, codes()]).toEqual([
    [],
    true,
    'up',
    ['handler-failed'],
  ]);
});

test('garbage on one session does not harm another', async () => {
  const { dial, say, speaker } = await established('pce');
  await say('20');
  await (await dial('192.0.2.2')).send(open(), KEEPALIVE, 'ffffffff');
  expect(await say('02 0004')).toEqual([]);
  expect(speaker.sessions.map(({ peer }) => peer)).toEqual(['192.0.2.1']);
});

test('the message event sees both directions in order', async () => {
  const { speaker, say } = await connected('pce');
  const seen = [];
  speaker.on('message', ({ kind }, direction) => seen.push(`${direction} ${kind}`));
  await say(open(), KEEPALIVE);
  expect(seen).toEqual(['in Open', 'out Keepalive', 'in Keepalive']);
});

test('a listener that throws or rejects stops neither the others nor the session', async () => {
  const { speaker, say, codes } = await connected('pce');
  for (const listener of [bug, async () => bug(), (session) => session.send(Keepalive())])
    speaker.on('up', listener);
  expect(await say(open(), KEEPALIVE)).toEqual(['Keepalive', 'Keepalive']);
  expect(codes()).toEqual(['handler-failed', 'handler-failed']);
});

test('a bug is printed, escaped, if no listener takes it or the listener itself throws', () => {
  const print = vi.spyOn(console, 'error').mockImplementation(() => {});
  const pce = createPce();
  pce.reportError(new Error('bug\x1b'));
  pce.on('error', () => {});
  pce.reportError(new Error('heard'));
  pce.on('error', bug);
  pce.reportError(new Error('heard'));
  expect(print.mock.calls).toEqual([
    ['the application: bug\\u001b'],
    ['a listener for "error" threw: bug\\u001b'],
  ]);
});

test('every listener hears "up" before "down", even if an earlier one closes the session', async () => {
  const bouncer = definePlugin({ name: 'bouncer', pce: (pce) => pce.on('up', (session) => session.close()) });
  const { events } = await established('pce', { plugins: [bouncer] });
  expect(events).toEqual(['up', 'down closed']);
});

test('closing ends every session and timer, frees the port, and is final', async () => {
  const { speaker, peer, dial, clock, errors } = await established('pce');
  const opening = await dial('192.0.2.2');
  await opening.send();
  const closed = vi.fn();
  speaker.on('close', closed);
  await Promise.all([speaker.close(), speaker.close(), settle()]);
  expect([brief(peer.take()), opening.take(), opening.ended]).toEqual([['Close unexplained'], [], true]);
  expect([clock.pending, errors, closed.mock.calls.length]).toEqual([0, [], 1]);
  await expect(dial()).rejects.toThrow('refused');
  await expect(speaker.listen()).rejects.toMatchObject({ code: 'closed' });
  await expect(speaker.connect()).rejects.toMatchObject({ code: 'closed' });
});
