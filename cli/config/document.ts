// YAML text as plain data, and the place in the text of each part of that data.
import { isUtf8 } from 'node:buffer';
import {
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  visit,
} from 'yaml';

export type Path = readonly PropertyKey[];

/** Something wrong in a file. Lines and columns count from 1. */
export interface Mistake {
  readonly line: number;
  readonly column: number;
  readonly message: string;
}

export interface YamlFile {
  /** Undefined if there are mistakes. */
  readonly data: unknown;
  readonly mistakes: readonly Mistake[];
  /** A mistake at the key or item that `path` leads to, or else at the nearest one on the way. */
  mistakeAt(path: Path, message: string): Mistake;
}

/** In place of the library's words where those quote the text, which may be a key, or speak to programmers. */
const WORDING: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: 'a second document starts here',
  DUPLICATE_KEY: 'this key is given twice',
  TAG_RESOLVE_FAILED: 'text that starts with ! needs quotes',
  BAD_DQ_ESCAPE: 'a backslash in double quotes starts an escape; use single quotes',
  UNEXPECTED_TOKEN:
    'unexpected text; check the indentation, and put quotes around a value such as "[::1]:4189"',
  BLOCK_AS_IMPLICIT_KEY: 'a key cannot start here; check the indentation of this line and the next',
};

/** YAML takes neither tabs nor no-break spaces as layout, but editors and web pages put them there. */
function plainText(bytes: Buffer): string {
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/\r\r?\n|\r/g, '\n')
    .replace(/^[ \t\xa0]+|[:,-]\xa0|[ \t\xa0]+$/gm, (gap) =>
      gap.replaceAll('\t', '  ').replaceAll('\xa0', ' '),
    );
}

function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair =
      isMap(node) && node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step));
    const item = isSeq(node) && node.items[step as number];
    if (!pair && !item) break;
    offset = ((pair ? pair.key : item) as Node).range![0];
    node = pair ? pair.value : item;
  }
  return offset;
}

export function parseYaml(bytes: Buffer): YamlFile {
  const lineCounter = new LineCounter();
  const text = plainText(bytes);
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    logLevel: 'error',
  });
  const at = (offset: number, message: string): Mistake => {
    const { line, col } = lineCounter.linePos(offset);
    return { line: line || 1, column: col || 1, message };
  };
  const mistakeAt = (path: Path, message: string): Mistake => at(offsetOf(document, path), message);
  // The parser would complain of every line after it.
  const fence = document.errors.length ? text.search(/^```/m) : -1;
  if (fence >= 0) {
    const mistake = at(
      fence,
      'bad YAML: this is a Markdown code fence; remove each line that starts with ```',
    );
    return { data: undefined, mistakes: [mistake], mistakeAt };
  }
  const mistakes = [...document.errors, ...document.warnings]
    .map(({ pos, code, message }) => at(pos[0], `bad YAML: ${WORDING[code] ?? message}`))
    // One slip upsets the parser several times.
    .filter(({ line }, i, all) => all.findIndex((other) => other.line === line) === i);
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) mistakes.push(at(alias.range![0], 'bad YAML: this alias has no anchor'));
    },
  });
  let data: unknown;
  try {
    if (!mistakes.length) data = document.toJS();
  } catch (thrown) {
    mistakes.push(at(0, `bad YAML: ${(thrown as Error).message}`));
  }
  return { data, mistakes, mistakeAt };
}
