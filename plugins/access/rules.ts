import { checkKeys, PcepError, quote, type Session } from 'pcepkit';
import { parsePrefix, type Prefix } from './prefix.js';

const RIGHTS = ['request-paths', 'report-lsps', 'write-topology'] as const;

/** Something that a PCE lets a peer do. */
export type Right = (typeof RIGHTS)[number];

/** Gives rights to the peers that meet all of its conditions; with none, to every peer. */
export interface Rule {
  /** A prefix or an address. */
  readonly from?: string;
  /** A DNS name in the peer's certificate, in full. */
  readonly name?: string;
  /** The SHA-256 fingerprint of the peer's certificate, in hex with or without colons. */
  readonly fingerprint?: string;
  readonly may: readonly Right[];
}

type Condition = (session: Session) => boolean;

const badOption = (place: string, problem: string): PcepError =>
  new PcepError('bad-option', `access: ${place} ${problem}`);

export function listAt<T>(list: readonly T[], place: string): readonly T[] {
  if (!Array.isArray(list)) throw badOption(place, `must be a list, not ${quote(list)}`);
  return list;
}

export function prefixAt(text: string, place: string): Prefix {
  const prefix = parsePrefix(text);
  if (!prefix)
    throw badOption(place, `must be an address, or a prefix with no host bits, not ${quote(text)}`);
  return prefix;
}

const digitsOf = (fingerprint: string): string => fingerprint.replaceAll(':', '').toLowerCase();

const CONDITIONS = {
  from(text, place) {
    const prefix = prefixAt(text, place);
    return ({ address }) => prefix.contains(address);
  },
  name(text) {
    const name = text.toLowerCase();
    return ({ tls }) => !!tls?.certificate.names.includes(name);
  },
  fingerprint(text, place) {
    const digits = digitsOf(text);
    if (!/^[0-9a-f]{64}$/.test(digits)) throw badOption(place, 'is not a SHA-256 hash in hex');
    return ({ tls }) => !!tls && digitsOf(tls.certificate.fingerprint) === digits;
  },
} satisfies Record<string, (text: string, place: string) => Condition>;

function compile(rule: Rule, place: string): { conditions: Condition[]; may: ReadonlySet<Right> } {
  checkKeys<object, string>(`access: ${place}`, rule, ['may', ...Object.keys(CONDITIONS)]);
  for (const right of listAt(rule?.may, `${place}.may`)) {
    if (!RIGHTS.includes(right))
      throw badOption(`${place}.may`, `takes ${RIGHTS.join(', ')}, not ${quote(right)}`);
  }
  // A condition that is there but undefined, say from an unset variable, must not match everyone.
  const given = Object.entries(CONDITIONS).filter(([name]) => name in rule);
  const conditions = given.map(([name, condition]) => {
    const text: unknown = Reflect.get(rule, name);
    if (typeof text !== 'string' || !text)
      throw badOption(`${place}.${name}`, `must be text, not ${quote(text)}`);
    return condition(text, `${place}.${name}`);
  });
  return { conditions, may: new Set(rule.may) };
}

/** The first rule that a peer meets decides. One that meets none may do nothing. */
export function compileRules(rules: readonly Rule[]): (session: Session) => ReadonlySet<Right> {
  const compiled = listAt(rules, 'rights').map((rule, i) => compile(rule, `rights[${i}]`));
  return (session) =>
    compiled.find(({ conditions }) => conditions.every((met) => met(session)))?.may ?? new Set();
}
