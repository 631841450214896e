import { inspect } from 'node:util';
import { diceOf } from './dice.js';

const MAX_FINDINGS = 10;

/** One bug shows in many cases, with other numbers and names. */
const gistOf = (error) =>
  `${error?.message}`.split('\n')[0].replace(/".*"|\(at .*\/(?=.*\/)|\b[\da-f]*\d[\da-f]*\b/g, '');

/**
 * Runs a target on the seeds from `seed` up, until `count` inputs have run or `seconds` have passed.
 * `onInput` hears of each input before the product does.
 */
export async function campaign(target, { seed, count = Infinity, seconds = Infinity, onInput = () => {} }) {
  const tally = { inputs: 0, accepted: 0, handlers: {}, slowest: { seed, ms: 0 } };
  const findings = new Map();
  let inputs;
  const trial = {
    input(bytes) {
      tally.inputs++;
      inputs.push(bytes);
      onInput(seed, bytes);
    },
    accept(handlers = []) {
      tally.accepted++;
      for (const kind of handlers) tally.handlers[kind] = (tally.handlers[kind] ?? 0) + 1;
    },
  };
  let now = performance.now();
  for (
    const end = now + 1000 * seconds;
    tally.inputs < count && now < end && findings.size < MAX_FINDINGS;
    seed++
  ) {
    inputs = [];
    try {
      await target(diceOf(seed), trial);
    } catch (error) {
      const gist = gistOf(error);
      if (!findings.has(gist)) findings.set(gist, { seed, inputs, problem: inspect(error) });
    }
    const ms = performance.now() - now;
    if (ms > tally.slowest.ms) tally.slowest = { seed, ms };
    now += ms;
  }
  return { ...tally, findings: [...findings.values()] };
}
