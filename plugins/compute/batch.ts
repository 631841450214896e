// Runs the search for a batch, and turns what it finds into outcomes.
import { noPath } from 'pcepkit/paths';
import type { FixedPath, Obstacle, Path, PathFinder, Paths, SetObstacle } from 'pcepkit/search';
import type { Batch, Draft, Outcome } from './draft.js';
import type { Setup } from './setups.js';

export const isDraft = (member: Draft | FixedPath): member is Draft => 'spec' in member;

function search(finder: PathFinder, { members, relations }: Batch): Paths | SetObstacle {
  const specs = members.map((member) => (isDraft(member) ? member.spec : member));
  const [only] = members;
  if (members.length === 1 && isDraft(only!)) {
    const path = finder.path(only.spec);
    return path.found ? { found: true, paths: [path] } : path;
  }
  const last = Math.max(0, ...relations.map(({ levels }) => levels.length - 1));
  for (let level = 0; ; level++) {
    try {
      const result = finder.together(
        specs,
        relations.map(({ levels }) => levels[level] ?? levels.at(-1)!),
      );
      if (result.found || result.member !== undefined || level === last) return result;
    } catch (thrown) {
      // A level that may be given up for being impossible may also be given up for being too hard.
      if (level === last || (thrown as { code?: string }).code !== 'work-limit') throw thrown;
    }
  }
}

function unrouted({ citations }: Draft, obstacle: Obstacle): Outcome {
  const cited = citations.filter(([constraint]) => obstacle.constraints.includes(constraint));
  const objects = noPath({
    unknownSource: obstacle.unknown.includes('from'),
    unknownDestination: obstacle.unknown.includes('to'),
    unsatisfied: [...new Set(cited.map(([, object]) => object))].map((object) => ({
      ...object,
      mandatory: false,
    })),
  });
  return { ...obstacle, objects };
}

function finish(draft: Draft, first: Outcome): Outcome {
  let outcome = first;
  for (const finisher of draft.finishers)
    outcome = { ...outcome, objects: finisher(outcome) ?? outcome.objects };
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
    isDraft(member) ? { from: nodes[0]!, to: nodes.at(-1)!, branches } : member;
  if (result.found) batch.paths = result.paths.map((path, i) => fixed(path, batch.members[i]!));

  return batch.members.flatMap((draft, i) => {
    if (!isDraft(draft)) return [];
    if (result.found)
      return finish(draft, {
        ...result.paths[i]!,
        hops: setupOf(draft).hops(result.paths[i]!, draft),
        objects: [],
      });
    const { member = i, ...obstacle } = result;
    const innocent = {
      bystander: true,
      cause: 'constraints',
      unknown: [],
      constraints: [],
      message: `another path of its set failed: ${result.message}`,
    } as const;
    return finish(draft, unrouted(draft, member === i ? obstacle : { ...obstacle, ...innocent }));
  });
}
