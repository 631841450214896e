import type { Codec, Message } from 'pcepkit';

/** Messages a second. */
export interface Rates {
  readonly scan: number;
  readonly decode: number;
  readonly encode: number;
}

const ROUNDS = 5;
const ROUND_MILLISECONDS = 200;
/** What one read from a socket gives. */
const CHUNK = 65536;

/** The best round, which is the one that warm-up and other programs disturbed least. */
function passesPerSecond(pass: () => number): number {
  const expected = pass();
  let best = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    let passes = 0;
    let spent = 0;
    for (; spent < ROUND_MILLISECONDS; spent = performance.now() - start, passes++) {
      // Using the result also keeps the compiler from dropping the work.
      if (pass() !== expected) throw new Error('the codec gave different results for the same input');
    }
    best = Math.max(best, (1000 * passes) / spent);
  }
  return best;
}

function decodeInChunks(codec: Codec, bytes: Uint8Array): number {
  const decoder = codec.stream();
  let objects = 0;
  const count = (result: Message | Error): void => void (objects += (result as Message).objects.length);
  for (let at = 0; at < bytes.length; at += CHUNK) decoder.each(bytes.subarray(at, at + CHUNK), count);
  return objects;
}

/** A short sample is repeated to fill a chunk, so that the rates are those of a stream and not of calls. */
export function measure(codec: Codec, sample: Uint8Array): Rates {
  const bytes = Buffer.concat(Array.from({ length: Math.ceil(CHUNK / sample.length) }, () => sample));
  const count = codec.scan(bytes);
  const rate = (pass: () => number): number => Math.round(count * passesPerSecond(pass));
  const scan = rate(() => codec.scan(bytes));
  const decode = rate(() => decodeInChunks(codec, bytes));
  // Not earlier: once V8 has seen a decoder's objects survive, it allocates them in the old generation.
  const messages = codec.decodeAll(bytes);
  return { scan, decode, encode: rate(() => codec.encodeAll(messages).length) };
}
