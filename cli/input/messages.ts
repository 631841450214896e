import { type Codec, DecodeError, type Message } from 'pcepkit';
import { isDump, readDump } from './dump.js';
import { readHex } from './hex.js';
import { type Line, readLines } from './lines.js';
import { sniff, type Sniffed } from './sniff.js';
import type { Source } from './source.js';
import { streamsOf } from './streams.js';

/** Why a message is malformed. `offset` counts octets from the start of the input. */
export interface Fault {
  readonly code: string;
  readonly reason: string;
  readonly offset: number;
  readonly path?: string;
  /** In text, the line that holds the offset, or the first line of the dump that does. */
  readonly line?: number;
}

/** One message of the input. With faults, `message` is whatever could be read of it. */
export interface Reading {
  readonly message: Message | undefined;
  readonly faults: readonly Fault[];
}

export function describeFault(name: string, { code, reason, offset, path, line }: Fault): string {
  const place = [line && `line ${line}`, `offset ${offset}`, path].filter(Boolean).join(', ');
  return `${name}: ${place}: ${reason} (${code})`;
}

function readingOf(result: Message | DecodeError, base = 0, lineAt?: (offset: number) => number): Reading {
  if (!(result instanceof DecodeError)) return { message: result, faults: [] };
  const faults = [result, ...result.others]
    .map(({ code, reason, offset, path }) => ({
      code,
      reason,
      offset: base + offset,
      path,
      line: lineAt?.(offset),
    }))
    .sort((a, b) => a.offset - b.offset);
  return { message: result.partial, faults };
}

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
async function* fromText(codec: Codec, input: Sniffed): AsyncGenerator<Reading[]> {
  const batches: Line[][] = [];
  for await (const batch of readLines(input)) batches.push(batch);
  const lines = batches.flat();
  const pieces = (isDump(lines) ? readDump : readHex)(input.name, lines);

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

/** The messages in hex or raw input, as many at a time as have arrived. */
export async function* readMessages(codec: Codec, source: Source): AsyncGenerator<Reading[]> {
  const input = await sniff(source);
  switch (input.content) {
    case 'capture':
      throw new Error(
        `${input.name} is a pcap or pcapng capture, which pcepkit cannot read. ` +
          'Extract one sender\'s hex with: tshark -r FILE -Y "tcp.port == 4189 && ip.src == ADDRESS" -T fields -e tcp.payload',
      );
    case 'compressed':
      throw new Error(`${input.name} is compressed; unpack it with gunzip first`);
    case 'binary':
      return yield* fromOctets(codec, input);
    default:
      return yield* fromText(codec, input);
  }
}
