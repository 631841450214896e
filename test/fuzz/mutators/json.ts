// Edits of a JSON value that leave it JSON.
import { mutateList } from './lists.js';

const NUMBERS = [0, -1, 0.5, 1, 8, 255, 256, 65535, 65536, 2 ** 20, 2 ** 31, 2 ** 32, 2 ** 53, 1e39, -1e308];
const TEXTS = [
  '',
  '0',
  '-1',
  'abc',
  'ff',
  'NaN',
  '18446744073709551616',
  '::',
  '1.2.3.4',
  '\ud800',
  'ab'.repeat(40_000),
];
const OTHERS = [null, true, false, [], {}, [null], [[]], [0], { kind: null }, { length: 2 ** 32 }];
const KEYS = ['kind', 'unassigned', 'flags', 'tlvs', 'body', 'constructor', 'toJSON', '__proto__'];

const holdersOf = (value) =>
  value && typeof value === 'object' ? [value, ...Object.values(value).flatMap(holdersOf)] : [];

/** Changes `value` in place. `other` is a value of the same schema, which lends its parts. */
export function mutateJson(value, dice, other) {
  const donors = holdersOf(other);
  for (let count = dice.few(); count; count--) {
    const [holder, donor] = [dice.pick(holdersOf(value)), dice.pick(donors)];
    const stranger = () =>
      structuredClone(dice.pick(dice.pick([NUMBERS, TEXTS, OTHERS, Object.values(donor)])) ?? null);
    if (Array.isArray(holder)) {
      mutateList(holder, dice, () => (dice.chance(0.5) ? structuredClone(donor) : stranger()));
      continue;
    }
    const key =
      dice.pick(dice.chance(0.85) ? Object.keys(holder) : [...KEYS, ...Object.keys(donor)]) ?? 'kind';
    const alike = { number: dice.pick(NUMBERS), boolean: !holder[key] }[typeof holder[key]];
    const replacement = dice.chance(0.2) ? undefined : ((dice.chance(0.5) ? alike : undefined) ?? stranger());
    // Assigning to __proto__ would make no key.
    Object.defineProperty(holder, key, {
      value: replacement,
      enumerable: true,
      configurable: true,
      writable: true,
    });
  }
}
