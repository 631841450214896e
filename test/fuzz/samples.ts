import { seededRandom } from 'pcepkit/testing';

/** Messages with generated values of every element that `codec` declares. */
export function samplesOf(codec) {
  const random = seededRandom(5440);
  const declared = new Set(codec.registry.spaces.flatMap(({ members }) => [...members.values()]));
  return [...declared].flatMap(({ definition }) =>
    Array.from({ length: 4 }, () => codec.encode(codec.sample(definition, random))),
  );
}
