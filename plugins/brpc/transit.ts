// The searches through our own domains, from each way in to each way on (RFC 5441 §4.2).
import { type Element, find, type PcepObject } from 'pcepkit';
import { type Draft, unsupported } from 'pcepkit/compute';
import { type Domain, domainHops, holdsNode } from 'pcepkit/domain';
import { Rro } from 'pcepkit/paths';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import { type Accounts, accountsOf, bestOf, type Branch, extend } from './branches.js';
import type { Job, Turn } from './job.js';
import { isLoose, withRoute } from './objects.js';
import { hopsOf } from './stretches.js';
import { ownersOf } from './vspt.js';

function neighboursOf({ incoming, outgoing }: TopologyNode): TopologyNode[] {
  return [...incoming.map(({ source }) => source), ...outgoing.map(({ target }) => target)];
}

/** Whether `before` leads straight to this router of `own`; without `before`, whether any other domain does. */
function isEntry(node: TopologyNode, own: Domain, before: Domain | undefined): boolean {
  const isBefore = (other: TopologyNode): boolean => {
    if (before) return holdsNode(before.as === own.as ? before : { as: before.as }, other);
    return (
      !other.pseudonode && (!holdsNode(own, other) || (own.area !== undefined && other.areas.length > 1))
    );
  };
  const routers = neighboursOf(node).flatMap((other) => (other.pseudonode ? neighboursOf(other) : other));
  return isBefore(node) || routers.some((other) => isBefore(other) && !holdsNode(own, other));
}

export class Transit {
  readonly accounts: Accounts;
  private readonly objects: readonly PcepObject[];
  private readonly entries: readonly TopologyNode[];
  private readonly foreign: readonly TopologyNode[];

  constructor(
    private readonly job: Job,
    private readonly turn: Turn,
    objects: readonly PcepObject[],
  ) {
    const { source, station } = job;
    const nodes = station.topology.nodes();
    const gate = this.gate();
    this.entries = source
      ? [source]
      : nodes.filter((node) => holdsNode(gate, node) && isEntry(node, gate, turn.before));
    this.foreign = nodes.filter((node) => !node.pseudonode && !station.holds(node));
    this.objects = withRoute(objects, [
      ...this.wayIn(),
      ...turn.run[0]!.hops,
      ...hopsOf(turn.run.slice(1)),
      ...this.wayOut(),
    ]);

    // A source of another PCE is left unnamed: a router of ours may have the same private address, and an MSD.
    const draft = this.prepare(source?.id ?? '', job.request.endPoints.destination);
    const { objective = 'cost', segments } = draft.spec;
    if (objective !== 'cost' || segments?.fewest)
      throw unsupported('only a cost can be minimised across PCEs');
    if (segments?.srv6) throw unsupported('SRv6 paths are not computed across PCEs');
    this.accounts = accountsOf(draft);
  }

  /** The best branches from our entries that go on along one of `onward`, cheapest first. */
  tree(onward: readonly Branch[]): Branch[] {
    const { accounts, job } = this;
    const from = (entry: TopologyNode): Branch[] =>
      onward.flatMap((branch) =>
        extend(job.station.computer, this.draft(entry, branch), branch, accounts, job.vspt),
      );
    return bestOf(this.entries.flatMap(from), accounts);
  }

  /** The objects that stop one of the ways through our domains. Undefined if that way is open. */
  obstacles([branch]: readonly Branch[]): PcepObject[] | undefined {
    const [entry] = this.entries;
    if (!entry || !branch) return [];
    const { spec, citations } = this.draft(entry, branch);
    const path = this.job.station.computer.finder.path(spec);
    return path.found
      ? undefined
      : citations.flatMap(([name, object]) => (path.constraints.includes(name) ? object : []));
  }

  /** Where the path comes in. An area that follows an AS may be reached through the rest of that AS. */
  private gate(): Domain {
    const { before, run } = this.turn;
    const { as } = run[0]!.domain;
    return before && before.as !== as && this.job.station.owns({ as }) ? { as } : run[0]!.domain;
  }

  /** The AS is loose so that it leaves the current area open, as it does for a path that comes from outside. */
  private wayIn(): Element[] {
    if (this.job.source) return [];
    const { domain, naming } = this.turn.run[0]!;
    const loose = this.gate().area === undefined && isLoose(naming.at(-1)!);
    return [
      ...domainHops({ as: domain.as }, { loose: true }),
      ...domainHops({ area: domain.area }, { loose }),
    ];
  }

  /** The areas of another AS are for its own PCE to know. */
  private wayOut(): Element[] {
    const { run, rest } = this.turn;
    if (!rest[0]) return [];
    const { domain, entry, hops } = rest[0];
    const naming = domainHops(
      domain.as === run.at(-1)!.domain.as ? { area: domain.area } : { as: domain.as },
    );
    return entry ? [hops[0]!, ...naming] : naming;
  }

  private prepare(source: string, destination: string): Draft {
    const { station, session, request } = this.job;
    const demand = {
      session,
      source,
      destination,
      setupType: request.setupType,
      objects: this.objects,
      subject: request,
    };
    return station.computer.prepare([demand]).members[0] as Draft;
  }

  private draft(from: TopologyNode, { entry, hops }: Branch): Draft {
    const { source, station, request } = this.job;
    const draft = this.prepare(from.id, entry.id);
    const { spec } = draft;
    // Areas share their border routers, so the way on may pass some of ours.
    const ahead = hops.flatMap((hop) => ownersOf(station.topology, hop)).filter(({ as }) => as === entry.as);
    spec.exclude = [
      ...(spec.exclude ?? []),
      { nodes: [...this.foreign, ...ahead].filter((node) => node !== entry) },
    ];
    // The last leg lies in the next domain, whose own hops and exclusions we do not apply.
    if (this.turn.rest.length) spec.via = spec.via!.with(-1, { nodes: [entry], over: [] });
    if (!source) {
      // The loose AS has set the context, and the search starts inside it.
      if (this.turn.run[0]!.domain.as !== undefined) spec.via = spec.via!.slice(1);
      spec.holding &&= { ...spec.holding, links: this.heldLinks() };
    }
    // The hops take the address family of the request, not that of the entry's router ID.
    return { ...draft, demand: { ...draft.demand, destination: request.endPoints.destination } };
  }

  /** RFC 5441 §11: the links that the LSP has now, from where it comes in. */
  private heldLinks(): readonly TopologyLink[] {
    const { station, request } = this.job;
    const hops = find(this.objects, Rro)!.subobjects;
    const routers = hops.map((hop) =>
      ownersOf(station.topology, hop).find((node) => this.entries.includes(node)),
    );
    const first = routers.findIndex(Boolean);
    return first < 0
      ? []
      : station.computer.trace(hops.slice(first + 1), request.setupType, routers[first]!, undefined).branches;
  }
}
