// Runs the search for a batch, and turns what it finds into outcomes.
import type { PcepObject } from 'pcepkit';
import { Metric, noPath } from 'pcepkit/paths';
import type {
  Diversity,
  FixedPath,
  Obstacle,
  Path,
  PathFinder,
  Paths,
  PathSpec,
  SetObstacle,
} from 'pcepkit/search';
import { type Batch, type Draft, isDraft, isWorkLimit, type Outcome, type Unrouted } from './draft.js';
import { keepingIncumbents } from './incumbents.js';
import type { Setup } from './setups.js';

type Specs = readonly (PathSpec | FixedPath)[];

function find(finder: PathFinder, specs: Specs, diversities: readonly Diversity[]): Paths | SetObstacle {
  const [only] = specs;
  if (specs.length !== 1 || 'branches' in only!) return finder.together(specs, diversities);
  const path = finder.path(only!);
  return path.found ? { found: true, paths: [path] } : { member: 0, ...path };
}

/** For a search that can be done without. */
function unlessTooHard(search: () => Paths | SetObstacle): Paths | SetObstacle | undefined {
  try {
    return search();
  } catch (thrown) {
    if (isWorkLimit(thrown)) return undefined;
    throw thrown;
  }
}

function search(finder: PathFinder, { members, relations }: Batch): Paths | SetObstacle {
  const specs = members.map((member) => (isDraft(member) ? member.spec : member));
  const last = relations.reduce((most, { levels }) => Math.max(most, levels.length - 1), 0);
  for (let level = 0; ; level++) {
    const diversities = relations.map(({ levels }) => levels[level] ?? levels.at(-1)!);
    const run = (): Paths | SetObstacle => find(finder, specs, diversities);
    // A level that may be given up for being impossible may also be given up for being too hard.
    const result = level === last ? run() : unlessTooHard(run);
    if (result?.found) {
      return keepingIncumbents(finder.topology, members, diversities, result, (pinned) => {
        const other = unlessTooHard(() => find(finder, pinned, diversities));
        return other?.found ? other : undefined;
      });
    }
    if (result && (result.member !== undefined || level === last)) return result;
  }
}

/** The MSD may come from the Open or the topology, and then no object of the request stands for it. */
function culprits({ citations, spec }: Draft, { constraints }: Obstacle): PcepObject[] {
  const cited = citations.filter(([constraint]) => constraints.includes(constraint));
  const objects = [...new Set(cited.map(([, object]) => object))];
  if (constraints.includes('msd') && !cited.some(([constraint]) => constraint === 'msd'))
    objects.push(Metric({ type: 'sidDepth', bound: true, value: spec.segments!.msd }));
  return objects.map((object) => ({ ...object, mandatory: false }));
}

function unrouted(draft: Draft, obstacle: Obstacle): Outcome {
  const objects = noPath({
    unknownSource: obstacle.unknown.includes('from'),
    unknownDestination: obstacle.unknown.includes('to'),
    unsatisfied: culprits(draft, obstacle),
  });
  return { objects, ...obstacle };
}

function obstacleFor(seat: number, { member = seat, ...obstacle }: SetObstacle): Omit<Unrouted, 'objects'> {
  if (member === seat) return obstacle;
  const message = `another path of its set failed: ${obstacle.message}`;
  return { found: false, bystander: true, cause: 'constraints', unknown: [], constraints: [], message };
}

function routed(draft: Draft, path: Path, setup: Setup): Outcome {
  const { found, cost, nodes, links, branches, segments } = path;
  return { found, cost, nodes, links, branches, segments, hops: setup.hops(path, draft), objects: [] };
}

function finish(draft: Draft, outcome: Outcome & { objects: Outcome['objects'] }): Outcome {
  for (const finisher of draft.finishers) outcome.objects = finisher(outcome) ?? outcome.objects;
  return outcome;
}

/** One outcome for each draft among the members. If one has no path, none has. */
export function solveBatch(
  finder: PathFinder,
  batch: Batch & { paths: Batch['paths'] },
  setupOf: (draft: Draft) => Setup,
): Outcome[] {
  const result = search(finder, batch);
  const fixed = ({ nodes, branches }: Path, member: Draft | FixedPath): FixedPath =>
    isDraft(member) ? { from: nodes[0]!, to: nodes[nodes.length - 1]!, branches } : member;
  if (result.found) batch.paths = result.paths.map((path, i) => fixed(path, batch.members[i]!));

  const outcomes: Outcome[] = [];
  batch.members.forEach((draft, i) => {
    if (!isDraft(draft)) return;
    const outcome = result.found
      ? routed(draft, result.paths[i]!, setupOf(draft))
      : unrouted(draft, obstacleFor(i, result));
    outcomes.push(finish(draft, outcome));
  });
  return outcomes;
}
