import * as wasm from '#wasm/scanner';
import { type ErrorDefinition, type LocalErrorCode, PcepError, restate } from '../errors.js';
import type { Message } from './definitions.js';
import type { Category } from './field-types.js';
import type { Entry, Registry } from './registry.js';
import { END, ID, type Scanner, START, STRIDE } from './scanner.js';

/**
 * How much a fault takes with it. `element`: one TLV or subobject, which is kept as an unknown one.
 * `message`: the next message can still be found. `stream`: nothing after it can be trusted.
 */
export type Damage = 'element' | 'message' | 'stream';

/** Malformed input. `offset` counts from the start of the input and `path` names the element. */
export class DecodeError extends PcepError {
  override name = 'DecodeError';
  declare readonly offset: number;
  /** Whatever could be read of the message. */
  partial: Message | undefined;
  /** Further faults in the same message. */
  others: readonly DecodeError[] = [];

  /** @internal */
  constructor(
    [code, detail]: [LocalErrorCode | ErrorDefinition, string],
    readonly damage: Damage,
    offset: number,
    path?: string,
    /** Index of the faulty object in the message. */
    readonly objectIndex?: number,
    /** The error that the faulty element, or the nearest one around it, declares as `malformed`. */
    readonly answer?: ErrorDefinition,
  ) {
    super(code, detail, { offset, path });
  }
}

interface Step {
  readonly entry: Entry;
  readonly index: number;
  readonly start: number;
  readonly end: number;
}

const NOUNS: Readonly<Record<Category, string>> = {
  message: 'message',
  object: 'object',
  tlv: 'TLV',
  subobject: 'subobject',
  body: 'vendor body',
};

/** Puts the scanner's faults into words. `base` is the offset of the scanner's input in the whole input. */
export class FaultReader {
  constructor(
    private readonly registry: Registry,
    private readonly scanner: Scanner,
  ) {}

  /** The recorded elements that contain `offset`, outermost first, from the message at record `first`. */
  private stepsTo(first: number, offset: number): Step[] {
    const { records } = this.scanner;
    const steps: Step[] = [];
    let siblings = 0;
    let skipUntil = 0;
    for (let record = first; records[record + START]! <= offset; record += STRIDE) {
      const [start, end] = [records[record + START]!, records[record + END]!];
      if (start < skipUntil) continue;
      if (end <= offset) {
        siblings++;
        skipUntil = end;
        continue;
      }
      const space = steps.at(-1)?.entry.children ?? this.registry.messages;
      const entry = this.registry.entries[records[record + ID]! & ~wasm.WRONG_SIZE] ?? space.unknown;
      steps.push({ entry, index: siblings, start, end });
      siblings = 0;
    }
    return steps;
  }

  private at(
    steps: Step[],
    what: [LocalErrorCode | ErrorDefinition, string],
    damage: Damage,
    offset: number,
  ): DecodeError {
    const path = steps
      .map(({ entry, index }, depth) => entry.definition.kind + (depth ? `[${index}]` : ''))
      .join('/');
    const declared = typeof what[0] === 'string' ? undefined : what[0];
    const answer =
      declared ?? steps.findLast(({ entry }) => entry.definition.malformed)?.entry.definition.malformed;
    return new DecodeError(what, damage, offset, path, steps[1]?.index, answer);
  }

  /** An element whose size broke its rule, or whose reader threw. */
  element(first: number, record: number, thrown: unknown, base: number): DecodeError {
    const steps = this.stepsTo(first, this.scanner.records[record + START]!);
    const { entry, start, end } = steps.at(-1)!;
    const { category, layout } = entry.definition;
    const header = category === 'tlv' ? 4 : 0;
    const [length, min] = [end - start - header, layout.min - header];
    let rule = layout.tail ? `at least ${min}` : `${min}`;
    if (layout.step > 1)
      rule = min ? `${min} plus a multiple of ${layout.step}` : `a multiple of ${layout.step}`;
    if (layout.tail && length + header > layout.max) rule = `at most ${layout.max - header}`;
    if (layout.counted && length >= min) rule = 'enough for the items that it counts';
    const size = `the ${NOUNS[category]} has length ${length}, which must be ${rule}`;
    const damage = category === 'object' && !entry.definition.malformed ? 'message' : 'element';
    return this.at(
      steps,
      thrown === undefined ? ['wrong-size', size] : restate(thrown),
      damage,
      base + start,
    );
  }

  /** An element that could not be delimited, in the message at record `first`. */
  framing(first: number, base: number): DecodeError {
    const { fault, faultOffset: at, view } = this.scanner;
    // A missing vendor body would start at its parent's very end, so look at the octet before the fault.
    const around = this.stepsTo(first, at - 1);
    const holdsFault = ({ entry, start, end }: Step): boolean =>
      end > at || (entry.children?.of === 'body' && start + entry.definition.layout.fixed === at);
    const steps = around.slice(0, around.findLastIndex(holdsFault) + 1);
    const { entry, end } = steps.at(-1)!;
    const { of } = entry.children!;
    const length = of === 'subobject' ? view.getUint8(at + 1) : view.getUint16(at + 2);
    const left = end - at - (of === 'tlv' && fault === wasm.FAULT_OVERRUN ? 4 : 0);
    const what: Record<number, [LocalErrorCode, string]> = {
      [wasm.FAULT_HEADER_CUT]: [
        'overrun',
        `${left} octets are left, too few for the header of the next ${NOUNS[of]}`,
      ],
      [wasm.FAULT_OVERRUN]: [
        'overrun',
        `the next ${NOUNS[of]} has length ${length}, but ${left} octets are left`,
      ],
      [wasm.FAULT_LENGTH]: ['bad-length', `${NOUNS[of]} length ${length} is not a multiple of 4 from 4 up`],
      [wasm.FAULT_NESTING]: ['too-deep', `elements are nested more than ${wasm.MAX_DEPTH} deep`],
    };
    return this.at(steps, what[fault]!, 'message', base + at);
  }

  /** A common header that is wrong (RFC 5440 §6.1). */
  header(base: number): DecodeError {
    const { fault, faultOffset: at, view } = this.scanner;
    const what: [LocalErrorCode, string] =
      fault === wasm.FAULT_VERSION
        ? ['bad-version', `the message has PCEP version ${view.getUint8(at) >> 5}, not 1`]
        : ['bad-length', `message length ${view.getUint16(at + 2)} is not a multiple of 4 from 4 up`];
    return new DecodeError(what, 'stream', base + at);
  }
}
