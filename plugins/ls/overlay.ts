// Learned attributes lie over those that a file or the application gave, which show again when they go.

/** Lists to which every source adds. Any other attribute comes from one source. */
const ADDITIVE: readonly string[] = ['addresses', 'prefixes', 'areas', 'sourceAddresses', 'targetAddresses'];

type Values = Record<string, unknown>;

const same = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === 'object' && JSON.stringify(a) === JSON.stringify(b));

const listOf = (value: unknown): readonly unknown[] => (value as unknown[] | undefined) ?? [];
const union = (...lists: unknown[]): unknown[] => [...new Set(lists.flatMap(listOf))];

/** One set of attributes from several, the most trusted first. */
export function merged<A extends object>(ranked: readonly A[]): A {
  if (ranked.length === 1) return ranked[0]!;
  const result: Values = {};
  for (const key of new Set(ranked.flatMap((attributes) => Object.keys(attributes)))) {
    const values = ranked.map((attributes) => (attributes as Values)[key]);
    result[key] = ADDITIVE.includes(key) ? union(...values) : values.find((value) => value !== undefined);
  }
  return result as A;
}

/** What was learned about one node or link, and what that hides. */
export class Overlay<A extends object> {
  private learned: Values = {};
  private readonly hidden: Values = {};

  /** The value that `key` would have with nothing learned. A change since we wrote it is the application's. */
  own<K extends keyof A & string>(current: A, key: K): A[K] {
    const [now, learned, hidden] = [current[key], this.learned[key], this.hidden[key]];
    if (learned === undefined) return now;
    if (!ADDITIVE.includes(key)) return (same(now, learned) ? hidden : now) as A[K];
    const [ours, theirs] = [new Set(listOf(learned)), new Set(listOf(hidden))];
    return listOf(now).filter((item) => theirs.has(item) || !ours.has(item)) as A[K];
  }

  /** The changes that make an element show `learned`. What the routers say as before is not written again. */
  changes(current: A, learned: A): A {
    const changes: Values = {};
    for (const key of Object.keys({ ...this.learned, ...learned }) as (keyof A & string)[]) {
      if (same(learned[key], this.learned[key])) continue;
      const own = (this.hidden[key] = this.own(current, key));
      changes[key] = ADDITIVE.includes(key) ? union(own, learned[key]) : (learned[key] ?? own);
    }
    this.learned = learned as Values;
    return changes as A;
  }
}
