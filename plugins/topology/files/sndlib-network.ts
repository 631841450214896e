// What the two spellings of an SNDlib network share.
import { quote } from 'pcepkit';
import { type Draft, type Entry, entry, mistake, type Value, withUnit } from './draft.js';
import { parseNumber } from './units.js';
import { count, shown } from './wording.js';

export interface SndlibLink {
  readonly at: number;
  readonly name?: Value;
  readonly source?: Value;
  readonly target?: Value;
  readonly installed?: Value;
  readonly routingCost?: Value;
  /** The capacities that could be bought. */
  readonly modules: readonly Value[];
}

export interface SndlibNetwork {
  readonly nodes: readonly Entry[];
  readonly links: readonly SndlibLink[];
  readonly unit?: Value;
  readonly ignored: readonly string[];
}

export function amountOf(value: Value): number {
  const amount = parseNumber(value.text ?? '');
  if (amount !== undefined && amount >= 0) return amount;
  throw mistake(value.at, `expected a number that is not negative, not ${shown(value)}`);
}

/** The format writes 0 for what a link does not have. */
const given = (value: Value | undefined): Value | undefined => (value && amountOf(value) ? value : undefined);

const largest = (modules: readonly Value[]): Value | undefined =>
  given([...modules].sort((a, b) => amountOf(b) - amountOf(a))[0]);

function rateUnit(unit: Value | undefined): string {
  if (!unit?.text) return 'Mbit/s';
  const prefix = /^([kmgt]?)bitpersec$/i.exec(unit.text)?.[1];
  if (prefix === undefined) throw mistake(unit.at, `the unit ${quote(unit.text)} is not a bit rate`);
  return `${prefix.toUpperCase().replace('K', 'k')}bit/s`;
}

export function draftOf(network: SndlibNetwork, format: 'sndlib' | 'sndlib-xml'): Draft {
  const unit = rateUnit(network.unit);
  const links = network.links.map(({ at, name, source, target, installed, routingCost, modules }) => {
    const capacity = given(installed) ?? largest(modules);
    const bandwidth = capacity && withUnit(capacity, unit);
    return entry(at, { name, source, target, igpMetric: given(routingCost), bandwidth });
  });
  const rules: [(link: SndlibLink) => unknown, string][] = [
    [({ installed }) => given(installed), `installed capacity as the bandwidth, in ${unit}`],
    [
      ({ installed, modules }) => !given(installed) && largest(modules),
      `largest module as the bandwidth, in ${unit}`,
    ],
    [({ routingCost }) => given(routingCost), 'routing cost as the IGP metric'],
  ];
  const assumptions = rules.flatMap(([applies, what]) => {
    const uses = network.links.filter(applies).length;
    return uses ? `For ${count(uses, 'link')}, took the ${what}.` : [];
  });
  return { format, directed: false, nodes: network.nodes, links, ignored: network.ignored, assumptions };
}
