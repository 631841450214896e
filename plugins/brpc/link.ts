import { type Element, find, hasFlag, is, type PcepObject, type Session } from 'pcepkit';
import { type Computer, type Demand, type Draft, unsupported } from 'pcepkit/compute';
import {
  covers,
  type Domain,
  domainHops,
  domainOf,
  formatDomain,
  holdsNode,
  includeRoute,
} from 'pcepkit/domain';
import {
  type Answer,
  Ero,
  Iro,
  Metric,
  NoPath,
  noPath,
  type PathReply,
  type PathRequest,
  Rp,
} from 'pcepkit/paths';
import type { Topology, TopologyNode } from 'pcepkit/topology';
import {
  type Accounts,
  accountsOf,
  bestOf,
  type Branch,
  branchesIn,
  branchObjects,
  extend,
  metricsAsking,
} from './branches.js';
import { Vspt } from './codecs.js';
import type { Neighbour, Neighbours } from './neighbours.js';
import { ChainError, editExclusions, type Relay, withoutAreas } from './relay.js';
import { domainOfNode, type Stretch, stretchesOf, stretchFor } from './stretches.js';

/** What does not change from one request to the next. */
export interface Station {
  readonly id: string;
  readonly domains: readonly Domain[];
  readonly hasParent: boolean;
  readonly computer: Computer;
  readonly neighbours: Neighbours;
  readonly relay: Relay;
}

const withRoute = (objects: readonly PcepObject[], hops: readonly Element[]): PcepObject[] => [
  ...objects.filter((object) => !is(object, Iro)),
  ...(hops.length ? [includeRoute(hops)] : []),
];
const hopsOf = (stretches: readonly Stretch[]): Element[] => stretches.flatMap(({ hops }) => hops);
const isDesired = (subobject: Element): boolean => Reflect.get(subobject, 'desired') === true;

/** This PCE's link in the chain for one request (RFC 5441 §4.2). */
export class ChainLink {
  private readonly topology: Topology;
  private readonly vspt: boolean;
  /** Each end, if it is in a domain of ours. */
  private readonly source: TopologyNode | undefined;
  private readonly destination: TopologyNode | undefined;

  constructor(
    private readonly station: Station,
    private readonly request: PathRequest,
    private readonly session: Session,
    private readonly chain: readonly string[],
  ) {
    const { computer } = station;
    const ours = (node: TopologyNode | undefined): TopologyNode | undefined =>
      node && station.domains.some((one) => holdsNode(one, node)) ? node : undefined;
    this.topology = computer.finder.topology;
    this.vspt = hasFlag(request.rp, Vspt);
    this.source = this.vspt
      ? undefined
      : ours(computer.sourceOf({ source: request.endPoints.source, session }));
    this.destination = ours(this.topology.find(request.endPoints.destination));
  }

  /** Whether the request needs no other PCE, or gives no clue which one could help. */
  get isLocal(): boolean {
    if (this.vspt || this.station.relay.successor(this.chain)) return false;
    const stretches = this.stretches(this.request.objects);
    if (!this.source) return !stretches.length || this.owns(stretches[0]!);
    return (
      stretches.every((stretch) => this.owns(stretch)) && (!!this.destination || !this.station.hasParent)
    );
  }

  async answer(): Promise<Answer> {
    const { request, station } = this;
    station.relay.checkChain(this.chain);
    if (request.set?.vectors.some(({ svec }) => svec.linkDiverse || svec.nodeDiverse || svec.srlgDiverse)) {
      throw unsupported('diverse paths are not computed across PCEs');
    }
    let { objects } = request;
    const named = request.iro?.subobjects ?? [];
    const vague =
      named.every(domainOf) &&
      (named.some((hop) => Reflect.get(hop, 'loose')) ||
        this.stretches(objects, false).every((one) => this.owns(one)));
    if (this.source && station.hasParent && vague && !station.relay.successor(this.chain)) {
      const reply = await station.relay.askParent(request, named);
      if (reply.noPath) return this.negative(reply);
      objects = withRoute(objects, reply.paths[0]!.hops);
    }

    // No one PCE can tell whether a desired exclusion leaves a path, so the first tries with all and then with none.
    const wishes: Element[] = [];
    const firm = editExclusions(objects, (one) => [
      isDesired(one) && wishes.push(one) ? ({ ...one, desired: false } as Element) : one,
    ]);
    if (!this.source || !wishes.length) return this.attempt(objects);
    const ideal = await this.attempt(firm);
    return find(ideal, NoPath)?.nature === 'no-path'
      ? this.attempt(editExclusions(objects, (one) => (isDesired(one) ? [] : [one])))
      : ideal;
  }

