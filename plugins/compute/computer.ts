import {
  checkKeys,
  type Declared,
  type Element,
  find,
  PcepError,
  type PcepObject,
  quote,
  type Session,
  synchronous,
} from 'pcepkit';
import {
  ATTRIBUTE_KEYS,
  attributeObjects,
  Bandwidth,
  bitsPerSecond,
  ExistingBandwidth,
  type Hop,
  Ipv4EndPoints,
  Ipv6EndPoints,
  Iro,
  Lspa,
  Metric,
  type PathAttributes,
  Rp,
  Rro,
  Svec,
  type SyncVector,
} from 'pcepkit/paths';
import { type FinderOptions, LINK_METRICS, type LinkMetric, type Path, PathFinder } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { Lsp } from 'pcepkit/stateful';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import { readBandwidth, readLspa, readMetric } from './attributes.js';
import { solveBatch } from './batch.js';
import {
  type Batch,
  type Demand,
  type Draft,
  isDraft,
  type Outcome,
  type Relation,
  unsupported,
} from './draft.js';
import { confined, sameLinks } from './incumbents.js';
import { IroReader, type Itinerary } from './itinerary.js';
import { ObjectReaders } from './readers.js';
import { rsvp } from './rsvp.js';
import { type Setup, trace, type Trace } from './setups.js';
import { sr } from './sr.js';

/** Options of {@link compute}. */
export interface ComputeOptions extends FinderOptions {
  /** What is minimised when a request does not say. Default `igp`. */
  readonly metric?: LinkMetric;
}

/** A path that the application wants. Its ends may be anything that {@link Topology.find} knows. */
export interface RouteQuery extends PathAttributes {
  /** The PCC that will use it, which gives the default source and the MSD. */
  readonly session?: Session;
  readonly source?: string;
  readonly destination: string;
  /** Default: SR-MPLS. */
  readonly setupType?: number;
}

/** An SVEC's objects, and the positions of the demands that it ties together. */
export interface Tie extends Pick<SyncVector, 'svec' | 'objects'> {
  readonly members: readonly number[];
}

/** What `pce.use(compute)` gives: turns PCEP objects into a search, and its result into PCEP objects. */
export class Computer {
  readonly finder: PathFinder;
  private readonly readers = new ObjectReaders<Draft>();
  private readonly setReaders = new ObjectReaders<Relation>();
  private readonly iro: IroReader;
  private readonly setups = new Map([
    [RSVP_TE, rsvp],
    [SR_MPLS, sr],
  ]);
  private readonly adjusters: ((batch: Batch) => void)[] = [];
  private readonly locators: ((session: Session) => string | undefined)[] = [
    ({ identity }) => identity,
    ({ address }) => address,
  ];
  private readonly watchers = new Set<(outcome: Outcome, demand: Demand) => void>();

  /** @internal */
  constructor(
    private readonly topology: Topology,
    private readonly options: ComputeOptions,
  ) {
    if (!LINK_METRICS.includes(options.metric ?? 'igp'))
      throw new PcepError(
        'bad-option',
        `metric must be one of ${LINK_METRICS.join(', ')}, not ${quote(options.metric)}`,
      );
    const { workLimit, landmarks } = options;
    this.finder = new PathFinder(topology, { workLimit, landmarks });
    this.iro = new IroReader(topology);
    for (const frame of [Ipv4EndPoints, Ipv6EndPoints, ExistingBandwidth, Lsp])
      this.readers.set(frame, () => {});
    this.setReaders.set(Svec, () => {});
    this.constrain(Rp, ({ bidirectional }) => {
      if (bidirectional) throw unsupported('bidirectional paths are not computed');
    });
    this.constrain(Bandwidth, readBandwidth);
    this.constrain(Lspa, readLspa);
    this.constrain(Metric, readMetric);
    this.constrain(Iro, (iro, draft) => this.iro.read(iro, draft));
    this.constrain(Rro, (rro, draft) => this.credit(rro.subobjects, draft));
  }

  /** The best path, with the hops to give to `initiate` or `update`. */
  route(query: RouteQuery): Outcome {
    checkKeys('a route', query, ['session', 'source', 'destination', 'setupType', ...ATTRIBUTE_KEYS]);
    const { session, source, destination, setupType = SR_MPLS } = query;
    return this.solve([
      { session, source, destination, setupType, objects: attributeObjects(query, true) },
    ])[0]!;
  }

  /** Computes demands as one problem. Throws for a constraint that cannot be honoured, and at the work limit. */
  solve(demands: readonly Demand[], ties: readonly Tie[] = []): Outcome[] {
    const batch = this.prepare(demands, ties);
    const outcomes = solveBatch(this.finder, batch, ({ demand }) => this.setupOf(demand.setupType));
    for (const watcher of this.watchers) outcomes.forEach((outcome, i) => watcher(outcome, demands[i]!));
    return outcomes;
  }

  /** The search that {@link Computer.solve} would run. */
  prepare(demands: readonly Demand[], ties: readonly Tie[] = []): Batch {
    const batch: Batch = {
      members: demands.map((demand) => this.draft(demand)),
      relations: [],
      paths: undefined,
    };
    for (const { svec, objects, members } of ties) {
      const relation = {
        levels: [{ members, link: svec.linkDiverse, node: svec.nodeDiverse, srlg: svec.srlgDiverse }],
      };
      this.setReaders.apply(objects, relation);
      batch.relations.push(relation);
    }
    for (const adjust of this.adjusters) synchronous('adjust', adjust(batch));
    return batch;
  }

