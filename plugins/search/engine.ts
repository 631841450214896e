import * as wasm from '#wasm/search';
import { PcepError, type Steps } from 'pcepkit';

type Region =
  | 'links'
  | 'igp'
  | 'firstOut'
  | 'firstIn'
  | 'incoming'
  | 'firstCrossing'
  | 'crossings'
  | 'isLan'
  | 'weights'
  | 'available'
  | 'srgbSize'
  | 'sidReach'
  | 'input'
  | 'output'
  | 'treeLeaves'
  | 'keptLinks'
  | 'legLinks'
  | 'legEnds';

/** assembly/search says what each does. */
interface SearchExports extends Record<Region, WebAssembly.Global> {
  readonly memory: WebAssembly.Memory;
  resize(nodes: number, links: number, crossings: number): void;
  reserveSurveys(): void;
  reserveRoutes(): void;
  forgetRoutes(): void;
  reweigh(metric: number, link: number, weight: number): void;
  allow(steps: number): void;
  workLeft(): number;
  setFilter(
    bandwidth: number,
    priority: number,
    excludeAny: number,
    includeAny: number,
    includeAll: number,
  ): void;
  shortest(source: number, target: number, metric: number): number;
  guided(source: number, target: number, metric: number): number;
  outputWeight(count: number, metric: number): number;
  disjointPair(source: number, target: number, metric: number, nodeDiverse: boolean): number;
  branches(from: number, to: number): number;
  plan(source: number, target: number, legs: number): void;
  track(metric: number, ceiling: number): void;
  measure(): void;
  bounded(): number;
  startTree(root: number, metric: number, boundedMetric: number, ceiling: number): void;
  plantTree(cheapest: boolean): void;
  growTree(steps: number): number;
  segments(pathLength: number, depth: number, byCost: boolean): number;
}

const PAGE = 0x10000;
const PAGES_A_STEP = 64;

const instantiate = (): SearchExports => wasm.instantiate() as unknown as SearchExports;

/** One WASM instance, views of its memory, and the work that the present query has left. */
export class Engine {
  exports = instantiate();
  private wordView = new Uint32Array(0);
  private floatView = new Float64Array(0);
  private limit = 0;

  /** Growing the memory empties the old views, so none may be kept across a call into WASM. */
  get words(): Uint32Array {
    if (!this.wordView.length) this.wordView = new Uint32Array(this.exports.memory.buffer);
    return this.wordView;
  }

  get floats(): Float64Array {
    if (!this.floatView.length) this.floatView = new Float64Array(this.exports.memory.buffer);
    return this.floatView;
  }

  /** In octets. */
  get size(): number {
    return this.exports.memory.buffer.byteLength;
  }

  /** The address of a region, in octets. */
  addressOf(region: Region): number {
    return (this.exports[region].value as number) >>> 0;
  }

  octets(region: Region, offset: number, length: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, this.addressOf(region) + offset, length);
  }

  /** Grows the memory to `size` in steps. The first write to a page is slow, and a large network has many. */
  *reserve(size: number): Steps<void> {
    const { memory } = this.exports;
    while (this.size + PAGES_A_STEP * PAGE < size) {
      const start = PAGE * memory.grow(PAGES_A_STEP);
      new Uint8Array(memory.buffer, start).fill(0);
      yield;
    }
  }

  /** WASM memory cannot shrink, so an empty instance takes this one's place. */
  release(): void {
    this.exports = instantiate();
    this.wordView = new Uint32Array(0);
    this.floatView = new Float64Array(0);
  }

  allow(steps: number): void {
    this.exports.allow((this.limit = steps));
  }

  /** Counts work that is done in TypeScript, or is about to be done. */
  spend(steps: number): void {
    const left = this.exports.workLeft() - steps;
    this.exports.allow(left);
    if (left < 0) this.giveUp();
  }

  /** A search's return value as a count, or undefined for no path. */
  outcome(status: number): number | undefined {
    if (status === wasm.OUT_OF_WORK) this.giveUp();
    return status === wasm.NO_PATH ? undefined : status;
  }

  private giveUp(): never {
    throw new PcepError(
      'work-limit',
      `the search gave up within its limit of ${this.limit} steps; a path may exist`,
    );
  }
}

export const isWorkLimit = (thrown: unknown): boolean =>
  thrown instanceof PcepError && thrown.code === 'work-limit';
