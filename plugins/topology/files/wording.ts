import { quote } from 'pcepkit';
import type { Value } from './draft.js';

const LONGEST_LIST = 8;

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

export function listed(names: Iterable<string>): string {
  const all = [...new Set(names)].sort();
  const rest = all.length - LONGEST_LIST;
  return all.slice(0, LONGEST_LIST).map(quote).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export function shown({ text, items, fields }: Value): string {
  if (items) return items.every((item) => item.text) ? quote(items.map((item) => item.text)) : 'this list';
  return fields ? 'a record' : quote(text ?? null);
}
