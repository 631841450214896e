// What a report says about the state of each leaf (RFC 8623 §6.1, §7.2).
import { find, is, PcepError, type PcepObject } from 'pcepkit';
import { isLeaves, leavesAfter, Srro } from 'pcepkit/p2mp';
import { PathErrors, Rro } from 'pcepkit/paths';
import type { Lsp, Operational } from 'pcepkit/stateful';
import { S2ls } from './codecs.js';
import { StatefulP2mpErrors as Errors } from './errors.js';

type States = ReadonlyMap<string, Operational>;

/** The state that goes with an actual path wins over that of an intended one. */
function statesIn(objects: readonly PcepObject[]): States {
  const [intended, actual] = [new Map<string, Operational>(), new Map<string, Operational>()];
  let leaves: readonly string[] = [];
  objects.forEach((object, i) => {
    if (isLeaves(object)) leaves = object.leaves;
    if (!is(object, S2ls)) return;
    const states = is(objects[i + 1], Rro) || is(objects[i + 1], Srro) ? actual : intended;
    for (const leaf of leaves) states.set(leaf, object.operational);
  });
  return new Map([...intended, ...actual]);
}

/** The states that a report gives. Throws the PCErr for one that lacks an object or contradicts itself. */
export function reportedStates(objects: readonly PcepObject[], { operational }: Lsp): States {
  if (!objects.some(isLeaves)) throw new PcepError(PathErrors.EndPointsMissing);
  if (!find(objects, S2ls)) throw new PcepError(Errors.S2lsMissing);
  const states = statesIn(objects);
  if (operational === 'down' && [...states.values()].some((state) => state === 'up' || state === 'active'))
    throw new PcepError(Errors.StateMismatch, 'a leaf is up in a tree that is down');
  return states;
}

/** Every leaf of the tree after a report. One that the report leaves out keeps its state. */
export function statesAfter(
  before: States | undefined,
  objects: readonly PcepObject[],
  reported: States,
): States {
  const leaves = leavesAfter(before?.keys() ?? [], objects);
  return new Map(leaves.map((leaf) => [leaf, reported.get(leaf) ?? before?.get(leaf) ?? 'down']));
}
