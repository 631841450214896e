import { type AnyPlugin, findAll, hasFlag, type Pce, PcepError, type PcepObject, quote } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { parseDomain } from 'pcepkit/domain';
import { type Answer, paths, PCReq, Request, Rp } from 'pcepkit/paths';
import { BrpcErrors, pcesIn, Vspt } from './codecs.js';
import { failureAnswer } from './failure.js';
import { ChainLink, type Station } from './link.js';
import { type BrpcOptions, checkedId, Neighbours } from './neighbours.js';
import { ChainError, Relay } from './relay.js';

function stationFor(pce: Pce, self: AnyPlugin, options: BrpcOptions): Station {
  if (!options.domains?.length)
    throw new PcepError('bad-option', 'BRPC needs "domains": those that this PCE computes paths in');
  if (!((options.timeoutMs ?? 1) > 0))
    throw new PcepError('bad-option', `timeoutMs must be above 0, not ${quote(options.timeoutMs)}`);
  const id = checkedId(options.id);
  const domains = options.domains.map(parseDomain);
  const neighbours = new Neighbours(pce, self, options);
  return {
    id,
    domains,
    hasParent: !!options.parent,
    computer: pce.use(compute),
    neighbours,
    relay: new Relay(id, neighbours, options),
  };
}

/** `self` is this plugin, which our sessions to other PCEs load too. */
export function setUpPce(pce: Pce, options: BrpcOptions, self: AnyPlugin): void {
  const { id, domains, pces, parent } = options;
  if (!id && !domains && !pces && !parent) {
    return void pce.check(Request, ({ rp }) => {
      if (hasFlag(rp, Vspt)) throw new PcepError(BrpcErrors.Unsupported);
    });
  }

  const station = stationFor(pce, self, options);
  const chains = new WeakMap<Rp, readonly string[]>();
  pce.on(PCReq, ({ objects }) => {
    const chain = pcesIn(objects);
    for (const rp of chain.length ? findAll(objects, Rp) : []) chains.set(rp, chain);
  });

  pce.use(paths).answer((request, session, next) => {
    const chain = chains.get(request.rp) ?? [];
    if (!session.negotiated(self)) return next();
    const link = new ChainLink(station, request, session, chain);
    if (link.isLocal) return next();
    const explain = (thrown: unknown): Answer => {
      if (!(thrown instanceof ChainError)) throw thrown;
      pce.report(thrown, session);
      return failureAnswer(thrown.failure);
    };
    // A router that named no route and no PCE may stop reading at an object that it does not know, as FRR does.
    const readable = (object: PcepObject): boolean =>
      chain.length > 0 || !!request.iro || !pcesIn([object]).length;
    return link
      .answer()
      .catch(explain)
      .then((answer) => answer.filter(readable));
  });
}