  private owns({ domain }: Stretch): boolean {
    return this.station.domains.some((one) => covers(one, domain));
  }

  /** With `completed`, a sequence that ends with us gets the domain that the destination or the next PCE is in. */
  private stretches(objects: readonly PcepObject[], completed = true): Stretch[] {
    const { source, topology, station } = this;
    const ingress = source && station.domains.find((one) => holdsNode(one, source));
    const stretches = stretchesOf(
      topology,
      find(objects, Iro)?.subobjects ?? [],
      ingress,
      station.domains[0]!.as,
    );
    const last = stretches.at(-1);
    if (!completed || !last || !this.owns(last) || this.destination) return stretches;
    const next = station.neighbours.all.find(({ id }) => id === station.relay.successor(this.chain));
    const beyond = topology.find(this.request.endPoints.destination);
    const domain = next?.domains[0] ?? (beyond && domainOfNode(beyond, last.domain));
    return domain ? [...stretches, stretchFor(domain)] : stretches;
  }

  private async attempt(given: readonly PcepObject[]): Promise<Answer> {
    const { request, chain, station, vspt } = this;
    const stretches = this.stretches(given);
    const objects = withRoute(given, hopsOf(stretches));
    const start = this.position(stretches);
    if (!stretches[start] || !this.owns(stretches[start]) || !(this.source || vspt)) {
      const domain = stretches[start]?.domain;
      const reply = await station.relay.ask({
        request,
        chain,
        objects,
        domain,
        vspt,
        depth: stretches.length + 1,
      });
      return reply.noPath ? this.negative(reply) : reply.objects.filter((object) => !is(object, Rp));
    }

    const end = stretches.findIndex((stretch, i) => i > start && !this.owns(stretch));
    const [run, rest] =
      end < 0 ? [stretches.slice(start), []] : [stretches.slice(start, end), stretches.slice(end)];
    const again = rest.find((stretch) => this.owns(stretch));
    if (again) throw station.relay.loop(chain, `the sequence comes back to ${formatDomain(again.domain)}`);

    const entries = this.source ? [this.source] : this.entries(run[0]!.domain, stretches[start - 1]?.domain);
    // Each search starts inside our first domain, so how loosely that was named no longer matters.
    const naming = run[0]!.hops.filter(domainOf).length;
    const local = withRoute(objects, [
      ...domainHops(run[0]!.domain),
      ...hopsOf(run).slice(naming),
      ...(rest[0] ? domainHops(rest[0].domain) : []),
    ]);
    const demandFor = (from: TopologyNode | undefined, to: string): Demand => ({
      session: this.session,
      source: from?.id ?? request.endPoints.source,
      destination: to,
      setupType: request.setupType,
      objects: local,
      subject: request,
    });
    const accounts = this.accounts(demandFor(this.source, request.endPoints.destination));

    let onward: Branch[];
    if (rest[0]) {
      const reply = await this.askOnward(objects, accounts, run.at(-1)!, rest);
      if (reply.noPath) return this.negative(reply);
      onward = this.branchesOf(reply, accounts, rest[0]);
    } else if (this.destination) {
      onward = [
        { entry: this.destination, hops: [], values: new Map(accounts.measures.map((type) => [type, 0])) },
      ];
    } else return noPath({ unknownDestination: true });

    const pairs = entries.flatMap((entry) =>
      onward.map((branch) => [demandFor(entry, branch.entry.id), branch] as const),
    );
    const tree = bestOf(
      pairs.flatMap(([demand, branch]) => extend(station.computer, demand, branch, accounts, vspt)),
      accounts,
    );
    const answer = vspt
      ? tree.flatMap((branch) => branchObjects(branch, request.setupType))
      : this.whole(tree[0]);
    return answer.length ? answer : this.blame(pairs[0]?.[0], accounts);
  }

