import { Source } from './source.js';

type AsciiReader = (view: DataView, at: number) => string | undefined;

const LONGEST = 64;

/** Reads whole words, and makes a flat string with a single call. Undefined if an octet is not ASCII. */
function compile(length: number): AsciiReader {
  const starts = Array.from({ length: Math.ceil(length / 4) }, (_, i) => 4 * i);
  const pieces = starts.flatMap((start) =>
    start + 4 <= length ? [[start, 4]] : Array.from({ length: length - start }, (_, i) => [start + i, 1]),
  ) as [offset: number, size: number][];
  const codes = pieces.flatMap(([offset, size]) =>
    Array.from({ length: size }, (_, i) => `(w${offset} >> ${8 * i}) & 127`),
  );
  const source = new Source();
  source.add(
    'return (view, at) => {',
    ...pieces.map(
      ([offset, size]) =>
        `const w${offset} = view.get${size === 4 ? 'Int32' : 'Uint8'}(at + ${offset}, true);`,
    ),
    `if ((0${pieces.map(([offset]) => ` | w${offset}`).join('')}) & 0x80808080) return undefined;`,
    `return String.fromCharCode(${codes.join(', ')}); };`,
  );
  return source.run();
}

const readers = new Array<AsciiReader | undefined>(LONGEST + 1).fill(undefined);

/** Names are short and nearly always ASCII, and a TextDecoder would take longer than the rest of their message. */
export function shortAscii(view: DataView, at: number, length: number): string | undefined {
  return length > LONGEST ? undefined : (readers[length] ??= compile(length))(view, at);
}
