import { seededRandom } from 'pcepkit/testing';

/** Every choice of one case, so that its seed is all that a replay needs. */
export function diceOf(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  return {
    random,
    below,
    chance: (share) => random() < share,
    pick: (items) => items[below(items.length)],
    /** Mostly 1 or 2, since each further edit makes it likelier that the input is refused early. */
    few: () => 1 + Math.floor(5 * random() ** 3),
    /** The octets in pieces, of which some are very short. */
    cut(bytes) {
      const chunks = [];
      for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
        chunks.push(bytes.subarray(at, at + 1 + below(random() < 0.5 ? 6 : bytes.length)));
      return chunks;
    },
  };
}
