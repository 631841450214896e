import { createMemoryTransport } from 'pcepkit';
import { settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';

function watch(connection) {
  const log = [];
  connection.start({
    data: (chunk) => log.push(chunk.length),
    drain: () => log.push('drain'),
    close: () => log.push('close'),
  });
  return log;
}

async function link() {
  const transport = createMemoryTransport();
  let far;
  const { host, port } = await transport.listen(
    { host: '192.0.2.9', port: 0 },
    (accepted) => (far = accepted),
  );
  const dial = () => transport.connect({ host, port });
  return { near: await dial(), far, dial };
}

test('what was written before the other end started arrives in order, then the end', async () => {
  const { near, far } = await link();
  near.write(new Uint8Array(1));
  near.write(new Uint8Array(2));
  near.end();
  near.write(new Uint8Array(3));
  await settle();
  const logs = [watch(near), watch(far)];
  await settle();
  expect(logs).toEqual([['close'], [1, 2, 'close']]);
});

test('a paused reader makes the writer wait for drain', async () => {
  const { near, far } = await link();
  const logs = [watch(near), watch(far)];
  far.pause();
  expect([near.write(new Uint8Array(65535)), near.write(new Uint8Array(1))]).toEqual([true, false]);
  await settle();
  expect([logs, near.queuedBytes]).toEqual([[[], []], 65536]);
  far.resume();
  await settle();
  expect([logs, near.queuedBytes]).toEqual([[['drain'], [65535, 1]], 0]);
});

test('nothing piles up for an end that has closed', async () => {
  const { near, far } = await link();
  far.end();
  expect([near.write(new Uint8Array(100_000)), near.queuedBytes]).toEqual([true, 0]);
});

test('each client that names no address gets its own', async () => {
  const { near, far, dial } = await link();
  expect(far.remoteAddress).toBe(near.localAddress);
  expect((await dial()).localAddress).not.toBe(near.localAddress);
});
