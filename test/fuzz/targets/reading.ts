// What the targets for the input of `pcepkit decode` and `pcepkit encode` share.
import { CutShort } from '../../../cli/capture/file.js';
import { expectOwnWords, expectRefusal } from '../oracles.js';

const NAME = 'the fuzzed input';

export function sourceOf(pieces) {
  async function* chunks() {
    yield* pieces;
  }
  return { name: NAME, chunks: chunks() };
}

/** All that a reader yields, and the words of its refusal if it ends with one. */
export async function drain(reader) {
  const items = [];
  try {
    for await (const batch of reader) items.push(...[batch].flat());
    return { items };
  } catch (error) {
    if (!(error instanceof CutShort)) expectRefusal(error, NAME);
    return { items, refusal: error.message };
  }
}

/** Checks what `decode` found, and says whether it has messages and no complaint. */
export function isClean({ items, refusal }) {
  const faults = items.flatMap((finding) => finding.faults ?? []);
  for (const { reason } of faults) expectOwnWords(reason);
  return (
    !refusal && !faults.length && items.some(({ message }) => message) && !items.some(({ loss }) => loss)
  );
}

export const messagesOf = ({ items }) => items.flatMap(({ message }) => message ?? []);
