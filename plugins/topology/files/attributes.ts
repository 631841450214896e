import { quote } from 'pcepkit';
import { type Entry, type Field, isNull, mistake } from './draft.js';
import type { Meaning, Vocabulary } from './keys.js';
import { fold, misspelling } from './spelling.js';
import { count, listed, shown } from './wording.js';

/** A key that is present with the value undefined was null in the file. */
export type Stated<T> = { -readonly [K in keyof T]: T[K] };

const UNITS: Record<string, string> = { latency: 'microseconds', capacity: 'bits per second' };

/** Reads the keys of all nodes or all links, and keeps track of those that are not ours. */
export class AttributeReader<T> {
  private readonly known = new Map<string, Meaning | undefined>();
  private readonly ignored = new Set<string>();
  private readonly borrowed = new Map<string, number>();

  constructor(private readonly vocabulary: Vocabulary) {}

  read(entry: Entry): Stated<T> {
    const attributes: Record<string, unknown> = {};
    const origins = new Map<string, Field>();
    for (const field of this.candidates(entry)) {
      const meaning = this.known.get(field.key)!;
      const rival = origins.get(meaning.attribute);
      if (rival && this.rankOf(rival) === meaning.rank) throw repeatedKey(field, rival);
      const value = rival || isNull(field.value) ? undefined : meaning.read(field.value);
      if (rival || (value === undefined && meaning.optional)) {
        this.ignored.add(field.key);
        continue;
      }
      if (value === undefined && !isNull(field.value)) throw this.badValue(entry, field, meaning);
      if (meaning.rank) this.borrowed.set(field.key, (this.borrowed.get(field.key) ?? 0) + 1);
      attributes[meaning.attribute] = value;
      origins.set(meaning.attribute, field);
    }
    return attributes as Stated<T>;
  }

  /** Where an entry gives an attribute. */
  placeOf(entry: Entry, attribute: string): number {
    return entry.fields.find(({ key }) => this.known.get(key)?.attribute === attribute)?.value.at ?? entry.at;
  }

  assumptions(): string[] {
    const { noun } = this.vocabulary;
    const sentences = [...this.borrowed].map(([key, uses]) => {
      const unit = UNITS[fold(key)];
      const how = unit ? `, in ${unit} unless it names a unit` : '';
      return `Read ${quote(key)} as the ${this.known.get(key)!.attribute} of ${count(uses, noun)}${how}.`;
    });
    const ignored = [...this.ignored].filter((key) => !this.borrowed.has(key));
    return [...sentences.sort(), ...(ignored.length ? [`Ignored on ${noun}s: ${listed(ignored)}.`] : [])];
  }

  private meaningOf({ key, at }: Field): Meaning | undefined {
    if (this.known.has(key)) return this.known.get(key);
    const { meanings, spellings, silent } = this.vocabulary;
    const meaning = key.startsWith('_') ? undefined : meanings.get(fold(key));
    if (!meaning && !silent.includes(fold(key))) {
      const reason = misspelling(key, spellings);
      if (reason) throw mistake(at, reason);
      this.ignored.add(key);
    }
    this.known.set(key, meaning);
    return meaning;
  }

  /** The fields that mean something, with our own keys first. */
  private candidates({ fields }: Entry): Field[] {
    const meaningful = fields.filter((field) => {
      const meaning = this.meaningOf(field);
      return meaning && !isBlank(field, meaning);
    });
    return meaningful.sort((a, b) => this.rankOf(a) - this.rankOf(b));
  }

  private rankOf({ key }: Field): number {
    return this.known.get(key)!.rank;
  }

  private badValue(entry: Entry, { key, value }: Field, { expected }: Meaning): Error {
    const { meanings, noun } = this.vocabulary;
    const named = (attribute: string): string | undefined => {
      const gives = (one: Field): boolean => meanings.get(fold(one.key))?.attribute === attribute;
      const text = entry.fields.find(gives)?.value.text;
      return text && quote(text);
    };
    const [id, source, target] = ['id', 'source', 'target'].map(named);
    const link = source && target && `the link from ${source} to ${target}`;
    const owner = link || (id ? `${noun} ${id}` : `a ${noun}`);
    return mistake(value.at, `${quote(key)} of ${owner} must be ${expected}, not ${shown(value)}`);
  }
}

/** Tables and XML leave a cell empty where JSON leaves the key out. */
const isBlank = ({ value }: Field, { attribute, rank }: Meaning): boolean =>
  (rank > 0 || (attribute !== 'name' && attribute !== 'id')) && value.text?.trim() === '';

export function repeatedKey({ at, key }: Field, first: Field): Error {
  const reason = key === first.key ? 'is given twice' : `says the same as ${quote(first.key)}; keep one`;
  return mistake(at, `the key ${quote(key)} ${reason}`);
}
