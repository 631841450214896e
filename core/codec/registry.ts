import { OPAQUE_BODY } from '#wasm/scanner';
import { defineError, type ErrorDefinition, type ErrorNumbers, PcepError } from '../errors.js';
import { printable, quote } from '../text.js';
import { type CodePoint, type Declared, type FlagDefinition, OpaqueBody, UNKNOWN } from './definitions.js';
import type { Category, ChildrenField } from './field-types.js';
import { freeBits } from './layout.js';
import type { Names, Sighting } from './names.js';

/** Numbers that replace the declared ones, by the name of an element, a flag or an error. */
export type CodePoints = Readonly<Record<string, CodePoint>>;

/** What one plugin contributes to a registry. */
export interface Contribution {
  readonly name: string;
  readonly declarations: readonly (Declared<unknown> | FlagDefinition | ErrorDefinition)[];
  readonly names?: Names;
}

export interface AddedFlag {
  readonly kind: string;
  readonly mask: number;
  readonly owner: number;
}

/** A definition as one registry resolved it. */
export interface Entry {
  /** What the scanner calls it. */
  readonly id: number;
  readonly definition: Declared<unknown>;
  /** Index of the plugin that declared it. */
  readonly owner: number;
  /** The code point as it stands in the header. */
  readonly code: number;
  /** Other plugins' flags, by field. */
  readonly flags: Map<string, AddedFlag[]>;
  children?: Space;
}

/** The elements that may stand in one place. */
export interface Space {
  readonly id: number;
  readonly of: Category;
  readonly members: Map<number, Entry>;
  /** Keeps whatever no member matches. */
  readonly unknown: Entry;
}

const isPair = (point: CodePoint, first: number, second: number): point is readonly [number, number] =>
  Array.isArray(point) && point.length === 2 && fits(point[0], first) && fits(point[1], second);
const fits = (point: unknown, bits: number): point is number =>
  Number.isInteger(point) && (point as number) >= 0 && (point as number) < 2 ** bits;

export function childrenField({ layout }: Declared<unknown>): ChildrenField | undefined {
  return layout.tail?.field.form === 'children' ? (layout.tail.field as ChildrenField) : undefined;
}

/** Every declaration of a set of plugins, with code points resolved and clashes refused. */
export class Registry {
  /** Indexed by id. Id 0 is the scanner's word for "unknown". */
  readonly entries: Entry[] = [];
  readonly byKind = new Map<string, Entry>();
  readonly spaces: Space[] = [];
  readonly messages: Space;
  readonly objects: Space;
  readonly owners: readonly string[];
  private readonly names: readonly Names[];
  private readonly errors = new Map<number, ErrorDefinition>();
  private readonly errorNumbers = new Map<string, ErrorNumbers>();
  private readonly declaredBy = new Map<string, string>();

  constructor(
    contributions: readonly Contribution[],
    private readonly codePoints: CodePoints,
  ) {
    this.owners = contributions.map(({ name }) => name);
    this.names = contributions.flatMap(({ names }) => names ?? []);
    this.entries.length = OPAQUE_BODY;
    for (const definition of [OpaqueBody, ...Object.values(UNKNOWN)]) {
      this.declaredBy.set(definition.kind, this.owners[0]!);
      this.addEntry(definition, 0, -1);
    }
    this.messages = this.addSpace('message');
    this.objects = this.addSpace('object');

    const flags: [FlagDefinition, number][] = [];
    contributions.forEach(({ name, declarations }, owner) => {
      for (const declaration of declarations) {
        const earlier = this.declaredBy.get(declaration.kind);
        if (earlier) {
          const parties = `plugins ${quote(earlier)} and ${quote(name)}`;
          throw new PcepError('clash', `${parties} both declare the name ${quote(declaration.kind)}`);
        }
        this.declaredBy.set(declaration.kind, name);
        if (declaration.category === 'flag') flags.push([declaration, owner]);
        else if (declaration.category === 'error') this.addError(declaration);
        else this.addEntry(declaration, owner, this.codeOf(declaration));
      }
    });
    for (const kind of Object.keys(codePoints)) {
      if (!this.declaredBy.has(kind)) {
        throw new PcepError(
          'bad-option',
          `a code point is given for ${quote(kind)}, which no plugin declares`,
        );
      }
    }
    this.fillSpaces();
    for (const [flag, owner] of flags) this.addFlag(flag, owner);
  }

  /** What may stand in a space without a code point: among objects, the body of an unknown message. */
  extrasOf(space: Space): Entry[] {
    return space === this.objects ? [this.byKind.get('opaque-body')!] : [];
  }

  /** The numbers that stand for `error` here. */
  numbersOf(error: ErrorDefinition): ErrorNumbers {
    return this.errorNumbers.get(error.kind) ?? { type: error.type, value: error.value };
  }

  /** The declared error. One that a plugin merely names keeps the code of any other undeclared error. */
  errorFor({ type, value }: ErrorNumbers): ErrorDefinition | undefined {
    const declared = this.errors.get((type << 8) | value);
    const text = declared ? undefined : this.firstName((names) => names.error?.({ type, value }));
    return text ? defineError('peer-error', { type, value, text }) : declared;
  }

  /** What a plugin has to say about the numbers in an element that its declaration leaves without a name. */
  wordsFor(sighting: Sighting): string | undefined {
    return this.firstName((names) => names.element?.(sighting));
  }

  private firstName(ask: (names: Names) => string | undefined): string | undefined {
    for (const names of this.names) {
      const name = ask(names);
      if (name) return printable(name);
    }
    return undefined;
  }

  private pointOf(kind: string, declared: CodePoint): CodePoint {
    return Object.hasOwn(this.codePoints, kind) ? this.codePoints[kind]! : declared;
  }

