// The text form of a domain sequence, such as `AS64500 area:0 loose:AS64501`.
import {
  type ChildOf,
  type Element,
  formatAddress,
  is,
  isIpv6,
  parseAddress,
  PcepError,
  quote,
  type ValueOf,
} from 'pcepkit';
import { type Excluded, ExcludedIpv4, ExcludedIpv6, ExcludedSrlg, Exrs, Xro } from 'pcepkit/exclusions';
import { Ipv4Hop, Ipv6Hop, Iro, UnnumberedHop } from 'pcepkit/paths';
import { canonicalArea, parseAs } from 'pcepkit/topology';
import { isOspfArea } from './codecs.js';
import { type Domain, domainHops, domainOf, excludedDomain } from './domains.js';

type Included = ChildOf<'iro'>;

/** Cuts the text form into its words. Arrows and commas may stand between words, and spaces after `AS` or a colon. */
export function routeWords(text: string): string[] {
  return text
    .replace(
      /(^|[\s,>:])(as|area:?|isis:?)\s+(?=[\da-f]*\d)/gi,
      (_, before: string, word: string) => before + word.replace(/^(area|isis)$/i, '$1:'),
    )
    .split(/(?:[\s,]|-?>)+/)
    .filter(Boolean);
}

function areaIn(word: string): string | undefined {
  const [, kind, value = ''] = /^(area|isis):(.+?)\.?$/i.exec(word) ?? [];
  const numbered = kind?.toLowerCase() === 'area' && /^\d+$/.test(value) && !word.endsWith('.');
  if (!numbered) return kind && canonicalArea(value);
  return Number(value) <= 0xffffffff
    ? formatAddress(Uint8Array.from([24, 16, 8, 0], (shift) => Number(value) >>> shift))
    : undefined;
}

/** The domain that one word names: `AS64500`, `AS1.10`, `area:0`, `area:0.0.0.1`, `area:49.0001` or `isis:49`. */
export function parseDomainWord(word: string): Domain | undefined {
  const as = /^as\d/i.test(word) ? parseAs(word) : undefined;
  const area = areaIn(word);
  return as !== undefined ? { as } : area === undefined ? undefined : { area };
}

function refuse(word: string, position: number, expected: string): never {
  throw new PcepError('bad-value', `${quote(word)} is not ${expected}`, { path: `word ${position + 1}` });
}

/** One domain in full: an AS, an area, or an AS and then one of its areas. */
export function parseDomain(text: string): Domain {
  const parts = routeWords(text).map(
    (word, i) => parseDomainWord(word) ?? refuse(word, i, 'an AS or an area'),
  );
  const [first, second] = parts;
  if (first && parts.length <= 2 && (!second || (first.as !== undefined && second.area !== undefined)))
    return { ...first, ...second };
  throw new PcepError('bad-value', `${quote(text)} is not one domain, such as "AS64500" or "AS64500 area:0"`);
}

function prefixIn(word: string): { address: string; prefixLength: number } | undefined {
  const [, text = '', length] = /^([^/]+)(?:\/(\d+))?$/.exec(word) ?? [];
  const octets = parseAddress(text);
  const prefixLength = length === undefined ? 8 * (octets?.length ?? 0) : Number(length);
  return octets && prefixLength <= 8 * octets.length
    ? { address: formatAddress(octets), prefixLength }
    : undefined;
}

function excludedBy(word: string, desired: boolean): Excluded | undefined {
  const domain = parseDomainWord(word);
  const prefix = prefixIn(word);
  const srlg = Number(/^srlg:(\d+)$/i.exec(word)?.[1]);
  if (domain) return excludedDomain(domain, { desired });
  if (prefix) return (isIpv6(prefix.address) ? ExcludedIpv6 : ExcludedIpv4)({ ...prefix, desired });
  return srlg <= 0xffffffff ? ExcludedSrlg({ srlg, desired }) : undefined;
}

