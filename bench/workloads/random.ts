/** Draws that are the same on every machine. */
export interface Dice {
  /** True with this probability. */
  chance(probability: number): boolean;
  /** A whole number from 0 up to, but not including, `limit`. */
  below(limit: number): number;
}

export function createDice(): Dice {
  let state = 1;
  const next = (): number => (state = (Math.imul(state, 1103515245) + 12345) >>> 0) / 2 ** 32;
  return { chance: (probability) => next() < probability, below: (limit) => Math.floor(next() * limit) };
}
