import type { Source } from './source.js';

/** What a source holds: octets as they are, or text in one of three encodings. */
export type Content =
  'binary' | 'pcap' | 'pcapng' | 'gzip' | 'compressed' | 'utf-8' | 'utf-16le' | 'utf-16be';

/** A source whose first octets have been looked at. `chunks` still starts with them. */
export interface Sniffed extends Source {
  readonly content: Content;
}

const MAGIC: readonly (readonly [hex: RegExp, Content])[] = [
  // pcap in both byte orders, with microseconds or nanoseconds.
  [/^(a1b2c3d4|d4c3b2a1|a1b23c4d|4d3cb2a1)/, 'pcap'],
  [/^0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a)/, 'pcapng'],
  [/^1f8b08/, 'gzip'],
  // zstd, xz, LZ4, bzip2 and zip.
  [/^(28b52ffd|fd377a585a00|04224d18|425a683.314159|504b0304)/, 'compressed'],
  [/^efbbbf/, 'utf-8'],
  // Without a byte-order mark, UTF-16 shows in its zeros. No PCEP message has type 0.
  [/^(fffe|((?!00)..00){2})/, 'utf-16le'],
  [/^(feff|(00(?!00)..){2})/, 'utf-16be'],
];

const ENOUGH = 64;
const SHORTEST_MESSAGE = 4;

// A PCEP header can be all white space, but it or the first object's header has a control character.
// Ctrl-Z and escape are left out, because they stray into text.
const isBinary = (octet: number): boolean => octet < 0x09 || (octet > 0x0d && octet < 0x1a);

/** Text with a stray control character further in stays text, so that it is refused with its place. */
const holdsOctets = (head: Buffer): boolean => head.subarray(0, head[0] === 0x20 ? ENOUGH : 8).some(isBinary);

export function contentOf(head: Buffer): Content {
  const hex = head.toString('hex');
  return MAGIC.find(([magic]) => magic.test(hex))?.[1] ?? (holdsOctets(head) ? 'binary' : 'utf-8');
}

function tellsEnough(head: Buffer): boolean {
  const start = head.toString('latin1', 0, 1);
  const plain = start === '{' || (start === ' ' && head.some(isBinary));
  return head.length >= (plain ? SHORTEST_MESSAGE : ENOUGH);
}

/** Reads no more than it needs, so that a live stream's first message is not held back. */
export async function sniff({ name, chunks }: Source): Promise<Sniffed> {
  const rest = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (!tellsEnough(head)) {
    const next = await rest.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* replay(): AsyncGenerator<Uint8Array> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => rest };
    } finally {
      await rest.return?.();
    }
  }
  return { name, content: contentOf(head.subarray(0, ENOUGH)), chunks: replay() };
}
