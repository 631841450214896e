import { quote } from 'pcepkit';
import { formatBandwidth } from 'pcepkit/topology';
import { isWorkLimit } from './engine.js';
import type { Graph } from './graph.js';
import { keepingBans, type Problem } from './problem.js';
import { solve } from './solve.js';
import type { Constraint, Obstacle } from './spec.js';

/** A constraint that a problem has, in words, and how to lift it. */
type Suspect = readonly [Constraint, words: string, lift: (problem: Problem) => Problem];

const UNITS: Readonly<Record<string, string>> = { delay: ' µs', delayVariation: ' µs', loss: '%' };

/** Those that cost a search most come first, so that the later searches are quick. */
function suspectsOf(problem: Problem): Suspect[] {
  const { segments, legs, bounds, bans, bandwidth } = problem;
  const suspects: Suspect[] = [];
  if (segments && segments.msd < Infinity) {
    suspects.push([
      'msd',
      `a depth of ${segments.msd} SID${segments.msd === 1 ? '' : 's'}`,
      (rest) => ({ ...rest, segments: { ...segments, msd: Infinity, fewest: false } }),
    ]);
  }
  if (segments)
    suspects.push([
      'segments',
      `the ${segments.srv6 ? 'SRv6 ' : ''}SIDs that the network has`,
      (rest) => ({ ...rest, segments: undefined }),
    ]);
  if (legs.length) suspects.push(['via', 'the hops to include', (rest) => ({ ...rest, legs: [] })]);
  for (const [metric, value] of bounds) {
    const lift = (rest: Problem): Problem => ({
      ...rest,
      bounds: rest.bounds.filter(([other]) => other !== metric),
    });
    suspects.push([`bounds.${metric}`, `the ${metric} bound of ${value}${UNITS[metric] ?? ''}`, lift]);
  }
  if (bans.length) suspects.push(['exclude', 'the exclusions', (rest) => ({ ...rest, bans: [] })]);
  for (const name of ['excludeAny', 'includeAny', 'includeAll'] as const) {
    const words = `${name.replace('A', '-a')} 0x${problem[name].toString(16)}`;
    if (problem[name]) suspects.push([name, words, (rest) => ({ ...rest, [name]: 0 })]);
  }
  if (bandwidth)
    suspects.push([
      'bandwidth',
      `a bandwidth of ${formatBandwidth(bandwidth)}`,
      (rest) => ({ ...rest, bandwidth: 0 }),
    ]);
  return suspects;
}

/** Lifts each constraint in turn, and leaves it off if there is still no path. Those that remain are to blame. */
export function explain(graph: Graph, given: Problem): Obstacle {
  let problem: Problem = { ...keepingBans(given, ({ desired }) => !desired), objective: 'cost' };
  const guilty: Suspect[] = [];
  for (const suspect of suspectsOf(problem)) {
    if (suspect[0] === 'segments' && guilty.length) continue;
    const lifted = suspect[2](problem);
    try {
      if (solve(graph, lifted)) guilty.push(suspect);
      else problem = lifted;
    } catch (thrown) {
      // That there is no path is already certain; only the list of reasons may be longer than it need be.
      if (!isWorkLimit(thrown)) throw thrown;
      guilty.push(suspect);
    }
  }
  const ends = `from ${quote(given.from.id)} to ${quote(given.to.id)}`;
  const reasons = guilty
    .map(([, words]) => words)
    .reverse()
    .join(' and ');
  return {
    found: false,
    cause: guilty.length ? 'constraints' : 'disconnected',
    unknown: [],
    constraints: guilty.map(([name]) => name).reverse(),
    message: guilty.length ? `there is no path ${ends} with ${reasons}` : `no links lead ${ends}`,
  };
}
