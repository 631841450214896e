import { PcepError } from 'pcepkit';
import { parsePrefix, type Prefix } from 'pcepkit/access';

/** TCP_MD5SIG_MAXKEYLEN of Linux. */
export const MAX_KEY_LENGTH = 80;

export interface Key {
  readonly prefix: Prefix;
  readonly secret: Uint8Array;
}

export const badOption = (problem: string): PcepError => new PcepError('bad-option', `TCP-MD5: ${problem}`);

/** Longest prefix first. An error gives only the position, since a key may stand where its address should. */
export function keysOf(table: Readonly<Record<string, string | Uint8Array>>): Key[] {
  const entries = typeof table === 'object' && table ? Object.entries(table) : [];
  if (!entries.length) throw badOption('"keys" must give a key for at least one address or prefix');
  const seen = new Set<string>();
  const keys = entries.map(([text, given], index) => {
    const place = `entry ${index + 1} of "keys"`;
    const prefix = parsePrefix(text);
    if (!prefix) throw badOption(`${place} is not for an address, or a prefix with no host bits`);
    const range = `${prefix.octets.join()}/${prefix.length}`;
    if (seen.has(range)) throw badOption(`${place} repeats the prefix of an earlier one`);
    seen.add(range);
    const secret = typeof given === 'string' ? new TextEncoder().encode(given) : given;
    if (!(secret instanceof Uint8Array) || !secret.length || secret.length > MAX_KEY_LENGTH)
      throw badOption(`${place} needs a key of 1 to ${MAX_KEY_LENGTH} octets`);
    return { prefix, secret: Uint8Array.from(secret) };
  });
  return keys.sort((a, b) => b.prefix.length - a.prefix.length);
}

/** Adds a key that nobody knows for all other addresses, so that the kernel drops whatever they send. */
export function closedToOthers(keys: readonly Key[]): Key[] {
  const others = ['0.0.0.0/0', '::/0']
    .map((text) => parsePrefix(text)!)
    .filter(
      ({ octets }) => !keys.some(({ prefix }) => !prefix.length && prefix.octets.length === octets.length),
    );
  return [
    ...keys,
    ...others.map((prefix) => ({ prefix, secret: crypto.getRandomValues(new Uint8Array(32)) })),
  ];
}
