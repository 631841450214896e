// From a file's text to the type of an attribute. Undefined means that the value is not of that kind.
import { formatAddress } from 'pcepkit';
import type { LabelRange, LanSid } from '../elements.js';
import type { Value } from './draft.js';
import { fold } from './spelling.js';
import { parseAs, parseBandwidth, parseDelay, parseNumber } from './units.js';

export type Convert<T = unknown> = (value: Value) => T | undefined;

const scalar =
  <T>(parse: (text: string) => T | undefined): Convert<T> =>
  ({ text }) =>
    text === undefined ? undefined : parse(text.trim());

/** Formats without lists hold them as text: `1, 2`, `1 2` or `[1, 2]`. */
function itemsOf(value: Value): readonly Value[] {
  if (value.text === undefined) return value.items ?? [value];
  const words = value.text.replace(/(?<=\d) ?(-|\.\.) ?(?=\d)/g, '-').match(/[^\s,;[\]'"]+/g) ?? [];
  return words.map((text) => ({ at: value.at, text }));
}

export const listOf =
  <T>(convert: Convert<T>): Convert<(T | undefined)[]> =>
  (value) =>
    itemsOf(value).map(convert);

export const ipv4Of = (address: number): string =>
  formatAddress(Uint8Array.of(address >>> 24, address >>> 16, address >>> 8, address));

export const verbatim: Convert<string> = ({ text }) => text;
export const word = scalar((text) => text);
export const number = scalar(parseNumber);
export const delay = scalar(parseDelay);
export const asNumber = scalar((text) => parseAs(text) ?? parseAs(text.replace(/\.0$/, '')));
export const percent = scalar((text) => parseNumber(text.replace(/%$/, '')));
export const bandwidth = scalar((text) => (/^unlimited$/i.test(text) ? Infinity : parseBandwidth(text)));

export const truth = scalar((text) => {
  if (/^(true|yes|on|up|1)$/i.test(text)) return true;
  return /^(false|no|off|down|0)$/i.test(text) ? false : undefined;
});

/** Routers show an interface address with the length of its subnet. */
export const address = scalar((text) => text.replace(/\/\d{1,3}$/, ''));

/** A plain number is an OSPF area, so an IS-IS area of one octet ends in a dot. */
export const area = scalar((text) => {
  if (/^\d+$/.test(text)) return Number(text) <= 0xffffffff ? ipv4Of(Number(text)) : undefined;
  return text.replace(/^(\w\w)\.$/, '$1');
});

export const labelRange: Convert<Partial<LabelRange>> = ({ text, fields = [] }) => {
  const [, first, last] = /^(\d+) ?(?:-|\.\.) ?(\d+)$/.exec(text?.trim() ?? '') ?? [];
  if (first) return { start: Number(first), size: Number(last) - Number(first) + 1 };
  const { start, size, end } = Object.fromEntries(fields.map(({ key, value }) => [fold(key), number(value)]));
  if (fields.length !== 2 || start === undefined) return undefined;
  return { start, size: end === undefined ? size : end - start + 1 };
};

/** A record, or in formats that have none, `fra=24001`. */
export const lanSid: Convert<Partial<LanSid>> = ({ text, fields = [] }) => {
  const [, named, label] = /^(.+)=(\d+)$/.exec(text?.trim() ?? '') ?? [];
  if (named) return { neighbour: named, sid: Number(label) };
  const {
    neighbor,
    neighbour = neighbor,
    sid,
  } = Object.fromEntries(fields.map(({ key, value }) => [fold(key), value]));
  return fields.length === 2 && sid ? { neighbour: neighbour?.text, sid: number(sid) } : undefined;
};
