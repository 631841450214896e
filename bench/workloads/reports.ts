import { createDice } from './random.js';
import { message, nodeSid, object, routerNumber, tlv, words } from './wire.js';

export const REPORTS = 10_000;
export const ROUTERS = 1000;

/** RFC 8231 §5.6. */
export const END_OF_SYNC = message(10, object(32, words(0)), object(7));

function report(
  id: number,
  from: number,
  hops: readonly number[],
  addressOf: (node: number) => number,
): Buffer {
  const identifiers = words(addressOf(from), (1 << 16) | id, addressOf(from), addressOf(hops.at(-1)!));
  const srp = object(33, words(0, 0), tlv(28, words(1)));
  const lsp = object(
    32,
    words((id << 12) | 0x1b),
    tlv(18, identifiers),
    tlv(17, Buffer.from(`policy-${id}-primary`)),
  );
  const ero = object(7, ...hops.map((node) => words(0x240c1001, nodeSid(node) << 12, addressOf(node))));
  const lspa = object(9, words(0, 0, 0, 0x07070000));
  const bandwidth = object(5, words(0x4b3ebc20));
  const metric = object(6, words(2, 0x42c80000));
  return message(10, srp, lsp, ero, lspa, bandwidth, metric);
}

/**
 * State reports (PCRpt) of SR policies with 3 to 8 hops among 1,000 routers. With `unique`, no address
 * occurs twice, which defeats the decoder's cache of address strings.
 */
export function reports({ unique = false, count = REPORTS, from = 1, dice = createDice() } = {}): Buffer {
  let used = 0;
  const addressOf = (node: number): number => routerNumber(unique ? used++ : node);
  const messages = Array.from({ length: count }, (_, i) => {
    const hops = Array.from({ length: 3 + ((i + 1) % 6) }, () => dice.below(ROUTERS));
    return report(i + 1, from, hops, addressOf);
  });
  return Buffer.concat(messages);
}
