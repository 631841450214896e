// What goes back to the PCC, or to the PCE before us.
import { find, findAll, is, type Pce, PcepError, type PcepObject } from 'pcepkit';
import { Objective, objectives } from 'pcepkit/objectives';
import { type Answer, Ero, Metric, NoPath, type PathRequest, PCRep, Rp } from 'pcepkit/paths';
import type { Branch, Measure } from './branches.js';
import { pceSequence, pcesIn } from './codecs.js';
import type { Job } from './job.js';
import { branchObjects } from './vspt.js';

/** RFC 5541 §3.3. A function without the P flag is neither applied nor passed on. */
export function withObjective(pce: Pce, { request, session }: Job, answer: Answer): Answer {
  if (!pce.has(objectives)) return answer;
  const demanded = findAll(request, Objective).find(({ mandatory }) => mandatory);
  return pce.use(objectives).supply(request, session, answer, demanded?.code ?? 'mcp');
}

/** The cheapest branch as a whole path. RFC 5440 §7.8: a computed value has the B flag clear. */
export function wholeAnswer(job: Job, [branch]: readonly Branch[]): Answer | undefined {
  if (!branch?.hops.length) return undefined;
  const asked = new Set(
    job.request.metrics.flatMap(({ type, computed }) => (computed ? (type as Measure) : [])),
  );
  const values = [...branch.values].filter(([type]) => asked.has(type));
  return [Ero({ subobjects: branch.hops }), ...values.map(([type, value]) => Metric({ type, value }))];
}

/** Every branch. Leaving some out could hide the only path, so a tree that is too large breaks the chain. */
export function treeAnswer({ request, session, station }: Job, tree: readonly Branch[]): Answer | undefined {
  const answer = tree.flatMap((branch) => branchObjects(branch, request.setupType));
  try {
    session.codec.encode(PCRep({ objects: [request.replyRp, ...answer] }));
  } catch (thrown) {
    if (!(thrown instanceof PcepError)) throw thrown;
    throw station.relay.broken(`the ${tree.length} paths from our entries cannot be sent: ${thrown.message}`);
  }
  return answer.length ? answer : undefined;
}

/** NO-PATH with those of the request's own objects that are like `objects`, which have been changed on the way. */
export function negativeAnswer(request: PathRequest, objects: readonly PcepObject[]): Answer {
  const refusal = find(objects, NoPath) ?? NoPath();
  if (refusal.nature !== 'no-path') return [refusal, ...pceSequence(pcesIn(objects))];
  const alike = (a: PcepObject, b: PcepObject): boolean =>
    a.kind === b.kind && (!is(a, Metric) || (a.bound && a.type === (b as Metric).type));
  const cited = request.objects.filter((own) => !is(own, Rp) && objects.some((other) => alike(own, other)));
  return [
    { ...refusal, listsConstraints: cited.length > 0 } as PcepObject,
    ...cited.map((object) => ({ ...object, mandatory: false })),
    ...pceSequence(pcesIn(objects)),
  ];
}
