// The WASM scanner alone. It reads a header before it knows that there is one, so what lies behind matters.
import { INPUT_SIZE } from '#wasm/scanner';
import { END, Scanner, START, STRIDE } from '../../../core/codec/scanner.js';
import { expectSame } from '../oracles.js';

const LAST = 0xffff;

/** One unknown object fills a message, so that what follows ends where the scanner's window does. */
function atEndOfWindow(bytes) {
  const size = (INPUT_SIZE - bytes.length) & ~3;
  if (size < 8) return bytes;
  const filler = Buffer.alloc(size);
  filler.writeUInt32BE(0x20020000 + size);
  filler.writeUInt32BE(0xf0100000 + size - 4, 4);
  return Buffer.concat([filler, bytes]);
}

export function scannerTarget(codec, mutator) {
  const scanner = new Scanner(codec.registry);
  const { input, records } = scanner;

  function scan(bytes, behind) {
    input.fill(behind, bytes.length, bytes.length + 64);
    const count = scanner.scan(bytes, 0);
    const { consumed, fault } = scanner;
    if (consumed > bytes.length) throw new Error(`${consumed} octets were consumed`);
    let digest = 0;
    for (let end = 0; records[end + START] !== LAST; end += STRIDE) {
      if (!(records[end + START] <= records[end + END] && records[end + END] <= consumed))
        throw new Error(`record ${end / STRIDE} lies outside the messages`);
      for (let at = end; at < end + STRIDE; at++) digest = Math.imul(digest ^ records[at], 0x01000193);
    }
    return [count, consumed, fault, fault && scanner.faultOffset, digest];
  }

  return (dice, trial) => {
    let bytes = mutator.mutant(dice);
    if (dice.chance(0.1)) bytes = Buffer.concat([bytes, mutator.mutant(dice)]);
    if (dice.chance(0.005)) bytes = atEndOfWindow(bytes);
    trial.input(bytes);
    const result = scan(bytes, 0);
    expectSame('the scan depends on the octets behind it', result, scan(bytes, dice.pick([4, 0x20, 0xff])));
    if (scanner.consumed === bytes.length && !scanner.fault) trial.accept();
  };
}
