import { PcepError, quote } from 'pcepkit';
import { ELEMENTS } from './elements.js';
import { ERRORS } from './errors.js';
import { FLAGS } from './flags.js';
import { VALUES } from './values.js';

/** Names by number, by pair (`19/4`), or by range (`29-31`). */
export type Table = Readonly<Record<string, string>>;

/** IANA's identifier for one of the "Path Computation Element Protocol (PCEP) Numbers" registries. */
export type Registry = keyof typeof ELEMENTS | keyof typeof ERRORS | keyof typeof VALUES | keyof typeof FLAGS;

/** As of 2026-08-06. A registry in which nothing is assigned is left out. */
export const REGISTRIES: Readonly<Record<Registry, Table>> = { ...ELEMENTS, ...ERRORS, ...VALUES, ...FLAGS };

/** The first and last number of a key. */
export function rangeOf(key: string): [first: number, last: number] {
  const [first, last = first] = key.split('-').map(Number);
  return [first!, last!];
}

function lookUp(table: Table, number: number): string | undefined {
  const holds = (key: string): boolean =>
    key.includes('-') && rangeOf(key)[0] <= number && number <= rangeOf(key)[1];
  return table[number] ?? table[Object.keys(table).find(holds) ?? ''];
}

/**
 * The registered name of a number, or of a flag by its bit number. `second` is an Object-Type, an Error-value
 * or a Notification-value; if it has no name, that of `number` is given alone.
 */
export function ianaName(registry: Registry, number: number, second?: number): string | undefined {
  if (!Object.hasOwn(REGISTRIES, registry))
    throw new PcepError('bad-value', `there is no registry ${quote(registry)}`);
  const table = REGISTRIES[registry];
  const [general, particular] = [lookUp(table, number), table[`${number}/${second}`]];
  if (!particular || particular.toLowerCase() === general!.toLowerCase()) return general;
  return `${general}: ${particular}`;
}
