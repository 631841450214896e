import { quote } from 'pcepkit';
import { mistake } from './draft.js';

const PACKED = { '\x1f\x8b': 'gzip', 'PK\x03\x04': 'zip', '\xfd7zXZ': 'xz', '\x28\xb5\x2f\xfd': 'zstd' };

/** What Windows-1252 has at 0x80 to 0x9f. Some versions of Node decode that range as Latin-1 controls. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const UTF8_OR_CONTROL =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\x9f]/g;

export interface Decoded {
  /** Without a byte-order mark, and with every line ending in `\n`. */
  readonly text: string;
  readonly assumptions: readonly string[];
}

/** Without a byte-order mark, the zero halves of ASCII characters give UTF-16 away. */
function wideEncoding(head: string): string | undefined {
  if (head.startsWith('\xff\xfe')) return 'utf-16le';
  if (head.startsWith('\xfe\xff')) return 'utf-16be';
  if (head[0] !== '\0' && head[1] === '\0') return 'utf-16le';
  return head[0] === '\0' && head[1] !== '\0' ? 'utf-16be' : undefined;
}

function attempt(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.encoding === 'windows-1252' ? western(bytes) : decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Windows-1252, but for what is valid UTF-8: one pasted byte must not garble every other name. */
function western(bytes: Uint8Array): string {
  const utf8 = new TextDecoder();
  const octets = new TextDecoder('utf-16le').decode(Uint16Array.from(bytes));
  return octets.replace(UTF8_OR_CONTROL, (found, at: number) =>
    found.length > 1 ? utf8.decode(bytes.subarray(at, at + found.length)) : WINDOWS_1252[bytes[at]! - 0x80]!,
  );
}

function decodeBytes(bytes: Uint8Array): Decoded {
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const packed = Object.entries(PACKED).find(([magic]) => head.startsWith(magic));
  if (packed) throw mistake(undefined, `this is a ${packed[1]} file; unpack it first`);
  const wide = wideEncoding(head);
  // Editors save as UTF-8 and leave the declaration alone, and other encodings are hardly ever valid UTF-8.
  const unicode = attempt(wide ?? 'utf-8', bytes);
  if (unicode !== undefined) return { text: unicode, assumptions: [] };
  if (wide) throw mistake(undefined, 'this is not text, or it is UTF-16 that was cut short');
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.:-]+)/i.exec(head)?.[1];
  const text = attempt(declared ?? 'windows-1252', bytes);
  if (text === undefined)
    throw mistake(undefined, `cannot read this as ${quote(declared)}; save it as UTF-8`);
  return {
    text,
    assumptions: declared ? [] : ['Read the bytes that are not UTF-8 as Latin-1 (Windows-1252).'],
  };
}

export function decode(content: Uint8Array | string): Decoded {
  const { text, assumptions } =
    typeof content === 'string' ? { text: content, assumptions: [] } : decodeBytes(content);
  if (text.includes('\0')) throw mistake(undefined, 'this is not text in UTF-8, UTF-16 or Latin-1');
  // DOS tools end a file with Ctrl-Z.
  const end = text.endsWith('\x1a') ? -1 : undefined;
  return {
    text: text
      .slice(0, end)
      .replace(/^\ufeff+/, '')
      .replace(/\r\r?\n|\r/g, '\n'),
    assumptions,
  };
}
