// Written word by word, so that the workload does not depend on the encoder that it measures.
import { createDice } from './random.js';

export const REPORTS = 10_000;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value >>> 0, 4 * i));
  return bytes;
}

function framed(header: number, parts: readonly Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(header | (body.length + 4)), body]);
}

const tlv = (type: number, value: Buffer): Buffer =>
  Buffer.concat([words((type << 16) | value.length), value, Buffer.alloc(-value.length & 3)]);
const object = (objectClass: number, ...parts: Buffer[]): Buffer =>
  framed((objectClass << 24) | (1 << 20), parts);

function report(id: number, hops: readonly number[], addressOf: (node: number) => number): Buffer {
  const identifiers = words(addressOf(1), (1 << 16) | id, addressOf(1), addressOf(hops.at(-1)!));
  const srp = object(33, words(0, 0), tlv(28, words(1)));
  const lsp = object(
    32,
    words((id << 12) | 0x1b),
    tlv(18, identifiers),
    tlv(17, Buffer.from(`policy-${id}-primary`)),
  );
  const ero = object(7, ...hops.map((node) => words(0x240c1001, (16000 + node) << 12, addressOf(node))));
  const lspa = object(9, words(0, 0, 0, 0x07070000));
  const bandwidth = object(5, words(0x4b3ebc20));
  const metric = object(6, words(2, 0x42c80000));
  return framed(0x200a0000, [srp, lsp, ero, lspa, bandwidth, metric]);
}

/**
 * State reports (PCRpt) of SR policies with 3 to 8 hops among 1,000 routers. With `unique`, no address
 * occurs twice, which defeats the decoder's cache of address strings.
 */
export function reports(addresses: 'repeating' | 'unique' = 'repeating'): Buffer {
  const { below } = createDice();
  let used = 0;
  const addressOf = (node: number): number => 0x0a000000 + (addresses === 'unique' ? used++ : node);
  const messages = Array.from({ length: REPORTS }, (_, i) => {
    const hops = Array.from({ length: 3 + ((i + 1) % 6) }, () => below(1000));
    return report(i + 1, hops, addressOf);
  });
  return Buffer.concat(messages);
}
