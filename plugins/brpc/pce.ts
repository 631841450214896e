import { type AnyPlugin, findAll, hasFlag, type Pce, PcepError, type PcepObject } from 'pcepkit';
import { type Answer, paths, PCReq, Request, Rp } from 'pcepkit/paths';
import { withObjective } from './answers.js';
import { watchRequests } from './cancellation.js';
import { BrpcErrors, pcesIn, Vspt } from './codecs.js';
import { ChainError, failureAnswer } from './failure.js';
import { Job } from './job.js';
import { ChainLink } from './link.js';
import type { BrpcOptions } from './neighbours.js';
import { stationFor } from './station.js';

/** RFC 5441 §9 and §14.1. */
function refuseVspt({ rp }: Request): void {
  if (hasFlag(rp, Vspt)) throw new PcepError(BrpcErrors.Unsupported);
}

/** `self` is this plugin, which our sessions to other PCEs load too. */
export function setUpPce(pce: Pce, options: BrpcOptions, self: AnyPlugin): void {
  const { id, domains, pces, parent } = options;
  // A check would not run for a peer that the plugin is kept from.
  pce.use(paths).answer((request, session, next) => {
    if (!session.negotiated(self)) refuseVspt(request);
    return next();
  });
  if (!id && !domains && !pces && !parent) return void pce.check(Request, refuseVspt);

  const station = stationFor(pce, self, options);
  const watch = watchRequests(pce);
  const chains = new WeakMap<Rp, readonly string[]>();
  pce.on(PCReq, ({ objects }) => {
    const chain = pcesIn(objects);
    for (const rp of chain.length ? findAll(objects, Rp) : []) chains.set(rp, chain);
  });

  pce.use(paths).answer((request, session, next) => {
    const chain = chains.get(request.rp) ?? [];
    if (!session.negotiated(self)) return next();
    const job = new Job(station, request, session, chain);
    if (job.isLocal) return next();
    const explain = (thrown: unknown): Answer => {
      if (!(thrown instanceof ChainError)) throw thrown;
      pce.reportError(thrown, session);
      return failureAnswer(thrown.failure);
    };
    // A router that named no route and no PCE may stop reading at an object that it does not know, as FRR does.
    const readable = (object: PcepObject): boolean =>
      chain.length > 0 || !!request.iro || !pcesIn([object]).length;
    return watch(request, session, (signal) => new ChainLink(job, signal).answer())
      .catch(explain)
      .then((answer) => withObjective(pce, job, answer.filter(readable)));
  });
}
