import benny from 'benny';

/** How a peer times itself. A ratio is only fair if we do the same. */
export interface Rounds {
  readonly count: number;
  /** A round repeats the work until it has lasted this long. */
  readonly seconds: number;
}

/** A rate in items a second: that of the best round, and that of the median one. */
export interface Rate {
  readonly name: string;
  readonly best: number;
  readonly median: number;
}

/** Times each pass over `items` items. A pass checks its own result, which also keeps the work alive. */
export async function measure(
  title: string,
  items: number,
  rounds: Rounds,
  passes: Readonly<Record<string, () => void>>,
): Promise<Rate[]> {
  // Benchmark.js takes rounds until it has both minSamples and maxTime, and reads 0 as its default.
  const options = { minSamples: rounds.count, minTime: rounds.seconds, maxTime: Number.MIN_VALUE };
  const cases = Object.entries(passes).map(([name, pass]) => benny.add(name, () => void pass(), options));
  const { results } = await benny.suite(title, ...cases).catch((thrown: { target?: { error: unknown } }) => {
    // An error during a round arrives inside an event.
    throw thrown.target?.error ?? thrown;
  });
  return results.map(({ name, details }) => ({
    name,
    best: items / details.min,
    median: items / details.median,
  }));
}

/** Ends the run if a pass gave a wrong result. */
export function check(what: string, actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`${what} is ${actual}, but should be ${expected}`);
}
