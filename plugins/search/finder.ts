import { checkKeys, PcepError, quote, type Steps } from 'pcepkit';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import { alternatives } from './alternatives.js';
import { conflictsOf, type Diversity, type Member, risksOf } from './conflicts.js';
import { Engine, isWorkLimit } from './engine.js';
import { explain } from './explain.js';
import { Graph } from './graph.js';
import { isPlain, plainPath } from './plain.js';
import { honouringDesires, keepingBans, lookUp, type Problem, problemOf, whyUnknown } from './problem.js';
import { pathOf, type Route } from './route.js';
import { igpBranches } from './segments.js';
import { solve } from './solve.js';
import type { Obstacle, Path, PathSpec } from './spec.js';
import { together } from './together.js';
import { type Tree, treeOf, type TreeSpec } from './tree.js';

/** Options of a {@link PathFinder}. */
export interface FinderOptions {
  /** Steps that one call may take, each about one link looked at. Default: 20 million, or 200 for each link if that is more. */
  readonly workLimit?: number;
  /** False searches without landmarks: more slowly, and with the same choice among equal paths every time. Default true. */
  readonly landmarks?: boolean;
}

/** A path of a set that is already there, and that the others must make room for. */
export interface FixedPath {
  readonly from: TopologyNode;
  readonly to: TopologyNode;
  readonly branches: readonly TopologyLink[];
}

/** Several paths that were found. */
export interface Paths {
  readonly found: true;
  readonly paths: readonly Path[];
}

/** Why a set of paths cannot be had. `member` is the position of one that has no path even alone. */
export interface SetObstacle extends Obstacle {
  readonly member?: number;
}

/**
 * Finds paths in a topology, and follows it as it changes. Answers are optimal. A search that passes the work
 * limit throws a {@link PcepError} with the code `work-limit`.
 */
export class PathFinder {
  private readonly graph: Graph;
  private readonly detach: () => void;
  /** The memory of the last snapshot, for the next. */
  private spare: Engine | undefined;
  private closed = false;

  constructor(
    readonly topology: Topology,
    private readonly options: FinderOptions = {},
  ) {
    checkKeys('a path finder', options, ['workLimit', 'landmarks']);
    if (!((options.workLimit ?? 1) > 0))
      throw new PcepError('bad-option', `workLimit must be above 0, not ${quote(options.workLimit)}`);
    this.graph = new Graph(topology, options.landmarks ?? true);
    this.detach = topology.watch((change) => this.graph.follow(change));
  }

  /** How often the network was laid out in WASM memory, which only added and removed elements cause, and its size in octets. */
  get memory(): { readonly layouts: number; readonly size: number } {
    return { layouts: this.graph.layouts, size: this.graph.engine.size + (this.spare?.size ?? 0) };
  }

  /** The best path. */
  path(spec: PathSpec): Path | Obstacle {
    const problem = this.begin().prepare(spec);
    if ('found' in problem) return problem;
    if (isPlain(this.graph, problem)) return plainPath(this.graph, problem) ?? this.begin().explain(problem);
    const route = honouringDesires([problem], ([one]) => solve(this.graph, one!));
    return route ? pathOf(problem, route) : this.begin().explain(problem);
  }

  /** The `count` best loop-free paths, best first, or as many as there are. */
  alternatives(spec: PathSpec, count: number): Paths | Obstacle {
    if (!Number.isInteger(count) || count < 1)
      throw new PcepError('bad-value', `count must be a whole number from 1 up, not ${quote(count)}`);
    const problem = this.begin().prepare(spec);
    if ('found' in problem) return problem;
    const usable = honouringDesires([problem], ([one]) => solve(this.graph, one!) && one);
    if (!usable) return this.begin().explain(problem);
    return {
      found: true,
      paths: alternatives(this.graph, usable, count).map((route) => pathOf(problem, route)),
    };
  }

  /** The paths with the least total cost that are diverse as asked and fit the links' bandwidth together. */
  together(
    specs: readonly (PathSpec | FixedPath)[],
    diversities: readonly Diversity[] = [],
  ): Paths | SetObstacle {
    const stray = diversities
      .flatMap(({ members = [], first = [] }) => [...members, ...first])
      .find((i) => !specs[i]);
    if (stray !== undefined) throw new PcepError('bad-value', `the set has no member ${quote(stray)}`);
    this.begin();
    const members: Member[] = [];
    for (const spec of specs) {
      const problem = 'branches' in spec ? undefined : this.prepare(spec);
      if (problem && 'found' in problem) return { ...problem, member: members.length };
      members.push(problem ? { ends: [problem.from, problem.to], problem } : this.fix(spec as FixedPath));
    }
    const open = members.flatMap(({ problem }) => problem ?? []);
    const attempt = (wanted: readonly Diversity[]): readonly Route[] | undefined =>
      honouringDesires(open, (problems) => {
        const current = members.map((member) => ({
          ...member,
          problem: problems[open.indexOf(member.problem!)],
        }));
        return together(this.graph, current, wanted);
      });

    const routes = attempt(diversities);
    if (!routes)
      return this.begin().explainSet(members, diversities.some((one) => risksOf(one).length) && attempt);
    const pathAt = (route: Route, i: number): Path =>
      pathOf(members[i]!.problem ?? { from: members[i]!.ends[0]!, metric: 'igp' }, route);
    return { found: true, paths: routes.map(pathAt) };
  }

