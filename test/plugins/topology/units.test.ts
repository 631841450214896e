import { formatBandwidth, parseAs, parseBandwidth } from 'pcepkit/topology';
import { expect, test } from 'vitest';

test.each([
  ['10G', 1e10],
  ['10 Gbps', 1e10],
  ['10Gb/s', 1e10],
  [' 10 GBPS ', 1e10],
  ['2.5 Gbit/s', 2.5e9],
  ['100GE', 1e11],
  ['100GbE', 1e11],
  ['1e9', 1e9],
  ['1.1k', 1100],
  ['100m', 1e8],
  ['1.6T', 1.6e12],
  ['64 b/s', 64],
  ['1_000_000', 1e6],
  ['0', 0],
])('the bandwidth %j is %d bits per second', (text, rate) => {
  expect(parseBandwidth(text)).toBe(rate);
});

test.each(['', 'G', 'fast', '-1G', '10 GB/s', '10GB', '10 MBps', '1,5G', '10Gi', '1e999', '10e', 'NaN'])(
  '%j is not a bandwidth',
  (text) => expect(parseBandwidth(text)).toBeUndefined(),
);

test.each([
  [0, '0 b/s'],
  [999, '999 b/s'],
  [1000, '1 kb/s'],
  [2.5e9, '2.5 Gb/s'],
  [9_953_280_000, '9.95328 Gb/s'],
  [999_999_999, '1 Gb/s'],
  [Infinity, 'unlimited'],
])('%d bits per second are shown as %s', (rate, text) => {
  expect(formatBandwidth(rate)).toBe(text);
});

test.each([
  ['64500', 64500],
  ['AS64500', 64500],
  ['as 1.10', 65546],
  ['1.1', 65537],
  ['65535.65535', 0xffffffff],
  ['4294967295', 0xffffffff],
])('the AS %j is %d', (text, number) => expect(parseAs(text)).toBe(number));

test.each(['', 'AS', '-1', '4294967296', '65536.0', '1.65536', '1.2.3', '1e3'])('%j is not an AS', (text) =>
  expect(parseAs(text)).toBeUndefined(),
);
