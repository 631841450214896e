import { createMemoryTransport, definePlugin, defineTlv, find, Open, text } from 'pcepkit';
import { scriptedPeer, settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { brief, connected, established, KEEPALIVE, open, speakerOf, wire } from '../support.js';

test('a second connection from a peer gets 9/1, and the first session stays', async () => {
  const { dial, session, speaker } = await established('pce');
  const second = await dial();
  expect([brief(await second.send(open(), KEEPALIVE)), second.ended]).toEqual([['PCErr 9/1'], true]);
  expect(speaker.sessions).toEqual([session]);
});

test('of two connections that open together, the first to come up stays', async () => {
  const { dial, say, speaker } = await connected('pce');
  await say(open());
  const second = await dial();
  await second.send(open(), KEEPALIVE);
  expect([await say(KEEPALIVE), second.ended, speaker.sessions.length]).toEqual([['PCErr 9/1'], false, 1]);
});

test('a peer may return once its session has ended', async () => {
  const { dial, session, events } = await established('pce');
  session.close();
  await (await dial()).send(open(), KEEPALIVE);
  expect(events).toEqual(['up', 'down closed', 'up']);
});

test('with sharedAddresses, peers on one address are told apart by their identity', async () => {
  const Name = defineTlv('name', { type: 50, in: [Open], fields: { text } });
  const names = definePlugin({
    name: 'names',
    codecs: [Name],
    pce: (pce) => pce.identify((given) => find(given, Name)?.text),
  });
  const { speaker, dial } = speakerOf('pce', { plugins: [names], sharedAddresses: true });
  await speaker.listen();
  const join = async (name) =>
    brief(await (await dial()).send(open(30, 120, wire.tlv(50, name)), KEEPALIVE)).at(-1);
  expect([await join('61'), await join('1b'), await join('61')]).toEqual([
    'Keepalive',
    'Keepalive',
    'PCErr 9/1',
  ]);
  expect(speaker.sessions.map(({ peer }) => peer)).toEqual(['192.0.2.1/a', '192.0.2.1/\\u001b']);
});

test('two ports that we dial on one address are two peers', async () => {
  const { speaker, transport } = speakerOf('pcc');
  for (const port of [1, 2]) {
    await speakerOf('pce', { transport }).speaker.listen({ host: '::1', port });
    await speaker.connect({ host: '::1', port, retries: 0 });
  }
  expect(speaker.sessions.map(({ peer }) => peer)).toEqual(['[::1]:1', '[::1]:2']);
});

test.each([
  ['pce', '192.0.2.10', '192.0.2.9', 'ours'],
  ['pce', '192.0.2.9', '192.0.2.10', 'theirs'],
  ['pcc', '2001:db8::10', '2001:db8::f', 'ours'],
  ['pcc', '2001:db8::f', '2001:db8::10', 'theirs'],
  ['pce', 'fe80::1%eth0', 'fe80::2%eth0', 'theirs'],
])('when a %s on %s and a peer on %s connect at once, %s stays', async (role, local, remote, winner) => {
  const transport = createMemoryTransport();
  const { speaker } = speakerOf(role, { transport });
  const peers = {};
  await speaker.listen({ host: local });
  await transport.listen(
    { host: remote, port: 4189 },
    (connection) => (peers.ours = scriptedPeer(connection, speaker.codec)),
  );
  speaker.connect({ host: remote, localAddress: local, retries: 0 }).catch(() => {});
  peers.theirs = scriptedPeer(
    await transport.connect({ host: local, port: 4189, localAddress: remote }),
    speaker.codec,
  );
  await settle();
  for (const input of [open(), KEEPALIVE])
    for (const peer of [peers.ours, peers.theirs]) await peer.send(input);
  expect(Object.keys(peers).filter((name) => !peers[name].ended)).toEqual([winner]);
  expect(speaker.sessions).toHaveLength(1);
});
