import { explain } from '../failure.js';
import { badText, hasContent, type Line, readLines } from './lines.js';
import { sniff } from './sniff.js';
import type { Source } from './source.js';

/** A value, and the line that it starts on. */
export interface JsonValue {
  readonly line: number;
  readonly value: unknown;
}

/** What a text decoder puts in the place of octets that it cannot read. */
const REPLACEMENT = '\ufffd';

/** One line that {@link readJsonLines} reads back unchanged. */
export function toJsonLine(value: unknown): string {
  return JSON.stringify(value).replaceAll(REPLACEMENT, '\\ufffd');
}

function parse(name: string, lines: readonly Line[]): JsonValue {
  const line = lines[0]!.number;
  try {
    return {
      line,
      value: JSON.parse(
        lines
          .map(({ text }) => text)
          .join('\n')
          .trim(),
      ),
    };
  } catch (thrown) {
    throw new Error(`${name}: line ${line}: not JSON as decode --json prints it: ${explain(thrown)}`);
  }
}

/** One value on each line, or indented over several as jq prints them. */
export async function* readJsonLines(source: Source): AsyncGenerator<JsonValue> {
  const held: Line[] = [];
  for await (const lines of readLines(await sniff(source))) {
    for (const line of lines) {
      const garbled = line.text.indexOf(REPLACEMENT);
      if (garbled >= 0)
        throw badText(source.name, line, garbled, 'this is not UTF-8; save the file as UTF-8');
      if (line.text.startsWith('```'))
        throw badText(
          source.name,
          line,
          0,
          'this is a Markdown code fence; remove each line that starts with ```',
        );
      if (!held.length && !hasContent(line)) continue;
      held.push(line);
      const complete = held.length > 1 ? /^[\]}]\s*$/.test(line.text) : !/^\s*[[{]\s*$/.test(line.text);
      if (complete) yield parse(source.name, held.splice(0));
    }
  }
  if (held.length) yield parse(source.name, held);
}