  /** A tree that reaches every leaf that can be reached. The cheapest tree is a heuristic's, and may not be optimal. */
  tree(spec: TreeSpec): Tree {
    const steps = treeOf(this.begin().graph, spec, () => this.begin());
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  }

  /**
   * The same in steps, for `pce.inSlices`. It searches a copy of the network as it is when the search begins, so
   * other searches and changes may come in between, and the tree may have a link that has gone since.
   */
  *treeInSteps(spec: TreeSpec): Steps<Tree> {
    const engine = this.spare ?? new Engine();
    this.spare = undefined;
    try {
      // The marks, heaps and rows of a tree take about as much again as the network.
      yield* engine.reserve(2 * this.begin().graph.engine.addressOf('input'));
      const snapshot = this.begin().graph.snapshot(engine);
      return yield* treeOf(snapshot, spec, () => this.allow(snapshot));
    } finally {
      if (!this.closed) this.spare = engine;
    }
  }

  /** Whether paths that are already there are diverse as asked. */
  areDiverse(paths: readonly FixedPath[], diversity: Diversity): boolean {
    this.begin();
    const members = paths.map((path) => this.fix(path));
    const routes = members.map(({ fixed }) => fixed!);
    return !conflictsOf(
      this.graph,
      members.map(({ ends }) => ({ ends })),
      [diversity],
      routes,
    ).length;
  }

  /** The links over which the node SID of `to` takes a packet from `from`. Undefined if the IGP has no route. */
  branches(from: TopologyNode, to: TopologyNode): TopologyLink[] | undefined {
    const known = lookUp(this.topology, from) && lookUp(this.topology, to);
    return known && igpBranches(this.begin().graph, from, to);
  }

  /** Gives up its WASM memory, and stops following the topology, which would otherwise keep it alive. */
  close(): void {
    this.closed = true;
    this.spare = undefined;
    this.detach();
    this.graph.engine.release();
  }

  private begin(): this {
    if (this.closed) throw new PcepError('closed', 'this path finder is closed');
    this.graph.update();
    this.allow(this.graph);
    return this;
  }

  private allow({ engine, links }: Graph): void {
    engine.allow(this.options.workLimit ?? Math.max(20e6, 200 * links.length));
  }

  private prepare(spec: PathSpec): Problem | Obstacle {
    const from = lookUp(this.topology, spec.from);
    const to = lookUp(this.topology, spec.to);
    if (from && to) return problemOf(this.graph, spec, from, to);
    const unknown = [...(from ? [] : ['from' as const]), ...(to ? [] : ['to' as const])];
    const message = unknown.map((end) => whyUnknown(this.topology, spec[end])).join(', and ');
    return { found: false, cause: 'unknown-node', unknown, constraints: [], message };
  }

  private fix({ from, to, branches }: FixedPath): Member {
    const links = branches.filter((link) => this.topology.has(link));
    return {
      ends: [from, to],
      fixed: { links: [], branches: links, segments: undefined, bottleneck: 0, weight: 0 },
    };
  }

  private explain(problem: Problem): Obstacle {
    return explain(this.graph, problem);
  }

  private explainSet(
    members: readonly Member[],
    attempt: false | ((diversities: []) => unknown),
  ): SetObstacle {
    let diversityIsToBlame = !!attempt;
    try {
      for (const [member, { problem }] of members.entries()) {
        const alone = problem && keepingBans(problem, ({ desired }) => !desired);
        if (alone && !solve(this.graph, alone)) return { ...this.explain(alone), member };
      }
      diversityIsToBlame = !!attempt && !!attempt([]);
    } catch (thrown) {
      if (!isWorkLimit(thrown)) throw thrown;
    }
    const [constraint, message] = diversityIsToBlame
      ? (['diversity', 'each path exists alone, but no set of them is diverse as asked'] as const)
      : (['bandwidth', 'each path exists alone, but the links lack the bandwidth for all of them'] as const);
    return { found: false, cause: 'constraints', unknown: [], constraints: [constraint], message };
  }
}
