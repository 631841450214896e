import type { Sniffed } from './sniff.js';

/** A line without its ending. The first has number 1. */
export interface Line {
  readonly number: number;
  readonly text: string;
  /** How many characters were taken off its start. */
  readonly shift?: number;
}

/** False for a line that is blank or only a comment. */
export const hasContent = ({ text }: Line): boolean => !/^\s*(#|\/\/|$)/.test(text);

/** Text that cannot be read, with the place that an editor can jump to. `index` counts from 0. */
export function badText(name: string, line: Line, index: number, problem: string): Error {
  return new Error(`${name}: line ${line.number}, column ${(line.shift ?? 0) + index + 1}: ${problem}`);
}

// eslint-disable-next-line no-control-regex
const TERMINAL_COLOUR = /\x1b\[[\d;]*[mK]/g;

/** The lines of a text, as many at a time as have arrived. Octets that are not text become U+FFFD. */
export async function* readLines({ name, content, chunks }: Sniffed): AsyncGenerator<Line[]> {
  if (!content.startsWith('utf')) throw new Error(`${name} is not text`);
  const decoder = new TextDecoder(content);
  let count = 0;
  let open = '';
  let afterReturn = false;
  const numbered = (text: string): Line => ({ number: ++count, text: text.replace(TERMINAL_COLOUR, '') });
  for await (const chunk of chunks) {
    const text = decoder.decode(chunk, { stream: true });
    if (!text) continue;
    const texts = (afterReturn ? text.replace(/^\n/, '') : text).split(/\r\n?|\n/);
    afterReturn = text.endsWith('\r');
    texts[0] = open + texts[0];
    open = texts.pop()!;
    yield texts.map(numbered);
  }
  // DOS tools end a file with Ctrl-Z.
  if (open.endsWith('\x1a')) open = open.slice(0, -1);
  open += decoder.decode();
  if (open) yield [numbered(open)];
}
