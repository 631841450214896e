// Parsers for the values of flags, which the commands share.
import { InvalidArgumentError } from 'commander';
import { LINK_METRICS, type LinkMetric } from 'pcepkit/search';
import { parseBandwidth } from 'pcepkit/topology';

export function invalid(expected: string): never {
  throw new InvalidArgumentError(`expected ${expected}.`);
}

/** For a flag that may be repeated. */
export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');

export function metricValue(text: string): LinkMetric {
  const aliases: Record<string, LinkMetric> = { hop: 'hops', latency: 'delay', jitter: 'delayVariation' };
  const name = plain(text);
  const metric =
    LINK_METRICS.find((one) => plain(one) === name) ??
    (Object.hasOwn(aliases, name) ? aliases[name] : undefined);
  return metric ?? invalid('igp, te, delay, hops, delay-variation or loss');
}

export const bandwidthValue = (text: string): number =>
  parseBandwidth(text) ?? invalid('bits per second, such as 10G or 2.5 Gbps');

export const wholeValue =
  (min: number, max: number) =>
  (text: string): number => {
    const value = /^\s*(\d+|0x[\da-f]+|0b[01]+)\s*$/i.test(text) ? Number(text) : NaN;
    return value >= min && value <= max ? value : invalid(`a whole number from ${min} to ${max}`);
  };

const TIME_UNITS: Readonly<Record<string, number>> = {
  '': 1,
  ns: 1e-3,
  us: 1,
  µs: 1,
  μs: 1,
  ms: 1e3,
  s: 1e6,
};

/** METRIC=VALUE, several with commas between. Delays may have a unit, and loss a percent sign. */
export function boundsValue(text: string, earlier: Partial<Record<LinkMetric, number>> = {}): typeof earlier {
  const bounds = { ...earlier };
  for (const item of text.split(',')) {
    const [, name, number, unit = ''] =
      /^\s*([a-z _-]+?)\s*(?:<=|=|:)\s*(\d+\.?\d*(?:e[+-]?\d+)?|\.\d+)\s*(\S*)\s*$/i.exec(item) ?? [];
    if (name === undefined) invalid('METRIC=VALUE, such as delay=20ms or hops=5');
    const metric = metricValue(name);
    const units: Readonly<Record<string, number>> = metric.startsWith('delay')
      ? TIME_UNITS
      : metric === 'loss'
        ? { '': 1, '%': 1 }
        : { '': 1 };
    if (!Object.hasOwn(units, unit.toLowerCase()))
      invalid(`a ${metric} bound without ${JSON.stringify(unit)}`);
    bounds[metric] = Math.min(
      Number((Number(number) * units[unit.toLowerCase()]!).toPrecision(15)),
      bounds[metric] ?? Infinity,
    );
  }
  return bounds;
}

export const choiceValue =
  <T extends string>(choices: Readonly<Record<string, T>>) =>
  (text: string): T =>
    Object.hasOwn(choices, plain(text))
      ? choices[plain(text)]!
      : invalid(`one of ${Object.keys(choices).join(', ')}`);
