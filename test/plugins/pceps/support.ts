// The far end in these tests is written straight on node:net and node:tls, and speaks hex from the RFCs.
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { createPcc, createPce } from 'pcepkit';
import { pceps, startTls } from 'pcepkit/pceps';
import { createFakeClock, hex } from 'pcepkit/testing';
import { onTestFinished } from 'vitest';
import { ca, ours, theirs } from './certificates.js';

export const START_TLS = '200d0004'; // version 1, type 13, length 4
export const KEEPALIVE = '20020004';
export const OPEN = '2001000c' + '01100008' + '201e7800'; // keepalive 30, dead timer 120, session 0
export const CLOSE = '2007000c' + '0f100008' + '00000001';
export const pcErr = (type, value) => '2006000c' + '0d100008' + Buffer.of(0, 0, type, value).toString('hex');

/** Reads and writes hex on a socket. */
export function talk(socket) {
  let text = '';
  let ended = false;
  let wake = () => {};
  const onData = (chunk) => wake((text += chunk.toString('hex')));
  socket.on('data', onData).on('error', () => {});
  socket.on('close', () => wake((ended = true)));
  onTestFinished(() => void socket.destroy());
  const read = async (octets) => {
    while (!ended && text.length < 2 * octets) await new Promise((resolve) => (wake = resolve));
    const taken = text.slice(0, 2 * octets);
    text = text.slice(taken.length);
    return taken;
  };
  return { socket, read, rest: () => read(Infinity), send: (bytes) => socket.write(hex(bytes)) };
}

/** Our PCE or PCC, with PCEPS unless `options` is null. */
export function speaker(role, options = {}, more = {}) {
  const clock = createFakeClock();
  const secure = options ? [pceps({ ...ours.pem, ca, ...options })] : [];
  const plugins = [startTls, ...secure, ...(more.plugins ?? [])];
  const us = (role === 'pce' ? createPce : createPcc)({ clock, ...more, plugins });
  const errors = [];
  const heard = [];
  us.on('error', (error) => errors.push(error));
  us.on('message', ({ kind }, direction) => direction === 'in' && heard.push(kind));
  const next = (event) => new Promise((resolve) => us.on(event, (...args) => resolve(args)));
  onTestFinished(() => us.close());
  return {
    us,
    clock,
    errors,
    heard,
    failure: next('error').then(([error]) => error),
    up: next('up').then(([session]) => session),
    down: next('down').then(([, reason]) => reason),
  };
}

/** A TCP connection between us and a bare socket. A PCE listens and a PCC dials. */
export async function meet(role, options, more) {
  const side = speaker(role, options, more);
  if (role === 'pce') {
    const socket = net.connect(await side.us.listen({ port: 0 }));
    await once(socket, 'connect');
    return { ...side, peer: talk(socket) };
  }
  const server = net.createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const accept = async () => talk((await once(server, 'connection'))[0]);
  const outcome = side.us.connect({ port: server.address().port, retries: 0 }).catch((error) => error);
  return { ...side, outcome, accept, peer: await accept() };
}

/** The same, once StartTLS has gone both ways. */
export async function agreed(role, options, more) {
  const side = await meet(role, options, more);
  if (role === 'pce') side.peer.send(START_TLS);
  const first = await side.peer.read(4);
  if (first !== START_TLS) throw new Error(`expected StartTLS, got ${first}`);
  if (role === 'pcc') side.peer.send(START_TLS);
  return side;
}

/** The same, with the far end starting TLS as `identity`, and sending Open and Keepalive as soon as it can. */
export async function overTls(role, options, identity = { ...theirs.pem }, more = {}) {
  const side = await agreed(role, options, more);
  const { socket } = side.peer;
  const settings = { ca, ...identity };
  const secure =
    role === 'pce'
      ? tls.connect({ ...settings, socket, servername: 'ours.example' })
      : new tls.TLSSocket(socket, { ...settings, isServer: true, requestCert: true });
  const peer = talk(secure);
  secure.once(role === 'pce' ? 'secureConnect' : 'secure', () => peer.send(OPEN + KEEPALIVE));
  secure.on('error', () => secure.destroy());
  return { ...side, peer, wire: socket };
}