function hopFor(word: string, mark: string): Included | undefined {
  if (mark === 'avoid' || mark === 'maybe') {
    const excluded = excludedBy(word, mark === 'maybe');
    return excluded && Exrs({ subobjects: [excluded] });
  }
  const domain = parseDomainWord(word);
  if (domain) return domainHops(domain, { loose: mark === 'loose' })[0];
  const loose = mark !== 'strict';
  const [, routerId = '', interfaceId] = /^([\d.]+)#(\d+)$/.exec(word) ?? [];
  if (parseAddress(routerId) && Number(interfaceId) <= 0xffffffff)
    return UnnumberedHop({ routerId, interfaceId: Number(interfaceId), loose });
  const prefix = prefixIn(word);
  return prefix && (isIpv6(prefix.address) ? Ipv6Hop : Ipv4Hop)({ ...prefix, loose });
}

function marked(text: string): [word: string, mark: string] {
  const [, mark = '', word] = /^(?:(strict|loose|avoid|maybe):)?(.*)$/is.exec(text)!;
  return [word!, mark.toLowerCase()];
}

/**
 * The IRO for a sequence, given as text or as hops, such as those of a parent PCE's ERO. In text a domain is
 * strict and an address loose, unless `loose:` or `strict:` comes before it. `avoid:` and `maybe:` make an EXRS.
 */
export function includeRoute(sequence: string | readonly Element[]): ValueOf<typeof Iro> {
  const parse = (word: string, i: number): Included =>
    hopFor(...marked(word)) ?? refuse(word, i, 'an AS, an area or an address');
  const subobjects =
    typeof sequence === 'string' ? routeWords(sequence).map(parse) : (sequence as readonly Included[]);
  return Iro({ mandatory: true, subobjects });
}

/** The XRO for ASes, areas of the source's AS, nodes and `srlg:7`. `maybe:` before one makes it only desired. */
export function excludeRoute(text: string): Xro {
  const subobjects = routeWords(text).map((whole, i) => {
    const [word, mark] = marked(whole);
    return (
      (!['strict', 'loose'].includes(mark) && excludedBy(word, mark === 'maybe')) ||
      refuse(whole, i, 'an AS, an area, an address or an SRLG')
    );
  });
  return Xro({ mandatory: true, subobjects });
}

/** The text that {@link parseDomain} reads. */
export function formatDomain({ as, area }: Domain): string {
  const plainArea = area?.replace(/^0\.0\.0\./, '');
  const words = [
    as === undefined ? '' : `AS${as}`,
    area === undefined ? '' : `${isOspfArea(area) || area.includes('.') ? 'area' : 'isis'}:${plainArea}`,
  ];
  return words.filter(Boolean).join(' ');
}

function wordFor(subobject: Element): string {
  const domain = domainOf(subobject);
  if (domain) return formatDomain(domain);
  if (is(subobject, UnnumberedHop)) return `${subobject.routerId}#${subobject.interfaceId}`;
  if (is(subobject, ExcludedSrlg)) return `srlg:${subobject.srlg}`;
  const { address, prefixLength } = subobject as { address?: string; prefixLength?: number };
  if (address === undefined) return subobject.kind;
  return prefixLength === (isIpv6(address) ? 128 : 32) ? address : `${address}/${prefixLength}`;
}

/** The text form of the subobjects of an IRO, ERO or XRO. One that has no word is shown by its kind. */
export function formatRoute(subobjects: readonly Element[]): string {
  const words = subobjects.flatMap((subobject) => {
    if (is(subobject, Exrs))
      return subobject.subobjects.map(
        (one) => `${Reflect.get(one, 'desired') ? 'maybe' : 'avoid'}:${wordFor(one)}`,
      );
    const { loose, desired } = subobject as { loose?: boolean; desired?: boolean };
    const unusual = domainOf(subobject) ? loose && 'loose:' : loose === false && 'strict:';
    return `${desired ? 'maybe:' : unusual || ''}${wordFor(subobject)}`;
  });
  return words.join(' ');
}
