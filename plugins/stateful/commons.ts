// A million LSPs have only thousands of different hops and attributes. One copy of each takes half the memory, and
// spares the garbage collector about as much time as the comparing takes.
import type { Element } from 'pcepkit';

/** In a smaller database the comparing costs more than it saves. */
const FEWEST_LSPS = 50_000;
/** Beyond this many elements, all are forgotten. Those that LSPs have stay shared. */
const MOST = 65_536;
const NONE: readonly never[] = Object.freeze([]);

type Flat = Element & Readonly<Record<string, unknown>>;

const isEmpty = (value: unknown): boolean => Array.isArray(value) && !value.length;

/** Whatever has children, or a part that is an object, counts as different. */
function areAlike(known: Flat, other: Flat): boolean {
  let count = 0;
  for (const key in other) {
    const mine = known[key];
    const theirs = other[key];
    if (mine !== theirs && !(isEmpty(mine) && isEmpty(theirs))) return false;
    count++;
  }
  return Object.keys(known).length === count;
}

export class Commons {
  /** The last hop with each label or address, and the last other element of each kind. */
  private readonly last = new Map<unknown, Flat>();

  constructor(private readonly database: { readonly size: number }) {}

  /** The same elements, of which each may be one that another LSP has. `elements` is left as it is. */
  share<T extends Element>(elements: readonly T[]): readonly T[] {
    if (!elements.length) return NONE;
    return this.database.size < FEWEST_LSPS
      ? elements
      : elements.map((element) => this.one(element as Flat & T));
  }

  private one<T extends Flat>(element: T): T {
    const key = element.label ?? element.address ?? element.kind;
    const known = this.last.get(key);
    if (known && areAlike(known, element)) return known as T;
    if (this.last.size >= MOST) this.last.clear();
    this.last.set(key, element);
    return element;
  }
}
