import { quote, toHex } from 'pcepkit';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !(value instanceof Uint8Array);
const plain = (value: unknown): unknown => (value instanceof Uint8Array ? `0x${toHex(value)}` : value);

/** The first place where two values differ, in words. An absent property equals an undefined one. */
export function difference(before: unknown, after: unknown, path = ''): string | undefined {
  if (!isRecord(before) || !isRecord(after) || Array.isArray(before) !== Array.isArray(after)) {
    const same = typeof before === typeof after && Object.is(plain(before), plain(after));
    return same ? undefined : `${path} was ${quote(plain(before))} and came back as ${quote(plain(after))}`;
  }
  // A path starts again at each element, whose place in the message is of no interest.
  const here = typeof before['kind'] === 'string' ? before['kind'] : path;
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const found = difference(
      before[key],
      after[key],
      Array.isArray(before) ? `${here}[${key}]` : `${here}.${key}`,
    );
    if (found) return found;
  }
  return undefined;
}
