// Tells the forms of pasted hex apart.
import type { Frame } from '../capture/frame.js';
import { asFrames } from '../capture/guess.js';
import { hasArrays, readArrays } from './c-arrays.js';
import { isDump, isRow, readDump, startsDump } from './dump.js';
import { joined, type Piece, readHex } from './hex.js';
import { hasContent, type Line } from './lines.js';
import { checkProse, isLog, splitLog, timeIn } from './log.js';

/** Whole packets, or PCEP alone and the lines of prose that lay around it. */
export type Pasted = { readonly frames: Frame[] } | { readonly pieces: Piece[]; readonly prose: Line[] };

/** Below a frame, Wireshark prints again what it has put together from several. */
const DERIVED = /^(?!Frame|Packet).*\(\d+ bytes?\):\s*$/;
const ONLY_HEX = /^[\s\da-fx\\:,-]*(#.*|\/\/.*)?$/i;
const REPEAT_OR_END = /^\s*(\*|[\da-f]{6,8})\s*$/i;

function classify(pieces: Piece[], prose: Line[] = []): Pasted {
  // One packet may be wrapped over several lines. If more follow it, its length is wrong and it is refused.
  const frames = asFrames(pieces) ?? asFrames([{ line: 1, bytes: joined(pieces) }]);
  return frames ? { frames } : { pieces, prose };
}

/** Dumps with other lines between them, as tcpdump and tshark print. */
function readCaptioned(name: string, lines: readonly Line[]): Pasted {
  const inDump = (line: Line): boolean => isRow(line) || REPEAT_OR_END.test(line.text);
  const pieces = readDump(name, lines.filter(inDump));
  const packets = pieces.flatMap((piece, i) => {
    const between = lines.slice(pieces[i - 1]?.line ?? 0, piece.line - 1);
    const time = between.map(({ text }) => timeIn(text)).findLast(Boolean);
    return DERIVED.test(between.at(-1)?.text ?? '') ? [] : { ...piece, time };
  });
  const frames = asFrames(packets);
  if (frames) return { frames };
  const prose = lines.filter((line) => hasContent(line) && !inDump(line));
  for (const line of prose) checkProse(name, line);
  return { pieces, prose };
}

export function readPasted(name: string, lines: readonly Line[]): Pasted {
  const first = lines.find(hasContent);
  // A log may number its lines, which looks like an offset.
  if (isDump(lines) && (isRow(first!) || !isLog([first!]))) {
    const startsWithPcep = /^\s*\S+\s+20/.test(first!.text) && !isLog(lines);
    return startsWithPcep || !isRow(first!) ? classify(readDump(name, lines)) : readCaptioned(name, lines);
  }
  if (hasArrays(lines)) return classify(readArrays(name, lines));
  if (!ONLY_HEX.test(first?.text ?? '') && lines.some(startsDump)) return readCaptioned(name, lines);
  if (/^\s*\{\s*"/.test(first?.text ?? '') || !isLog(lines)) return classify(readHex(name, lines));
  const { data, prose } = splitLog(name, lines);
  if (!data.length) throw new Error(`${name} looks like a log, but no line of it holds hex`);
  return classify((isDump(data) ? readDump : readHex)(name, data), prose);
}