  /** Where the request has got to. Our relays start the sequence at their own domain; others may leave it whole. */
  private position(stretches: readonly Stretch[]): number {
    if (!this.vspt) return 0;
    const own = stretches.findIndex((stretch) => this.owns(stretch));
    if (own < 0 || own === 1) return Math.min(1, stretches.length - 1);
    const hasBeenAsked = ({ id }: Neighbour): boolean => this.chain.includes(id);
    const isOurTurn =
      !own ||
      !this.chain.length ||
      this.station.neighbours.serving(stretches[own - 1]!.domain).some(hasBeenAsked);
    return isOurTurn ? own : 1;
  }

  private accounts(demand: Demand): Accounts {
    const draft = this.station.computer.prepare([demand]).members[0] as Draft;
    const { objective = 'cost', segments } = draft.spec;
    if (objective !== 'cost' || segments?.fewest)
      throw unsupported('only a cost can be minimised across PCEs');
    return accountsOf(draft);
  }

  /** The routers of our first domain that the domain before it leads to; without one, all at its edge. */
  private entries(own: Domain, before: Domain | undefined): TopologyNode[] {
    const isBefore = (node: TopologyNode): boolean => {
      if (!before) return !holdsNode(own, node) || (own.area !== undefined && node.areas.length > 1);
      return before.as === own.as ? holdsNode(before, node) : node.as === before.as;
    };
    const leadsIn = (node: TopologyNode): boolean => isBefore(node) && !holdsNode(own, node);
    return this.topology
      .nodes()
      .filter(
        (node) =>
          holdsNode(own, node) &&
          (isBefore(node) ||
            node.incoming.some(({ source }) => leadsIn(source)) ||
            node.outgoing.some(({ target }) => leadsIn(target))),
      );
  }

  private askOnward(
    objects: readonly PcepObject[],
    accounts: Accounts,
    last: Stretch,
    rest: readonly Stretch[],
  ): Promise<PathReply> {
    const { domain } = rest[0]!;
    const route = [...domainHops(last.domain), ...hopsOf(rest)];
    const others = withRoute(objects, route).filter((object) => !is(object, Metric));
    const passed = [
      ...(domain.as === last.domain.as ? others : withoutAreas(others)),
      ...metricsAsking(accounts),
    ];
    const { request, chain } = this;
    return this.station.relay.ask({
      request,
      chain,
      objects: passed,
      domain,
      vspt: true,
      depth: Math.max(rest.length, chain.length - chain.indexOf(this.station.id) - 1),
    });
  }

  private branchesOf(reply: PathReply, accounts: Accounts, { domain, entry }: Stretch): Branch[] {
    const branches = branchesIn(this.topology, reply, accounts, (node) =>
      entry ? node === entry : node.as === domain.as,
    );
    if (branches) return branches;
    throw new ChainError(
      { cause: 'broken', pces: [this.station.id] },
      `the PCE for ${formatDomain(domain)} gave paths without their costs`,
    );
  }

  private whole(branch: Branch | undefined): Answer {
    if (!branch?.hops.length) return [];
    const asked = this.request.metrics.filter(
      ({ type, computed }) => computed && branch.values.has(type as never),
    );
    return [
      Ero({ subobjects: branch.hops }),
      ...asked.map(({ type, bound }) => Metric({ type, bound, value: branch.values.get(type as never) })),
    ];
  }

  /** Another PCE's refusal, which cites the objects as we passed them on. */
  private negative({ objects }: Pick<PathReply, 'objects'>): Answer {
    const refusal = find(objects, NoPath) ?? NoPath();
    if (refusal.nature !== 'no-path') return objects.filter((object) => !is(object, Rp));
    const alike = (a: PcepObject, b: PcepObject): boolean =>
      a.kind === b.kind && (!is(a, Metric) || (a.bound && a.type === (b as Metric).type));
    const cited = this.request.objects.filter(
      (own) => !is(own, Rp) && objects.some((other) => alike(own, other)),
    );
    return [
      { ...refusal, listsConstraints: cited.length > 0 } as PcepObject,
      ...cited.map((object) => ({ ...object, mandatory: false })),
    ];
  }

  /** What stops one of the ways through our domain; if nothing does alone, the bounds on the whole. */
  private blame(demand: Demand | undefined, { bounds }: Accounts): Answer {
    const outcome = demand && this.station.computer.solve([demand])[0]!;
    const cited = outcome?.found
      ? [...bounds.keys()].map((type) => Metric({ type }))
      : (outcome?.objects ?? []);
    return this.negative({ objects: [...cited, ...(cited.length > 1 || outcome?.found ? [] : [Iro()])] });
  }
}
