import type { PcepObject } from '../codec/definitions.js';
import { PcepError } from '../errors.js';
import { quote } from '../text.js';
import type { Group, GroupExtension, Part, Received } from './groups.js';

interface Slot {
  /** Orders objects for sending. */
  readonly rank: number;
  readonly owner: number;
  readonly name?: string;
  readonly many?: boolean;
}

/** A group with the objects that other plugins added to it. */
export class Production {
  readonly slots = new Map<string, Slot>();
  readonly required: readonly (readonly [string, Part])[];
  /** Position of each kind among the parts that begin the group. */
  readonly leaders = new Map<string, number>();
  private readonly template: Record<string, unknown>;
  private readonly lists: readonly string[];

  constructor(
    readonly group: Group,
    readonly owner: number,
  ) {
    const parts = Object.entries(group.parts);
    parts.forEach(([name, { kinds, count }], rank) => {
      for (const kind of kinds) this.slots.set(kind, { rank, owner, name, many: count === 'many' });
    });
    (group.startsWith ?? parts.slice(0, 1).map(([name]) => name)).forEach((name, position) => {
      for (const kind of group.parts[name]!.kinds) this.leaders.set(kind, position);
    });
    this.required = parts.filter(([, { count }]) => count === 'one');
    this.lists = parts.filter(([, { count }]) => count === 'many').map(([name]) => name);
    this.template = Object.fromEntries([...parts.map(([name]) => [name, undefined]), ['objects', undefined]]);
  }

  extend({ kinds, after, among }: GroupExtension, owner: number): void {
    const names = Object.keys(this.group.parts);
    const anchor = among ?? after;
    if (anchor !== undefined && !names.includes(anchor)) {
      throw new PcepError('bad-declaration', `${quote(this.group.kind)} has no part ${quote(anchor)}`);
    }
    // The fraction keeps additions after one part in the order in which their plugins load.
    const rank = among
      ? names.indexOf(among)
      : (after ? names.indexOf(after) : names.length) + 1 - 1 / (owner + 2);
    for (const kind of kinds) if (!this.slots.has(kind)) this.slots.set(kind, { rank, owner });
  }

  /** Gives each object its part. Mandatory parts may still be undefined. */
  fill(objects: readonly PcepObject[]): Received & Record<string, unknown> {
    const value = { ...this.template, objects } as Received & Record<string, unknown>;
    for (const name of this.lists) value[name] = [];
    for (const object of objects) {
      const slot = this.slots.get(object.kind);
      if (slot?.name === undefined) continue;
      if (slot.many) (value[slot.name] as PcepObject[]).push(object);
      else value[slot.name] ??= object;
    }
    return value;
  }

  /** The objects in the order that the grammar gives them. Unknown ones go last. */
  order(objects: readonly PcepObject[]): readonly PcepObject[] {
    const rankOf = ({ kind }: PcepObject): number => {
      const rank = kind === 'unknown-object' ? Number.MAX_VALUE : this.slots.get(kind)?.rank;
      if (rank !== undefined) return rank;
      throw new PcepError(
        'misplaced',
        `${quote(kind)} has no place in a ${this.group.kind}; extendGroup gives it one`,
      );
    };
    const ranks = objects.map(rankOf);
    return ranks.every((rank, i) => !i || ranks[i - 1]! <= rank)
      ? objects
      : objects.toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}

/** Whether `object` opens a new group after the objects of `current`. */
function startsGroup(
  productions: readonly Production[],
  current: readonly PcepObject[],
  object: PcepObject,
): boolean {
  let leads = false;
  for (const { leaders } of productions) {
    const position = leaders.get(object.kind);
    if (position === undefined) continue;
    leads = true;
    const seen = current.map(({ kind }) => leaders.get(kind) ?? -1);
    if (seen[0]! >= 0 && seen.every((earlier) => earlier < position)) return false;
  }
  return leads;
}

/** The groups of every message, for one set of plugins. */
export class Grammar {
  private readonly byKind = new Map<string, Production>();
  private readonly byMessage = new Map<string, Production[]>();

  constructor(plugins: readonly { name: string; declarations: readonly (Group | GroupExtension)[] }[]) {
    const all = plugins.flatMap(({ declarations }, owner) => declarations.map((item) => ({ item, owner })));
    for (const { item, owner } of all) {
      if (item.category !== 'group') continue;
      const rivals = this.byMessage.get(item.message) ?? [];
      const earlier = this.byKind.get(item.kind) ?? rivals.find(({ group }) => !group.when && !item.when);
      if (earlier) {
        const [first, second] = [earlier.owner, owner].map((index) => quote(plugins[index]!.name));
        const what = earlier.group.kind === item.kind ? quote(item.kind) : `${item.message} without "when"`;
        throw new PcepError('clash', `plugins ${first} and ${second} both declare a group ${what}`);
      }
      const production = new Production(item, owner);
      this.byKind.set(item.kind, production);
      this.byMessage.set(item.message, item.when ? [production, ...rivals] : [...rivals, production]);
    }
    for (const { item, owner } of all) {
      if (item.category !== 'extension') continue;
      this.byKind.get(item.group)?.extend(item, owner);
      for (const production of this.byKind.values()) {
        const { like, parts } = production.group;
        const anchored = (item.among ?? item.after ?? '') in parts;
        if (like?.kind === item.group)
          production.extend(anchored ? item : { ...item, among: undefined, after: undefined }, owner);
      }
    }
  }

  production(group: Group): Production {
    const production = this.byKind.get(group.kind);
    if (production) return production;
    throw new PcepError('missing-plugin', `${quote(group.kind)} is not declared by any loaded plugin`);
  }

  /** The groups that a message may hold; those with a `when` come first. */
  productionsOf(message: string): readonly Production[] {
    return this.byMessage.get(message) ?? [];
  }
}

/** Cuts a message's objects into groups. A message with no objects is one empty group. */
export function splitGroups(
  productions: readonly Production[],
  objects: readonly PcepObject[],
): (readonly PcepObject[])[] {
  const custom = productions.at(-1)!.group.split;
  if (custom && objects.length) return custom(objects);
  const runs: PcepObject[][] = [[]];
  for (const object of objects) {
    const current = runs.at(-1)!;
    if (current.length && startsGroup(productions, current, object)) runs.push([object]);
    else current.push(object);
  }
  return runs;
}
