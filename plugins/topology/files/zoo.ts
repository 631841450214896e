// The ways in which the Internet Topology Zoo states the speed of a link.
import { type Entry, type Value, withUnit } from './draft.js';
import { parseBandwidth } from './units.js';

const OC_1 = 51_840_000;

/** The rate in a label such as `10 Gbps`, `OC-192c` or `STM-16`. A bare number could be in any unit. */
export function lineRate({ text = '' }: Value): number | undefined {
  const label = text.trim();
  const [, family, level] = /^(OC|STM)[ -]?(\d{1,4})c?$/i.exec(label) ?? [];
  if (family) return Number(level) * (family.toUpperCase() === 'OC' ? OC_1 : 3 * OC_1);
  return /[a-z]$/i.test(label) ? parseBandwidth(label) : undefined;
}

/** Joins `LinkSpeedUnits` to the number in `LinkSpeed`. */
export function withLinkSpeed(link: Entry): Entry {
  const units = link.fields.find(({ key }) => /^link.?speed.?units$/i.test(key));
  if (!units?.value.text) return link;
  const fields = link.fields
    .filter((one) => one !== units)
    .map((one) =>
      /^link.?speed$/i.test(one.key) ? { ...one, value: withUnit(one.value, units.value.text!) } : one,
    );
  return { at: link.at, fields };
}
