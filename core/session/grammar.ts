import type { PcepObject } from '../codec/definitions.js';
import { literal, Source } from '../codec/source.js';
import { PcepError } from '../errors.js';
import { quote } from '../text.js';
import type { Group, GroupExtension, Part, Received } from './groups.js';

interface Slot {
  /** Orders objects for sending. */
  readonly rank: number;
  readonly owner: number;
}

type Filler = (objects: readonly PcepObject[]) => Received & Record<string, unknown>;

/** Compiled, so that the values of one group are made in one place, with one shape. */
function compileFiller({ parts }: Group): Filler {
  const source = new Source();
  const all = Object.entries(parts).map(([name, part], i) => ({ name, ...part, local: `part${i}` }));
  source.add(
    'return (objects) => {',
    ...all.map(({ local, count }) => `let ${local}${count === 'many' ? ' = []' : ''};`),
    'for (let i = 0; i < objects.length; i++) { const object = objects[i]; switch (object.kind) {',
    ...all
      .toReversed()
      .flatMap(({ kinds, local, count }) => [
        ...kinds.map((kind) => `case ${literal(kind)}:`),
        count === 'many' ? `${local}.push(object); break;` : `${local} ??= object; break;`,
      ]),
    `} } return { ${all.map(({ name, local }) => `${literal(name)}: ${local}, `).join('')}objects }; };`,
  );
  return source.run();
}

/** A group with the objects that other plugins added to it. */
export class Production {
  readonly slots = new Map<string, Slot>();
  readonly required: readonly (Part & { readonly name: string })[];
  /** Position of each kind among the parts that begin the group. */
  readonly leaders = new Map<string, number>();
  private filler: Filler | undefined;

  constructor(
    readonly group: Group,
    readonly owner: number,
  ) {
    const parts = Object.entries(group.parts);
    parts.forEach(([, { kinds }], rank) => {
      for (const kind of kinds) this.slots.set(kind, { rank, owner });
    });
    (group.startsWith ?? parts.slice(0, 1).map(([name]) => name)).forEach((name, position) => {
      for (const kind of group.parts[name]!.kinds) this.leaders.set(kind, position);
    });
    this.required = parts.map(([name, part]) => ({ name, ...part })).filter(({ count }) => count === 'one');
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
    return (this.filler ??= compileFiller(this.group))(objects);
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
    let last = 0;
    const inOrder = objects.every((object) => last <= (last = rankOf(object)));
    return inOrder ? objects : objects.toSorted((a, b) => rankOf(a) - rankOf(b));
  }
}

/** Whether the object at `at` opens a new group after the one that began at `start`. */
function startsGroup(
  productions: readonly Production[],
  objects: readonly PcepObject[],
  start: number,
  at: number,
): boolean {
  const { kind } = objects[at]!;
  let leads = false;
  for (const { leaders, slots } of productions) {
    const position = leaders.get(kind);
    if (position === undefined) continue;
    leads = true;
    let follows = leaders.has(objects[start]!.kind);
    for (let i = start; follows && i < at; i++) {
      const between = objects[i]!.kind;
      // An object that only another kind of group has shows that the run is one of those.
      const isForeign = !slots.has(between) && productions.some((other) => other.slots.has(between));
      follows = !isForeign && (leaders.get(between) ?? -1) < position;
    }
    if (follows) return false;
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
  const custom = productions[productions.length - 1]!.group.split;
  if (custom && objects.length) return custom(objects);
  let runs: PcepObject[][] | undefined;
  let start = 0;
  for (let at = 1; at < objects.length; at++)
    if (startsGroup(productions, objects, start, at)) (runs ??= []).push(objects.slice(start, (start = at)));
  return runs ? [...runs, objects.slice(start)] : [objects];
}
