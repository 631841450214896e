import { settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { KEEPALIVE, open, speakerOf } from '../support.js';

async function pceWith(options) {
  const side = speakerOf('pce', options);
  await side.speaker.listen();
  const dial = async (n) => {
    const peer = await side.dial(`10.0.${n >> 8}.${n & 255}`);
    await settle();
    return peer;
  };
  const join = async (n) => {
    const peer = await dial(n);
    await peer.send(open(), KEEPALIVE);
    return peer;
  };
  return { ...side, dial, join };
}

test('a connection beyond maxSessions is closed unanswered, until a session ends', async () => {
  const { join, dial, errors, speaker } = await pceWith({ maxSessions: 2 });
  const [first] = [await join(1), await dial(2)];
  const refused = await dial(3);
  expect([refused.ended, refused.take()]).toEqual([true, []]);
  expect(errors).toMatchObject([
    { code: 'over-limit', message: 'refused a connection from 10.0.0.3: maxSessions is 2' },
  ]);
  first.connection.end();
  await settle();
  await join(3);
  expect(speaker.sessions.map(({ peer }) => peer)).toEqual(['10.0.0.3']);
});

test.each([
  ['comes up', (peer) => peer.send(open(), KEEPALIVE)],
  ['is dropped by the peer', (peer) => (peer.connection.end(), settle())],
  ['times out', (_, clock) => clock.advance(60_000)],
])('a connection counts for maxOpening until it %s', async (_, finish) => {
  const { dial, clock } = await pceWith({ maxOpening: 1 });
  const silent = await dial(1);
  expect((await dial(2)).ended).toBe(true);
  await finish(silent, clock);
  expect([(await dial(2)).ended, (await dial(3)).ended]).toEqual([false, true]);
});

test.each([
  [false, 32],
  [true, 40],
])(
  'with sharedAddresses %s, one address may open %i of 40, and others still get in',
  async (sharedAddresses, kept) => {
    const { dial } = await pceWith({ sharedAddresses });
    const peers = await Promise.all(Array.from({ length: 40 }, () => dial(1)));
    expect(peers.filter(({ ended }) => !ended)).toHaveLength(kept);
    expect((await dial(2)).ended).toBe(false);
  },
);

test.each(['maxSessions', 'maxOpening', 'maxOpeningPerAddress', 'maxWaiting'])('%s cannot be 0', (name) => {
  expect(() => speakerOf('pce', { [name]: 0 })).toThrow(`${name} must be 1 or more`);
});
