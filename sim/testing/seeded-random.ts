import type { Random } from 'pcepkit';

/** A stand-in for `Math.random` that gives the same numbers for the same seed, so that a failure repeats. */
export function seededRandom(seed: number): Random {
  let counter = seed | 0;
  return () => {
    // A counter, scrambled so that neighbouring values share no bits.
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    for (let round = 0; round < 2; round++) bits = Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };
}