  /** Whether a path over `branches` meets the constraints of `demand`, be it the best or not. Diversity is left out. */
  allows(demand: Demand, branches: readonly TopologyLink[]): boolean {
    const { spec } = this.prepare([demand]).members[0] as Draft;
    // By the IGP metric all ECMP branches tie, so none is shed for its cost.
    const plain = { metric: 'igp', objective: 'cost' } as const;
    const path = this.finder.path(confined(this.topology, { ...spec, ...plain }, branches));
    return path.found && sameLinks(path.branches, branches);
  }

  /** The ERO subobjects for a path that was found from a draft of {@link Computer.prepare}. */
  hopsOf(path: Path, draft: Draft): Hop[] {
    return this.setupOf(draft.demand.setupType).hops(path, draft);
  }

  /** The links that an ERO or RRO takes from `from`. */
  trace(
    hops: readonly Element[],
    setupType: number,
    from: TopologyNode,
    to: TopologyNode | undefined,
  ): Trace {
    const setup = this.setups.get(setupType);
    return setup ? trace(this.finder, setup, hops, from, to) : { branches: [], complete: false };
  }

  /** The node of a PCC: by what its Open says, else by the address of its session. */
  nodeOf(session: Session): TopologyNode | undefined {
    for (const locate of this.locators) {
      const key = locate(session);
      const node = key === undefined ? undefined : this.topology.find(key);
      if (node) return node;
    }
    return undefined;
  }

  /** Where a path starts. A PCC that gives no source, or the address of its session, means itself. */
  sourceOf({ source, session }: Pick<Demand, 'source' | 'session'>): TopologyNode | undefined {
    if (source === undefined || source === '0.0.0.0' || source === '::')
      return session && this.nodeOf(session);
    const named = this.topology.findAll(source);
    if (named.length === 1) return named[0];
    const own = session && (named.length || source === session.address) ? this.nodeOf(session) : undefined;
    return source === session?.address || named.includes(own!) ? own : undefined;
  }

  /** Makes objects of this kind count. `read` changes the draft, or throws, for example {@link unsupported}. */
  constrain<Value extends PcepObject>(
    object: Declared<Value>,
    read: (object: Value, draft: Draft) => void,
  ): void {
    this.readers.set(object, read);
  }

  /** The same for an object that follows an SVEC. */
  constrainSet<Value extends PcepObject>(
    object: Declared<Value>,
    read: (object: Value, relation: Relation) => void,
  ): void {
    this.setReaders.set(object, read);
  }

  /** The same for a subobject of the IRO. */
  constrainHop<Value extends Element>(
    hop: Declared<Value>,
    read: (hop: Value, itinerary: Itinerary) => void,
  ): void {
    this.iro.set(hop, read);
  }

  /** Changes every search, for a request, a reroute or the application alike. This is the place for policy. */
  addRule(rule: (spec: Draft['spec'], demand: Demand) => void): void {
    this.adjust(({ members }) => {
      for (const one of members) if (isDraft(one)) synchronous('a rule', rule(one.spec, one.demand));
    });
  }

  /** Sees every batch after its objects are read and before it is searched, for what concerns several paths. */
  adjust(adjuster: (batch: Batch) => void): void {
    this.adjusters.push(adjuster);
  }

  /** Adds a setup type. */
  addSetup(setupType: number, setup: Setup): void {
    this.setups.set(setupType, setup);
  }

  /** Adds a way to find a PCC's router ID, which is tried first. */
  locate(locator: (session: Session) => string | undefined): void {
    this.locators.unshift(locator);
  }

  /** Hears of every outcome. Returns a function that stops it. */
  watch(watcher: (outcome: Outcome, demand: Demand) => void): () => void {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  /** How paths of a setup type are computed, for a new type that does the same. */
  setupOf(setupType: number): Setup {
    const setup = this.setups.get(setupType);
    if (setup) return setup;
    throw unsupported(`paths of setup type ${setupType} are not computed`);
  }

  private draft(demand: Demand): Draft {
    const { source, session, destination, objects, setupType } = demand;
    if (source === undefined && !session)
      throw new PcepError('bad-value', 'a path needs a source or a session');
    const from = this.sourceOf(demand) ?? source ?? session!.address;
    const to = this.topology.find(destination) ?? destination;
    // RFC 5440 §7.11: without an LSPA the priority is 0.
    // The usual parts are there from the start, so that most specs have one shape.
    const spec = {
      from,
      to,
      metric: this.options.metric,
      setupPriority: 0,
      bandwidth: 0,
      excludeAny: 0,
      includeAny: 0,
      includeAll: 0,
      segments: undefined,
      holding: undefined,
    };
    const draft: Draft = { demand, spec, citations: [], finishers: [] };
    this.setupOf(setupType).prepare?.(draft);
    this.readers.apply(objects, draft);
    synchronous('refine', demand.refine?.(draft.spec));
    return draft;
  }

  /** RFC 5440 §7.7: an LSP that is reoptimised may use its own bandwidth again. */
  private credit(hops: readonly Element[], { demand: { objects, setupType }, spec }: Draft): void {
    const bandwidth = bitsPerSecond(find(objects, ExistingBandwidth) ?? find(objects, Bandwidth));
    if (!(bandwidth > 0) || typeof spec.from === 'string' || typeof spec.to === 'string') return;
    const links = this.trace(hops, setupType, spec.from, spec.to).branches;
    const holdPriority = find(objects, Lspa)?.holdPriority ?? 0;
    spec.holding = { links, bandwidth, holdPriority, booked: false, signalled: setupType === RSVP_TE };
  }
}
