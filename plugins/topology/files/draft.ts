// What each reader makes of its format. Every `at` is an offset in the text, for messages.
import { PcepError } from 'pcepkit';

/** The kinds of file that are read. `json` and `yaml` cover the native format and NetworkX node-link data. */
export type TopologyFormat =
  'json' | 'yaml' | 'graphml' | 'gml' | 'sndlib' | 'sndlib-xml' | 'rocketfuel' | 'repetita';

/**
 * Text, a list, a record or, with none of the three, null. Numbers stay text until their key is known:
 * `1.10` may be an AS number and `49.0010` an area.
 */
export interface Value {
  readonly at: number;
  readonly text?: string;
  readonly items?: readonly Value[];
  readonly fields?: readonly Field[];
}

export interface Field {
  readonly at: number;
  readonly key: string;
  readonly value: Value;
}

/** A node or a link, in the file's own words. */
export interface Entry {
  readonly at: number;
  readonly fields: readonly Field[];
}

export interface Draft {
  readonly format: TopologyFormat;
  readonly directed: boolean;
  readonly nodes: readonly Entry[];
  readonly links: readonly Entry[];
  /** Links name their ends by position in `nodes`. */
  readonly indexed?: boolean;
  /** Keys and sections outside the nodes and links that were passed over. */
  readonly ignored?: readonly string[];
  readonly assumptions?: readonly string[];
}

/** No topology nests deeper, and the limit keeps recursive readers within the stack. */
export const MAX_DEPTH = 64;

/** How many characters YAML aliases or GraphML defaults may stand for, so that a small file stays small. */
export const MAX_EXPANSION = 2 ** 25;

/** The size of a file is no bound on memory: a link takes six characters to write, and a kilobyte to load. */
const MAX_ELEMENTS = 1_000_000;

export function limitElements(amount: number): void {
  if (amount > MAX_ELEMENTS) throw mistake(undefined, `the file has more than ${MAX_ELEMENTS} entries`);
}

export function limitDepth(at: number, depth: number): void {
  if (depth > MAX_DEPTH) throw mistake(at, `values are nested more than ${MAX_DEPTH} deep`);
}

/** `readTopology` turns the offset into a line and a column. */
export function mistake(at: number | undefined, reason: string): PcepError {
  return new PcepError('bad-topology', reason, { offset: at });
}

export const isNull = ({ text, items, fields }: Value): boolean => (text ?? items ?? fields) === undefined;

export const field = (key: string, value: Value): Field => ({ at: value.at, key, value });

/** An entry for formats that have columns instead of keys. */
export function entry(at: number, values: Record<string, Value | undefined>): Entry {
  return { at, fields: Object.entries(values).flatMap(([key, value]) => (value ? field(key, value) : [])) };
}

export const withUnit = ({ at, text }: Value, unit: string): Value => ({ at, text: `${text} ${unit}` });
