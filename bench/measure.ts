import benny from 'benny';

/** How a peer times itself. A ratio is only fair if we do the same. */
export interface Rounds {
  readonly count: number;
  /** A round repeats the work until it has lasted this long. */
  readonly seconds: number;
}

/** Items a second in the best round. A pass checks its own result, which also keeps the work alive. */
export async function measure(items: number, rounds: Rounds, pass: () => void): Promise<number> {
  // Benchmark.js takes rounds until it has both minSamples and maxTime, and reads 0 as its default.
  const options = { minSamples: rounds.count, minTime: rounds.seconds, maxTime: Number.MIN_VALUE };
  const { log } = console;
  // benny prints a heading for each suite, and has no switch for it.
  console.log = () => {};
  try {
    const { results } = await benny.suite(
      '',
      benny.add('', () => void pass(), options),
    );
    return items / results[0]!.details.min;
  } catch (thrown) {
    // An error during a round arrives inside an event.
    throw (thrown as { target?: { error: unknown } }).target?.error ?? thrown;
  } finally {
    console.log = log;
  }
}

/** Seconds that `work` takes, for work that cannot be repeated as it is. */
export async function time(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

type Trial = () => number | undefined | Promise<number | undefined>;

/** The best rate of each contender. They take turns, so that a slow minute of a shared machine hits all alike. */
export async function inTurns<Name extends string>(
  turns: number,
  trials: Readonly<Record<Name, Trial>>,
): Promise<Record<Name, number>> {
  const best = {} as Record<Name, number>;
  for (let turn = 0; turn < turns; turn++) {
    for (const name in trials) best[name] = Math.max(best[name] ?? 0, (await trials[name]()) ?? 0);
  }
  return best;
}

/** Ends the run if a pass gave a wrong result. */
export function check(what: string, actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`${what} is ${actual}, but should be ${expected}`);
}
