import type { Source } from '../input/source.js';
import { BOUNDARY, Damaged, type Frame, type Parser } from './frame.js';

/** The file ends in the middle of a record, as it does when its writer was killed or is still at work. */
export class CutShort extends Error {}

/** The frames of a capture file, as many at a time as have arrived. */
export async function* readFrames({ name, chunks }: Source, parser: Parser): AsyncGenerator<Frame[]> {
  let wanted = parser.next().value as number;
  let held: Uint8Array[] = [];
  let [received, used, boundary] = [0, 0, 0];

  function parse(frames: Frame[]): void {
    let bytes = Buffer.concat(held);
    while (bytes.length >= wanted) {
      used += wanted;
      let step = parser.next(bytes.subarray(0, wanted)).value;
      bytes = bytes.subarray(wanted);
      for (; typeof step !== 'number'; step = parser.next().value) {
        if (step === BOUNDARY) boundary = used;
        else frames.push(step);
      }
      wanted = step;
    }
    held = [bytes];
  }

  for await (const chunk of chunks) {
    held.push(chunk);
    received += chunk.length;
    const frames: Frame[] = [];
    try {
      if (received - used >= wanted) parse(frames);
    } catch (thrown) {
      if (!(thrown instanceof Damaged)) throw thrown;
      yield frames;
      throw new Error(`${name}: offset ${boundary}: the capture is damaged: ${thrown.message}`);
    }
    if (frames.length) yield frames;
  }
  if (!boundary) throw new Error(`${name}: the capture ends inside its file header`);
  if (received > boundary)
    throw new CutShort(
      `offset ${boundary}: the capture is cut short, ${received - boundary} octets into a record`,
    );
}
