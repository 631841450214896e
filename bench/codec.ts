import { type Codec, createCodec, type Message } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { check, measure } from './measure.js';
import { runPceplib } from './peers/index.js';
import { printRates } from './table.js';
import { REPORTS, reports } from './workloads/reports.js';

const ROUNDS = { count: 5, seconds: 0.2 };
const OBJECTS_PER_REPORT = 6;
/** What one read from a socket gives. */
const CHUNK = 65536;

/** As a session does it: messages are used and dropped as they arrive, just as pceplib frees each. */
function decode(codec: Codec, bytes: Uint8Array): void {
  const decoder = codec.stream();
  let objects = 0;
  const count = (result: Message | Error): void => void (objects += (result as Message).objects.length);
  for (let at = 0; at < bytes.length; at += CHUNK) decoder.each(bytes.subarray(at, at + CHUNK), count);
  check('the number of decoded objects', objects, REPORTS * OBJECTS_PER_REPORT);
}

/** Scan, decode and encode with every built-in plugin, beside pceplib's decoder. */
export async function benchCodec(): Promise<void> {
  const codec = createCodec(builtins);
  const [bytes, unique] = [reports(), reports('unique')];
  const workload = `${REPORTS} SR state reports of ${Math.round(bytes.length / REPORTS)} bytes`;
  const reading = await measure(`Reading ${workload}`, REPORTS, ROUNDS, {
    scan: () => check('the number of scanned messages', codec.scan(bytes), REPORTS),
    decode: () => decode(codec, bytes),
    'decode, unique addresses': () => decode(codec, unique),
  });
  // Not earlier: once V8 has seen a decoder's objects survive, it allocates them in the old generation.
  const messages = codec.decodeAll(bytes);
  if (!bytes.equals(codec.encodeAll(messages))) throw new Error('decoding and encoding changed the reports');
  const writing = await measure(`Writing ${workload}`, REPORTS, ROUNDS, {
    encode: () => check('the encoded length', codec.encodeAll(messages).length, bytes.length),
  });

  const peer = runPceplib(bytes);
  if (peer) check('the number of messages that pceplib decoded', peer.messages - peer.rejected, REPORTS);
  printRates(
    'messages',
    [...reading, ...writing],
    peer && { name: 'FRR pceplib, decode', best: peer.messagesPerSecond },
  );
}
