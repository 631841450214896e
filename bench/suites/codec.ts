import { type Codec, createCodec, type Message } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import type { Figure } from '../figure.js';
import { check, inTurns, measure } from '../measure.js';
import { PCEPLIB_ROUNDS, pceplib, pceplibRate } from '../peers/index.js';
import { REPORTS, reports } from '../workloads/reports.js';

const OBJECTS_PER_REPORT = 6;
/** What one read from a socket gives. */
const CHUNK = 65536;
/** About as many messages as a session writes at once. */
const BATCH = 250;

/** As a session does it: messages are used and dropped as they arrive, just as pceplib frees each. */
export function decodeStream(codec: Codec, bytes: Uint8Array, visit: (message: Message) => number): number {
  const decoder = codec.stream();
  let sum = 0;
  const add = (result: Message | Error): void => void (sum += visit(result as Message));
  for (let at = 0; at < bytes.length; at += CHUNK) decoder.each(bytes.subarray(at, at + CHUNK), add);
  return sum;
}

const objectsIn = ({ objects }: Message): number => objects.length;

/** Scan, decode and encode with every built-in plugin, beside pceplib's decoder. */
export async function* codec(): AsyncGenerator<Figure> {
  const subject = createCodec(builtins);
  const [bytes, unique] = [reports(), reports({ unique: true })];
  const rate = (pass: () => void, items = REPORTS): Promise<number> => measure(items, PCEPLIB_ROUNDS, pass);
  const decode = (input: Buffer): void =>
    check('the number of objects', decodeStream(subject, input, objectsIn), REPORTS * OBJECTS_PER_REPORT);
  const peer = (): number | undefined => pceplibRate(bytes, REPORTS);
  const unit = 'messages/s';

  const read = await inTurns(3, {
    scan: () => rate(() => check('the number of messages', subject.scan(bytes), REPORTS)),
    decode: () => rate(() => decode(bytes)),
    peer,
    unique: () => rate(() => decode(unique)),
  });
  yield { work: 'Scan and validate', value: read.scan, unit, peer: pceplib(read.peer) };
  yield { work: 'Decode', value: read.decode, unit, peer: pceplib(read.peer) };
  yield { work: 'Decode, addresses never repeat', value: read.unique, unit, peer: pceplib(read.peer) };

  // Not earlier: once V8 has seen a decoder's objects survive, it allocates them in the old generation.
  const messages = subject.decodeAll(bytes);
  if (!bytes.equals(subject.encodeAll(messages)))
    throw new Error('decoding and encoding changed the reports');
  const batch = messages.slice(0, BATCH);
  const batchLength = subject.encodeAll(batch).length;
  const written = await inTurns(3, {
    all: () => rate(() => check('the length', subject.encodeAll(messages).length, bytes.length)),
    peer,
    batch: () => rate(() => check('the length', subject.encodeAll(batch).length, batchLength), BATCH),
  });
  yield { work: 'Encode', value: written.all, unit, peer: pceplib(written.peer) };
  yield {
    work: `Encode, the same ${BATCH} messages`,
    value: written.batch,
    unit,
    peer: pceplib(written.peer),
  };
}
