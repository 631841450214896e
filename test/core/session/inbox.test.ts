// The clock moves with each order that is handled: by a millisecond, where the sockets are real.
import { once } from 'node:events';
import { connect } from 'node:net';
import { createPce } from 'pcepkit';
import { createFakeClock } from 'pcepkit/testing';
import { expect, onTestFinished, test } from 'vitest';
import { busyClock } from '../../busy-clock.js';
import {
  brief,
  established,
  jobs,
  join,
  KEEPALIVE,
  Label,
  Memo,
  open,
  Order,
  Ticket,
  wire,
} from '../support.js';

const ids = Array.from({ length: 2000 }, (_, i) => i + 1);
const order = (id) => join(wire.ticket(id), wire.task());
const FLOODS = [
  ['many messages', join(...ids.map((id) => wire.job(order(id))))],
  ['one message', wire.job(...ids.map(order))],
];

async function lab() {
  let now = 0;
  const timers = new Set();
  const after = (ms, callback) => {
    const timer = setTimeout(() => (timers.delete(timer), callback()), ms);
    timers.add(timer);
    return () => (timers.delete(timer), clearTimeout(timer));
  };
  const pce = createPce({ plugins: [jobs], sharedAddresses: true, clock: { now: () => now, after } });
  let peers = 0;
  pce.identify(() => `${++peers}`);
  onTestFinished(() => pce.close());
  const handled = [];
  pce.on(Order, ({ ticket }) => void (now++, handled.push(ticket.id)));
  const next = (event) => new Promise((resolve) => pce.on(event, (...args) => resolve(args)));
  const when = (id) => new Promise((resolve) => pce.on(Order, ({ ticket }) => ticket.id === id && resolve()));
  return { pce, handled, timers, next, when, at: await pce.listen({ port: 0 }) };
}

async function joined({ at, next }) {
  const socket = connect({ ...at, noDelay: true }).on('error', () => {});
  onTestFinished(() => void socket.destroy());
  socket.write(join(open(), KEEPALIVE));
  const [session] = await next('up');
  return { socket, session };
}

test.each(FLOODS)('a flood in %s lets another peer in, and keeps its order', async (_, flood) => {
  const side = await lab();
  const [loud, quiet] = [await joined(side), await joined(side)];
  side.pce.on(Order, ({ ticket }) => ticket.id === 1 && quiet.socket.write(wire.job(order(0))));
  loud.socket.write(flood);
  await Promise.all([side.when(0), side.when(ids.length)]);
  expect(side.handled.indexOf(0)).toBeLessThan(100);
  expect(side.handled.filter(Boolean)).toEqual(ids);
});

test('many peers that each send a little share one turn, so that timers still run', async () => {
  const side = await lab();
  const peers = [];
  while (peers.length < 20) peers.push(await joined(side));
  const beforeTimer = side
    .when(1)
    .then(() => new Promise((resolve) => setTimeout(() => resolve(side.handled.length))));
  const sent = peers.map((_, n) => ids.slice(10 * n, 10 * n + 10));
  peers.forEach(({ socket }, n) => socket.write(join(...sent[n].map((id) => wire.job(order(id))))));
  await Promise.all(sent.map((own) => side.when(own.at(-1))));
  expect(await beforeTimer).toBeLessThanOrEqual(60);
  expect(side.handled.toSorted((a, b) => a - b)).toEqual(sent.flat());
});

test('what a peer sent before it hung up is handled before its session ends', async () => {
  const side = await lab();
  const { socket } = await joined(side);
  socket.resume().end(FLOODS[1][1]);
  await side.next('down');
  expect(side.handled).toEqual(ids);
});

test('what waits for its turn is dropped with the session', async () => {
  const side = await lab();
  const { socket, session } = await joined(side);
  socket.resume().write(FLOODS[0][1]);
  await side.when(1);
  const before = side.handled.length;
  session.close();
  expect(side.timers.size).toBe(0);
  await once(socket, 'close');
  expect([before, side.handled.length]).toEqual([20, 20]);
});

test('a peer that reads nothing is not read either, and holds nobody else up', async () => {
  const side = await lab();
  const [stalled, other] = [await joined(side), await joined(side)];
  const ballast = Memo({ objects: [Ticket({ id: 1, tlvs: [Label({ text: 'x'.repeat(60_000) })] })] });
  // More than the kernel's buffers take.
  for (let n = 0; n < 250; n++) stalled.session.send(ballast);
  await new Promise((resolve) => stalled.socket.write(wire.job(order(1)), resolve));
  for (const id of [2, 3]) await Promise.all([side.when(id), other.socket.write(wire.job(order(id)))]);
  expect(side.handled).toEqual([2, 3]);
  stalled.socket.resume();
  await side.when(1);
});

test('a peer whose input waits for its turn is not dead, until it is silent after that', async () => {
  const timers = createFakeClock();
  let busyMs = 0;
  const now = () => timers.now() + busyMs;
  // As in Node, turns are taken after the timers that are due.
  const clock = { now, after: (ms, callback) => timers.after(ms || 5000, callback) };
  const { speaker, dial, say, peer, session } = await established('pce', { clock }, open(1, 4));
  const loud = await dial('192.0.2.2');
  await loud.send(open(), KEEPALIVE);
  speaker.on(Order, () => void (busyMs += 100));
  await loud.send(wire.job(order(1), order(2)));
  await say(KEEPALIVE);

  await timers.advance(5000);
  expect([session.state, peer.take()]).toEqual(['up', []]);
  await timers.advance(15_000);
  expect(brief(peer.take())).toEqual(['Close dead-timer']);
});

test('a Keepalive that is due does not wait for timers that the reading holds up', async () => {
  const clock = busyClock(createFakeClock());
  const { speaker, dial, peer } = await established('pce', { clock });
  const [loud, late] = [await dial('192.0.2.2'), await dial('192.0.2.3')];
  for (const other of [loud, late]) await other.send(open(), KEEPALIVE);
  speaker.on(Order, () => clock.spend(25));
  await loud.send(wire.job(order(1), order(2)));
  expect(peer.take()).toEqual([]);
  clock.spend(30_000);
  await late.send(wire.job(order(3)));
  expect(brief(peer.take())).toEqual(['Keepalive']);
});
