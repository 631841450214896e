import { createPcc, createPce, tcp, toHex } from 'pcepkit';
import { createFakeClock, hex } from 'pcepkit/testing';
import dns from 'node:dns';
import { getEventListeners } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { jobs, join, KEEPALIVE, Label, Memo, open, Ticket } from '../support.js';

const hasIpv6 = await new Promise((resolve) => {
  const server = createServer().on('error', () => resolve(false));
  server.listen(0, '::1', () => server.close(() => resolve(true)));
});

function start(create, options) {
  const speaker = create({ plugins: [jobs], clock: createFakeClock(), ...options });
  onTestFinished(() => speaker.close());
  return speaker;
}
const next = (speaker, what) => new Promise((resolve) => speaker.on(what, (...args) => resolve(args)));
const memo = (id, length) => Memo({ objects: [Ticket({ id, tlvs: [Label({ text: 'x'.repeat(length) })] })] });

/** A PCE with a bare socket as its peer, and the session up. */
async function withSocket(host) {
  const pce = start(createPce);
  const socket = connect(await pce.listen({ host, port: 0 }));
  onTestFinished(() => void socket.destroy());
  socket.write(join(open(), KEEPALIVE));
  const [session] = await next(pce, 'up');
  return { pce, socket, session };
}

for (const host of ['127.0.0.1', '::1']) {
  describe.skipIf(host === '::1' && !hasIpv6)(`over ${host}`, () => {
    test('a session comes up, carries the longest message, and ends with Close', async () => {
      const [pce, pcc] = [start(createPce), start(createPcc)];
      const session = await pcc.connect(await pce.listen({ host, port: 0 }));
      session.send(memo(1, 65516));
      const [message, { peer, localAddress }] = await next(pce, Memo);
      expect([message, peer, localAddress]).toEqual([memo(1, 65516), host, host]);
      const [[, reason]] = await Promise.all([next(pcc, 'down'), pce.close()]);
      expect(reason).toMatchObject({ code: 'closed', fromPeer: true });
    });

    test('a second session is refused in words', async () => {
      const { pce } = await withSocket(host);
      const again = start(createPcc).connect({ ...(await pce.listen({ host, port: 0 })), retries: 0 });
      await expect(again).rejects.toMatchObject({ code: 'second-session', fromPeer: true });
    });

    test('a peer that keeps sending garbage still gets its Close', async () => {
      const { socket } = await withSocket(host);
      socket.write(new Uint8Array(500_000));
      const received = Buffer.concat(await socket.toArray());
      expect(toHex(received.subarray(-12))).toBe(toHex(hex('20 07 000c  0f10 0008 0000 00 03')));
    });

    test('a reset ends the session, not the process', async () => {
      const { pce, socket } = await withSocket(host);
      socket.resetAndDestroy();
      expect((await next(pce, 'down'))[1].code).toBe('transport');
    });
  });
}

test('a slow reader congests the sender, then gets whole messages in order', async () => {
  const { pce, socket, session } = await withSocket('127.0.0.1');
  let sent = 0;
  while (!session.congested) session.send(memo(sent++, 60_000));
  const received = socket.toArray();
  await session.drained();
  session.close();
  const messages = pce.codec.decodeAll(Buffer.concat(await received)).slice(2, -1);
  expect(messages.map(({ objects }) => objects[0].id)).toEqual(Array.from({ length: sent }, (_, n) => n));
});

test('a port that is taken, and one that is closed, are errors that name it', async () => {
  const first = start(createPce);
  const at = await first.listen({ port: 0 });
  expect(at.host).toBe('127.0.0.1');
  await expect(start(createPce).listen(at)).rejects.toThrow(`cannot listen on 127.0.0.1 port ${at.port}`);
  await first.close();
  await expect(start(createPcc).connect({ ...at, retries: 0 })).rejects.toThrow(
    `cannot connect to 127.0.0.1 port ${at.port}`,
  );
});

test('a peer that has finished sending, and reads nothing, loses its connection', async () => {
  let accept;
  const accepted = new Promise((resolve) => (accept = resolve));
  const listener = await tcp.listen({ host: '127.0.0.1', port: 0 }, accept);
  const socket = connect(listener).on('error', () => {});
  onTestFinished(() => (socket.destroy(), listener.close()));
  const connection = await accepted;
  const close = vi.fn();
  connection.start({ data() {}, drain() {}, close });
  connection.write(new Uint8Array(32 * 2 ** 20));
  socket.end();
  await vi.waitFor(() => expect(close).toHaveBeenCalledOnce(), { timeout: 10_000 });
});

test('a name whose addresses all refuse is an error that says so, and leaves the signal alone', async () => {
  const listener = await tcp.listen({ host: '127.0.0.1', port: 0 }, () => {});
  await listener.close();
  const addresses = [
    { address: '127.0.0.1', family: 4 },
    { address: '::1', family: 6 },
  ];
  const lookup = vi.spyOn(dns, 'lookup').mockImplementation((_name, _options, done) => done(null, addresses));
  onTestFinished(() => lookup.mockRestore());
  const { signal } = new AbortController();
  await expect(tcp.connect({ host: 'localhost', port: listener.port }, signal)).rejects.toThrow(
    `ECONNREFUSED 127.0.0.1:${listener.port}`,
  );
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
