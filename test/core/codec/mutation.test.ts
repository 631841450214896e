import { DecodeError, toHex } from 'pcepkit';
import { seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { codec, elements, JOB } from '../support.js';

const CAUSES = ['bad-version', 'bad-length', 'overrun', 'truncated', 'wrong-size', 'too-deep'];

function mutate(original, random) {
  const below = (limit) => Math.floor(random() * limit);
  const input = original.slice(0, random() < 0.1 ? 1 + below(original.length) : undefined);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const at = below(input.length);
    input[at] = [input[at] ^ (1 << below(8)), input[at] + 4, input[at] - 1, below(256), 0][below(5)];
  }
  return input;
}

/** The input with its two freedoms taken away: padding is zero, and a box counts its last TLV's padding. */
function normalised(input) {
  const expected = input.slice();
  codec.scan(input, (cursor) => {
    while (cursor.next()) {
      const { offset, length } = cursor;
      const padding = -length & 3;
      expected.fill(0, offset + length, offset + length + padding);
      if (cursor.kind?.endsWith('box'))
        new DataView(expected.buffer).setUint16(offset + 2, length + padding - 4);
    }
  });
  return expected;
}

function outcomeOf(input) {
  let messages;
  try {
    messages = codec.decodeAll(input);
  } catch (error) {
    const placed = error.offset >= 0 && error.offset <= input.length;
    if (!(error instanceof DecodeError) || !CAUSES.includes(error.code) || !placed) return `${error}`;
    if (error.partial) codec.format(error.partial);
    return 'refused';
  }
  const viaJson = messages.map((message) =>
    codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message)))),
  );
  const same = (output) => Buffer.compare(codec.encodeAll(output), normalised(input)) === 0;
  return same(messages) && same(viaJson) ? 'kept' : 'changed';
}

test('a mutated message fails with a cause and an offset, or is encoded as it came', () => {
  const random = seededRandom(5440);
  const samples = Array(10)
    .fill(elements)
    .flat()
    .map((element) => codec.encode(codec.sample(element, random)));
  const counts = { kept: 0, refused: 0 };
  for (let round = 0; round < 5000; round++) {
    const input = mutate(round % 2 ? JOB : samples[(round / 2) % samples.length], random);
    const outcome = outcomeOf(input);
    if (!(outcome in counts)) expect.fail(`${outcome}: ${toHex(input)}`);
    counts[outcome]++;
  }
  expect(Math.min(counts.kept, counts.refused)).toBeGreaterThan(1000);
});
