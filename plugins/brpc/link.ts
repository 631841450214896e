// This PCE's link in the chain for one request (RFC 5441 §4.2).
import { type Element, find, is, type PcepObject } from 'pcepkit';
import { unsupported } from 'pcepkit/compute';
import { domainHops, holdsNode } from 'pcepkit/domain';
import { Objective } from 'pcepkit/objectives';
import {
  type Answer,
  Ero,
  Iro,
  Metric,
  NoPath,
  noPath,
  NoPathVector,
  type PathReply,
  type SyncVector,
} from 'pcepkit/paths';
import { maxSidDepth, SR_MPLS } from 'pcepkit/sr-mpls';
import { negativeAnswer, treeAnswer, wholeAnswer } from './answers.js';
import { type Accounts, type Branch, metricsAsking } from './branches.js';
import type { Job, Turn } from './job.js';
import {
  editExclusions,
  isDesired,
  withoutAreas,
  withoutIdleExclusions,
  withoutOtherAims,
  withRoute,
} from './objects.js';
import { askParent, isVague, mayAskParent } from './parent.js';
import type { Errand } from './relay.js';
import { hopsOf, type Stretch } from './stretches.js';
import { Transit } from './transit.js';
import { branchesIn } from './vspt.js';

type Objects = readonly PcepObject[];

/** Whether a set needs more than the cheapest path for each member, which is all that MCC asks. */
const tiesPaths = ({ svec, objects }: SyncVector): boolean =>
  svec.linkDiverse ||
  svec.nodeDiverse ||
  svec.srlgDiverse ||
  objects.some((one) => one !== svec && one.mandatory && !(is(one, Objective) && one.code === 'mcc'));

export class ChainLink {
  constructor(
    private readonly job: Job,
    private readonly signal: AbortSignal,
  ) {}

  async answer(): Promise<Answer> {
    const { job } = this;
    const { request, station } = job;
    station.relay.checkChain(job.chain);
    if (request.set?.vectors.some(tiesPaths))
      throw unsupported('paths that depend on each other are not computed across PCEs');
    const objects = withoutOtherAims(withoutIdleExclusions(request.objects));
    if (!mayAskParent(job)) return this.withWishes(objects);
    if (!isVague(job)) {
      const answer = await this.withWishes(objects);
      // The sequence may stop short of the destination's domain.
      if (!find(find(answer, NoPath), NoPathVector)?.unknownDestination) return answer;
    }
    const told = await askParent(job, objects, this.signal);
    return told.refusal ? negativeAnswer(request, told.refusal.objects) : this.withWishes(told.objects);
  }

  /** No one PCE can tell whether a desired exclusion leaves a path, so the first tries with all and then with none. */
  private async withWishes(objects: Objects): Promise<Answer> {
    const wishes: Element[] = [];
    const firm = editExclusions(objects, (one) => [
      isDesired(one) && wishes.push(one) ? ({ ...one, desired: false } as Element) : one,
    ]);
    if (!this.job.source || !wishes.length) return this.attempt(objects);
    const ideal = await this.attempt(firm);
    if (find(ideal, NoPath)?.nature !== 'no-path') return ideal;
    return this.attempt(editExclusions(objects, (one) => (isDesired(one) ? [] : [one])));
  }

  private async attempt(given: Objects): Promise<Answer> {
    const { job } = this;
    const stretches = job.stretches(given);
    const turn = job.turn(stretches);
    if (!turn) return this.forward(given, stretches);
    const objects = turn.before && turn.before.as !== turn.run[0]!.domain.as ? withoutAreas(given) : given;
    const transit = new Transit(job, turn, objects);
    const { accounts } = transit;
    if (turn.rest.length) {
      const reply = await this.askOnward(objects, turn, accounts);
      if (reply.noPath) return negativeAnswer(job.request, reply.objects);
      return this.join(transit, branchesIn(reply, job, turn, accounts));
    }
    if (!job.destination) return noPath({ unknownDestination: true });
    const values = new Map(accounts.measures.map((type) => [type, 0]));
    return this.join(transit, [{ entry: job.destination, hops: [], values }]);
  }

  private join(transit: Transit, onward: readonly Branch[]): Answer {
    const { job } = this;
    const answer = (job.vspt ? treeAnswer : wholeAnswer)(job, transit.tree(onward));
    if (answer) return answer;
    // If nothing stops the way through our domains, it is the bounds on the whole.
    const cited =
      transit.obstacles(onward) ?? [...transit.accounts.bounds.keys()].map((type) => Metric({ type }));
    return negativeAnswer(job.request, cited.length ? cited : [Iro()]);
  }

  /** Hands the request to a PCE that has a part in it now, and its answer back. */
  private async forward(given: Objects, stretches: readonly Stretch[]): Promise<Answer> {
    const { job } = this;
    const { request, vspt } = job;
    const objects = this.withDepthLimit(given);
    const reply = await this.ask({ objects, domain: job.due(stretches), vspt, depth: stretches.length + 2 });
    if (reply.noPath) return negativeAnswer(request, reply.objects);
    return reply.paths.flatMap(({ hops, attributes }) => [Ero({ subobjects: hops }), ...attributes]);
  }

  /** The MSD of the PCC's Open means nothing on the next session, so it becomes a bound. */
  private withDepthLimit(objects: Objects): Objects {
    const { request, session } = this.job;
    if (request.setupType !== SR_MPLS) return objects;
    const isLimit = (object: PcepObject): object is Metric =>
      is(object, Metric) && object.bound && object.type === 'sidDepth';
    const own = objects.find(isLimit);
    const value = maxSidDepth(session);
    if (value >= (own?.value ?? Infinity)) return objects;
    const limit = Metric({ mandatory: true, type: 'sidDepth', bound: true, computed: own?.computed, value });
    return [...objects.filter((object) => !isLimit(object)), limit];
  }

  private askOnward(objects: Objects, { run, rest }: Turn, accounts: Accounts): Promise<PathReply> {
    const { source, station, chain } = this.job;
    const { domain } = rest[0]!;
    const last = run.at(-1)!.domain;
    // A source at the border of several of our areas may leave by any of them.
    const isOpen =
      source && run.length === 1 && station.domains.filter((one) => holdsNode(one, source)).length > 1;
    const route = [...domainHops(isOpen ? { as: last.as } : last), ...hopsOf(rest)];
    const others = withRoute(objects, route).filter((object) => !is(object, Metric));
    return this.ask({
      objects: [
        ...(domain.as === run[0]!.domain.as ? others : withoutAreas(others)),
        ...metricsAsking(accounts),
      ],
      domain,
      vspt: true,
      depth: Math.max(rest.length, chain.length - chain.indexOf(station.id) - 1),
    });
  }

  private ask(errand: Omit<Errand, 'request' | 'chain' | 'signal'>): Promise<PathReply> {
    const { request, chain, station } = this.job;
    return station.relay.ask({ ...errand, request, chain, signal: this.signal });
  }
}
