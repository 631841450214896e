import { definePlugin, Keepalive, createCodec, createMemoryTransport } from 'pcepkit';
import { connectPair, createFakeClock, hex, scriptedPeer, seededRandom, settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';

test('the fake clock fires timers in order, each at its own time, with what they set off', async () => {
  const clock = createFakeClock();
  const log = [];
  const note = (name) => () => log.push(`${name} ${clock.now()}`);
  clock.after(20, note('second'));
  clock.after(20, note('third'));
  clock.after(10, () => Promise.resolve().then(() => clock.after(5, note('first'))));
  clock.after(5, note('cancelled'))();
  clock.after(Infinity, note('never'));
  clock.after(31, note('later'));
  await clock.advance(30);
  expect([log, clock.now(), clock.pending]).toEqual([['first 15', 'second 20', 'third 20'], 30, 1]);
});

test('hex skips white space and comments, and refuses half an octet', () => {
  expect(hex('0a # ff\n B0')).toEqual(Uint8Array.of(10, 176));
  expect(() => hex('0a b')).toThrow('whole octets');
});

test('a seed fixes the random numbers, which spread over 0 to 1', () => {
  const draw = (seed) => Array.from({ length: 200 }, seededRandom(seed));
  expect(draw(1)).toEqual(draw(1));
  expect(draw(1)).not.toEqual(draw(2));
  expect([...new Set(draw(0).map((n) => Math.floor(n * 10)))].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});

test('a pair is up on both sides, with shared and one-sided plugins, and closes cleanly', async () => {
  const [both, one] = [definePlugin({ name: 'both' }), definePlugin({ name: 'one' })];
  const pair = await connectPair({
    plugins: [both],
    pce: { plugins: [one], keepalive: 5 },
    address: '2001:db8::1',
  });
  expect([pair.pce.has(both), pair.pcc.has(both), pair.pce.has(one), pair.pcc.has(one)]).toEqual([
    true,
    true,
    true,
    false,
  ]);
  expect(pair.pceSession).toMatchObject({ state: 'up', peer: '2001:db8::1' });
  expect(pair.pccSession).toMatchObject({ state: 'up', peerOpen: { keepalive: 5 } });
  await pair.close();
  expect(pair.clock.pending).toBe(0);
});

test('a pair that cannot come up rejects with the reason', async () => {
  const pce = { acceptTimers: { keepalive: [1, 2], negotiable: false } };
  await expect(connectPair({ pce })).rejects.toMatchObject({ code: 'not-negotiable' });
});

test('a pair that cannot come up closes both sides, so that plugins let go of what they hold', async () => {
  const closed = [];
  const note = (speaker) => void speaker.on('close', () => void closed.push(speaker.role));
  const plugins = [definePlugin({ name: 'holder', pce: note, pcc: note })];
  const pce = { acceptTimers: { keepalive: [1, 2], negotiable: false } };
  await expect(connectPair({ plugins, pce })).rejects.toThrow();
  expect(closed.sort()).toEqual(['pcc', 'pce']);
});

test('a scripted peer sends values, octets and hex, and throws if it is sent garbage', async () => {
  const transport = createMemoryTransport();
  let far;
  const at = await transport.listen(
    { host: '::1', port: 0 },
    (connection) => (far = scriptedPeer(connection, createCodec())),
  );
  const near = scriptedPeer(await transport.connect(at), createCodec());
  await near.send(Keepalive(), Uint8Array.of(0x20, 2), '0004');
  expect([far.take(), far.take()]).toEqual([[Keepalive(), Keepalive()], []]);
  await near.send('ffffffff');
  expect(() => far.take()).toThrow('version 7');
  near.connection.end();
  await settle();
  expect(far.ended).toBe(true);
});
