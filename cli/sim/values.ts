// Parsers for the values of the flags that only `pcepkit sim` has.
import type { Endpoint } from 'pcepkit';
import { parseEndpoint } from '../endpoint.js';
import { invalid } from '../paths/values.js';

export function pceValue(text: string): Endpoint {
  const { host, port = 4189 } = parseEndpoint(text);
  return host && port ? { host, port } : invalid('HOST:PORT, such as 127.0.0.1:4189 or [::1]:4189');
}

/** Parses a number from 0 to `max`, which may have one of `units` after it. */
const amountValue =
  (expected: string, units: Readonly<Record<string, number>>, max: number) =>
  (text: string): number => {
    const [, digits, unit = ''] = /^\s*(\d+\.?\d*|\.\d+)\s*(\S*)\s*$/.exec(text) ?? [];
    const value = Number(digits) * (unit ? Number(units[unit]) : 1);
    return value <= max ? value : invalid(expected);
  };

export const secondsValue = amountValue(
  'a time, such as 30, 30s or 5m',
  { ms: 1e-3, s: 1, m: 60, h: 3600 },
  Infinity,
);
export const rateValue = amountValue(
  'a number each second up to 100000, such as 20 or 0.5',
  { '/s': 1 },
  1e5,
);
export const shareValue = amountValue('a share from 0 to 1, such as 0.1 or 10%', { '%': 0.01 }, 1);