  private badPoint(kind: string, point: CodePoint, expected: string): never {
    throw new PcepError('bad-declaration', `${this.party(kind)} needs ${expected}, not ${quote(point)}`);
  }

  private party(kind: string): string {
    return `${quote(kind)} of plugin ${quote(this.declaredBy.get(kind))}`;
  }

  private clash(first: string, second: string, what: string): never {
    throw new PcepError('clash', `${this.party(first)} and ${this.party(second)} both use ${what}`);
  }

  private codeOf({ kind, category, codePoint, layout }: Declared<unknown>): number {
    const point = this.pointOf(kind, codePoint);
    if (category === 'object') {
      return isPair(point, 8, 4)
        ? (point[0] << 4) | point[1]
        : this.badPoint(kind, point, 'an 8-bit class and a 4-bit type');
    }
    const { bits } = layout.runs
      .flatMap((run) => run.parts)
      .find((part) => part.field.form === 'code')!.field;
    return fits(point, bits) ? point : this.badPoint(kind, point, `a ${bits}-bit type`);
  }

  private addEntry(definition: Declared<unknown>, owner: number, code: number): void {
    const entry = { id: this.entries.length, definition, owner, code, flags: new Map() };
    this.entries.push(entry);
    this.byKind.set(definition.kind, entry);
  }

  private addSpace(of: Category): Space {
    const space = {
      id: this.spaces.length,
      of,
      members: new Map(),
      unknown: this.byKind.get(UNKNOWN[of].kind)!,
    };
    this.spaces.push(space);
    return space;
  }

  private addError(error: ErrorDefinition): void {
    const point = this.pointOf(error.kind, [error.type, error.value]);
    if (!isPair(point, 8, 8)) this.badPoint(error.kind, point, 'an 8-bit type and an 8-bit value');
    const [type, value] = point;
    const earlier = this.errors.get((type << 8) | value);
    if (earlier) this.clash(earlier.kind, error.kind, `error ${type}/${value}`);
    this.errors.set((type << 8) | value, error);
    this.errorNumbers.set(error.kind, { type, value });
  }

  private join(space: Space | undefined, entry: Entry | undefined, place: string): void {
    if (!space || !entry) return;
    if (entry.definition.category !== space.of) {
      throw new PcepError(
        'bad-declaration',
        `${this.party(entry.definition.kind)} is no ${space.of}, so it cannot be${place}`,
      );
    }
    const earlier = space.members.get(entry.code);
    if (earlier && earlier !== entry) {
      const code = space.of === 'object' ? `${entry.code >> 4}/${entry.code & 15}` : entry.code;
      this.clash(earlier.definition.kind, entry.definition.kind, `${space.of} type ${code}${place}`);
    }
    space.members.set(entry.code, entry);
  }

  /** A parent that is not loaded is passed over, so that a TLV can name optional places. */
  private fillSpaces(): void {
    const entries = [...this.byKind.values()];
    for (const entry of entries) {
      const list = childrenField(entry.definition);
      if (list && !list.like) entry.children = list.of === 'object' ? this.objects : this.addSpace(list.of);
    }
    const spaceOf = (entry: Entry): Space => {
      const like = this.byKind.get(childrenField(entry.definition)!.like!);
      if (!entry.children && like?.children === undefined && !(like && childrenField(like.definition))) {
        const needed = quote(childrenField(entry.definition)!.like);
        throw new PcepError(
          'missing-plugin',
          `${this.party(entry.definition.kind)} needs the children of ${needed}`,
        );
      }
      return (entry.children ??= spaceOf(like!));
    };
    for (const entry of entries) {
      const { kind } = entry.definition;
      const list = childrenField(entry.definition);
      if (list && spaceOf(entry).of !== list.of) {
        throw new PcepError(
          'bad-declaration',
          `${this.party(kind)} is like ${quote(list.like)}, which holds no ${list.of}`,
        );
      }
      for (const child of list?.accepts ?? [])
        this.join(entry.children, this.byKind.get(child.kind), ` in ${quote(kind)}`);
    }
    const objectsWithTlvs = entries
      .filter((entry) => entry.definition.category === 'object' && entry.children?.of === 'tlv')
      .map((entry) => entry.definition.kind);
    for (const entry of entries.filter(({ code }) => code >= 0)) {
      const { category, parents } = entry.definition;
      if (category === 'message') this.join(this.messages, entry, '');
      if (category === 'object') this.join(this.objects, entry, '');
      for (const parent of parents === 'any' ? objectsWithTlvs : parents) {
        this.join(this.byKind.get(parent)?.children, entry, ` in ${quote(parent)}`);
      }
    }
  }

  private addFlag({ kind, parents, field: name, mask: declared }: FlagDefinition, owner: number): void {
    const mask = this.pointOf(kind, declared);
    if (!fits(mask, 32) || !mask || mask & (mask - 1)) this.badPoint(kind, mask, 'a mask of one bit');
    for (const parent of parents) {
      const entry = this.byKind.get(parent);
      if (!entry) continue;
      const { layout } = entry.definition;
      const field = layout.fields.find((candidate) => candidate.name === name)?.field;
      if (field?.form !== 'flags' || mask >= 2 ** field.bits) {
        this.badPoint(kind, mask, `a bit of a flags field ${quote(name)} in ${quote(parent)}`);
      }
      const added = entry.flags.get(name) ?? [];
      const holder =
        mask & freeBits(layout, name, field) ? added.find((flag) => flag.mask === mask)?.kind : parent;
      if (holder) this.clash(holder, kind, `flag 0x${mask.toString(16)} in ${quote(parent)}`);
      entry.flags.set(name, [...added, { kind, mask, owner }]);
    }
  }
}
