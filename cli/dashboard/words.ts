import { formatBandwidth } from 'pcepkit/topology';

export const rate = (bits: number | undefined): string | undefined =>
  bits ? formatBandwidth(Number(bits.toPrecision(4))) : undefined;

export const delay = (micros: number | undefined): string | undefined =>
  micros ? (micros < 1000 ? `${Math.round(micros)} µs` : `${(micros / 1000).toFixed(1)} ms`) : undefined;

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString('en')} ${count === 1 ? one : many}`;

export const clock = (time: string): string => new Date(time).toLocaleTimeString('en-GB');

/** Those that are there, in one line. */
export const line = (...parts: readonly (string | undefined | false)[]): string =>
  parts.filter(Boolean).join(' · ');
