import { type Codec, DecodeError } from 'pcepkit';
import { readFrames } from '../capture/file.js';
import { parsePcap } from '../capture/pcap.js';
import { parsePcapng } from '../capture/pcapng.js';
import { readCapture } from '../capture/read.js';
import { counted, type Finding, type Reading, readingOf } from './findings.js';
import { gunzipped } from './gzip.js';
import type { Piece } from './hex.js';
import { type Line, readLines } from './lines.js';
import { readPasted } from './pasted.js';
import { sniff, type Sniffed } from './sniff.js';
import type { Source } from './source.js';
import { streamsOf } from './streams.js';

const endsStream = (result: unknown): boolean => result instanceof DecodeError && result.damage === 'stream';

async function* fromOctets(codec: Codec, { chunks }: Sniffed): AsyncGenerator<Reading[]> {
  const decoder = codec.stream();
  for await (const chunk of chunks) {
    const results = decoder.push(chunk);
    yield results.map((result) => readingOf(result));
    if (endsStream(results.at(-1))) return;
  }
  const cut = decoder.end();
  if (cut) yield [readingOf(cut)];
}

/** All of the text is read first, so that nothing is printed from a file that turns out not to be hex. */
async function* fromText(codec: Codec, input: Sniffed): AsyncGenerator<Finding[]> {
  const batches: Line[][] = [];
  for await (const batch of readLines(input)) batches.push(batch);
  const pasted = readPasted(input.name, batches.flat());
  if ('frames' in pasted) return yield* readCapture(codec, input.name, [pasted.frames]);
  const { pieces, prose } = pasted;
  if (prose[0])
    yield [
      {
        text: `skipped ${counted(prose.length, 'line')} without hex, from line ${prose[0].number}`,
        loss: false,
      },
    ];
  yield* fromPieces(codec, pieces);
}

function* fromPieces(codec: Codec, pieces: readonly Piece[]): Generator<Reading[]> {
  let base = 0;
  for (const stream of streamsOf(codec, pieces)) {
    const decoder = codec.stream();
    const starts: number[] = [];
    const lineAt = (offset: number): number => stream[starts.findLastIndex((start) => start <= offset)]!.line;
    let length = 0;
    for (const { bytes } of stream) {
      starts.push(length);
      length += bytes.length;
      const results = decoder.push(bytes);
      if (results.length) yield results.map((result) => readingOf(result, base, lineAt));
    }
    const cut = decoder.end();
    if (cut) yield [readingOf(cut, base, lineAt)];
    base += length;
  }
}

/** The messages in hex, raw input or a capture, as many at a time as have arrived. */
export async function* readMessages(codec: Codec, source: Source): AsyncGenerator<Finding[]> {
  const outer = await sniff(source);
  const input = outer.content === 'gzip' ? await sniff(gunzipped(outer)) : outer;
  switch (input.content) {
    case 'pcap':
      return yield* readCapture(codec, input.name, readFrames(input, parsePcap()));
    case 'pcapng':
      return yield* readCapture(codec, input.name, readFrames(input, parsePcapng()));
    case 'gzip':
    case 'compressed':
      throw new Error(`${input.name} is compressed, and not just with gzip; unpack it first`);
    case 'binary':
      return yield* fromOctets(codec, input);
    default:
      return yield* fromText(codec, input);
  }
}
