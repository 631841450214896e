// What must hold for the octets of any element. Framing is core's; these look for faults in a declaration.
import { type Codec, type Declared, DecodeError, type Message, toHex } from 'pcepkit';
import { difference } from './difference.js';
import { dissect, type Specimen } from './specimen.js';

/** Runs one case of a check. If `body` throws, the message that it was given in `bytes` is reported. */
export type Attempt = <T>(check: string, bytes: Uint8Array | undefined, body: () => T) => T;

/** Enough to reach the next word, and the one after. */
const EXTRA_OCTETS = 8;
const DAMAGE = [0x01, 0x80, 0xff];

function expectSame(before: Message, after: Message): void {
  const found = difference(before, after);
  if (found) throw new Error(found);
}

/** Checks that `message` survives the wire and JSON, and prints. Gives its octets. */
export function checkRoundTrip(codec: Codec, message: Message, attempt: Attempt): Uint8Array {
  const bytes = attempt('encoding', undefined, () => codec.encode(message));
  attempt('round trip', bytes, () => expectSame(message, codec.decode(bytes)));
  attempt('JSON', bytes, () =>
    expectSame(message, codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message))))),
  );
  attempt('printing', bytes, () => codec.format(message));
  return bytes;
}

/** Odd input may be refused. If it is accepted, it must encode again: as one of `outcomes`, if given. */
function refusedOrKept(codec: Codec, bytes: Uint8Array, outcomes?: readonly Uint8Array[]): void {
  let message: Message;
  try {
    message = codec.decode(bytes);
  } catch (thrown) {
    if (thrown instanceof DecodeError) return;
    throw thrown;
  }
  let again: Uint8Array;
  try {
    again = codec.encode(message);
  } catch (cause) {
    throw new Error(`it decodes to a value that cannot be encoded: ${(cause as Error).message}`, { cause });
  }
  if (outcomes && !outcomes.map(toHex).includes(toHex(again)))
    throw new Error(`it is accepted, but encodes as ${toHex(again)}`);
  expectSame(message, codec.decode(again));
}

function* resizings(body: Uint8Array): Generator<[check: string, body: Uint8Array]> {
  for (let length = body.length - 1; length >= 0; length--)
    yield [`truncation to ${length} of ${body.length} octets`, body.subarray(0, length)];
  for (let length = body.length + 1; length <= body.length + EXTRA_OCTETS; length++)
    yield [
      `length ${length} instead of ${body.length}`,
      Uint8Array.from({ length }, (_, at) => body[at] ?? 0),
    ];
}

/** Every truncation, lengths that are too long, and damage to each octet. `bytes` is the specimen's message. */
export function checkOddInput(
  codec: Codec,
  definition: Declared<unknown>,
  specimen: Specimen,
  bytes: Uint8Array,
  attempt: Attempt,
): void {
  const { body, withBody } = dissect(codec, definition, specimen, bytes);
  for (const [check, resized] of resizings(body)) {
    const odd = withBody(resized);
    // Zeros that come or go at the end may be padding, which an encoder writes in its own way.
    const padding = body.subarray(resized.length).every((octet) => octet === 0);
    if (odd) attempt(check, odd, () => refusedOrKept(codec, odd, padding ? [odd, bytes] : [odd]));
  }
  body.forEach((octet, at) => {
    for (const mask of DAMAGE) {
      const odd = withBody(body.with(at, octet ^ mask))!;
      attempt(`damage to octet ${at}`, odd, () => refusedOrKept(codec, odd));
    }
  });
}
