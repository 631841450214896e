import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createMemoryTransport, createPce } from 'pcepkit';
import { capture, openRecording, Recording } from 'pcepkit/capture';
import { expect, onTestFinished, test } from 'vitest';
import { cat } from '../../cli/captures.js';
import { KEEPALIVE, OPEN, OVERRUN } from '../../cli/messages.js';
import { decoded, folderWith } from '../../cli/run.js';

const settle = () => new Promise(setImmediate);

/** A PCE that records, and a peer that writes whatever it is told to. */
async function site(recording, [host, localAddress] = ['192.0.2.2', '192.0.2.1']) {
  const transport = createMemoryTransport();
  const pce = createPce({ transport, plugins: [capture({ recording })] });
  onTestFinished(() => pce.close());
  const peer = await transport.connect(
    { ...(await pce.listen({ host })), localAddress },
    AbortSignal.any([]),
  );
  const heard = [];
  peer.start({ data: (chunk) => heard.push(Buffer.from(chunk)), drain() {}, close() {} });
  const send = (...parts) => (peer.write(cat(...parts)), settle());
  await send(OPEN, KEEPALIVE);
  return { pce, send, heard };
}

/** The TCP data of a big-endian pcap of raw IPv4, from one port or from all others. */
function payloadsOf(file, fromPce) {
  const payloads = [];
  for (let at = 24; at < file.length; at += 16 + file.readUInt32BE(at + 8)) {
    const packet = file.subarray(at + 16, at + 16 + file.readUInt32BE(at + 8));
    if ((packet.readUInt16BE(20) === 4189) === fromPce) payloads.push(packet.subarray(40));
  }
  return Buffer.concat(payloads);
}

test('a file that only its owner can read gets the true octets of both directions, malformed ones too', async () => {
  const path = join(folderWith({}), 'session.pcap');
  const recording = await openRecording(path);
  const { pce, send, heard } = await site(recording);
  const junk = cat(OVERRUN, Buffer.alloc(5000, 'not PCEP'));
  await send(junk);
  await pce.close();
  await recording.close();
  expect(payloadsOf(readFileSync(path), false)).toEqual(cat(OPEN, KEEPALIVE, junk));
  expect(payloadsOf(readFileSync(path), true)).toEqual(cat(...heard));
  expect(statSync(path).mode & 0o077).toBe(0);
});

test('an IPv6 session keeps its addresses', async () => {
  const parts = [];
  const recording = new Recording({ write: (bytes) => parts.push(bytes) });
  await (await site(recording, ['2001:db8::2', '2001:db8::1'])).pce.close();
  await recording.close();
  const { messages, stderr } = await decoded(parts);
  expect(stderr).toBe('');
  expect(messages.filter(({ from }) => from === '[2001:db8::2]:4189').map(({ kind }) => kind)).toEqual([
    'Open',
    'Keepalive',
    'Close',
  ]);
});

test('a sink that is behind costs packets, which show as a gap, and the session goes on', async () => {
  const [parts, errors] = [[], []];
  let release;
  const stalled = new Promise((resolve) => (release = resolve));
  const recording = new Recording(
    { write: (bytes) => (parts.push(bytes), stalled) },
    { maxQueuedBytes: 1000, onError: ({ code }) => errors.push(code) },
  );
  const { pce, send } = await site(recording);
  for (let i = 0; i < 100; i++) await send(KEEPALIVE);
  release();
  await settle();
  expect(cat(...parts).length).toBeLessThan(1100);
  await send(KEEPALIVE);
  await recording.close();
  expect([errors, pce.sessions.length]).toEqual([['queue-full'], 1]);
  expect((await decoded(parts)).stderr).toContain(
    `${4 * recording.dropped} octets missing before this frame`,
  );
});

test('a write that fails is told once, ends only the recording, and closes the sink', async () => {
  const events = [];
  const recording = new Recording(
    { write: () => Promise.reject(new Error('disk full')), close: () => events.push('closed') },
    { onError: ({ message }) => events.push(message) },
  );
  const { pce } = await site(recording);
  await expect(recording.close()).rejects.toThrow('disk full');
  expect([events, pce.sessions.length]).toEqual([['cannot write the recording: disk full', 'closed'], 1]);
});

test('a bad limit is refused before the file is replaced', async () => {
  const path = join(folderWith({ 'old.pcap': 'old' }), 'old.pcap');
  await expect(openRecording(path, { maxQueuedBytes: 0 })).rejects.toThrow('maxQueuedBytes');
  expect(readFileSync(path, 'utf8')).toBe('old');
});
