import type { Sighting } from 'pcepkit';
import { FIELDS, type Position } from './places.js';
import { ianaName, rangeOf, REGISTRIES, type Registry, type Table } from './registries.js';

/** An ERO and an RRO take their numbers from RSVP. These are the ones that PCEP's RFCs use. */
const ROUTE: Table = {
  1: 'IPv4 prefix',
  2: 'IPv6 prefix',
  3: 'Label',
  4: 'Unnumbered Interface ID',
  5: '4-byte AS number',
  6: 'OSPF Area ID',
  7: 'IS-IS Area ID',
  32: 'Autonomous system number',
  33: 'Explicit Exclusion Route subobject (EXRS)',
  36: 'SR segment',
  40: 'SRv6 segment',
  64: 'Path Key with 32-bit PCE ID',
  65: 'Path Key with 128-bit PCE ID',
};

/** The registry of each number space but that of routes. */
const SPACES = {
  message: 'pcep-messages',
  object: 'pcep-objects',
  tlv: 'pcep-tlv-type-indicators',
  iro: 'iro-subobject',
  xro: 'xro-subobject',
  'path-key': 'path-key-subobject',
  'setup-type': 'path-setup-type-capability-sub-tlv-type-indicators',
  'auto-bandwidth': 'auto-bandwidth-attributes-sub-tlv',
  'flow-filter': 'flow-specification-tlv-type-indicators',
} as const satisfies Record<string, Registry>;
type Space = keyof typeof SPACES | 'route';

/** The number space inside an element, where that is not the common one of TLVs. */
const INSIDE: Readonly<Record<string, Space>> = {
  'object 7/1': 'route',
  'object 8/1': 'route',
  'object 10/1': 'iro',
  'object 16/1': 'path-key',
  'object 17/1': 'xro',
  'object 29/1': 'route',
  'object 30/1': 'route',
  'object 31/1': 'iro',
  'object 31/2': 'iro',
  'tlv 34': 'setup-type',
  'tlv 37': 'auto-bandwidth',
  'tlv 52': 'flow-filter',
  'route 33': 'xro',
  'iro 33': 'xro',
};

const NOTIFICATION = 'object 12/1';
/** A peer decides how long a list is. */
const MAX_LISTED = 16;

const placeOf = (sighting: Sighting): string =>
  `${spaceOf(sighting)} ${[sighting.codePoint].flat().join('/')}`;

/** Undefined where the numbers are not IANA's, as among a vendor's sub-TLVs. */
function spaceOf({ category, parent }: Sighting): Space | undefined {
  if (category === 'message' || category === 'object') return category;
  if (category === 'tlv' && (!parent || parent.category === 'object')) return 'tlv';
  return parent && INSIDE[placeOf(parent)];
}

function nameOf(sighting: Sighting): string | undefined {
  const space = spaceOf(sighting);
  const [number, second] = [sighting.codePoint].flat();
  return space && (space === 'route' ? ROUTE[number!] : ianaName(SPACES[space], number!, second));
}

function flagsIn({ numberAt }: Sighting, { registry, offset }: Position): string[] {
  return Object.entries(REGISTRIES[registry]).flatMap(([key, name]) => {
    const [first, last] = rangeOf(key);
    const value = numberAt(offset + first, last - first + 1);
    return value ? (first === last ? name : `${name} = ${value}`) : [];
  });
}

function valuesIn(
  { numberAt }: Sighting,
  { registry, offset, repeats, counted }: Position,
  bits: number,
): string[] {
  const count = counted ? (numberAt(offset - 8, 8) ?? 0) : repeats ? Infinity : 1;
  const names: string[] = [];
  for (let n = 0; n < count; n++) {
    const value = numberAt(offset + n * bits, bits);
    if (value === undefined) break;
    if (n === MAX_LISTED) return [...names, '...'];
    const name = ianaName(registry, value) ?? (repeats && `${value}`);
    if (name) names.push(name);
  }
  return names;
}

/** The name of an unknown element, and of each number or flag in an element that has none. */
export function describe(sighting: Sighting): string | undefined {
  const place = placeOf(sighting);
  if (place === NOTIFICATION && sighting.declared)
    return ianaName('notification-object', sighting.numberAt(16, 8) ?? 0, sighting.numberAt(24, 8));
  const inside = (FIELDS[place] ?? []).flatMap((position) =>
    position.bits ? valuesIn(sighting, position, position.bits) : flagsIn(sighting, position),
  );
  return (
    [sighting.declared ? undefined : nameOf(sighting), ...inside].filter(Boolean).join('; ') || undefined
  );
}
