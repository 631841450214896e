// Edits that know nothing of a format but that it has numbers in it.

const BOUNDARIES = [0, 1, 2, 3, 4, 7, 8, 15, 16, 32, 33, 127, 128, 129, 255, 256, 0x7fff, 0x8000, 0xfffc];
/** Labels and PLSP-IDs, and infinity, NaN, -1 and the largest value as floats. */
const WORDS = [0xfffff, 0xfffff000, 0x7fffffff, 0x80000000, 0x7f800000, 0x7fc00000, 0xbf800000, 0x7f7fffff];

/** Changes one number or flag of `bytes` in place, at `from` or later. */
export function changeNumber(bytes, dice, from = 0) {
  const size = dice.pick([1, 1, 2, 4, 4]);
  const at = from + size * dice.below(Math.floor((bytes.length - from) / size));
  if (at + size > bytes.length) return;
  const old = bytes.readUIntBE(at, size);
  const values = [
    old ^ (1 << dice.below(8 * size)),
    old ^ (1 << dice.below(8 * size)),
    old + dice.pick([-4, -2, -1, 1, 2, 4]),
    dice.pick([0, -1]),
    dice.pick(size === 4 && dice.chance(0.6) ? WORDS : BOUNDARIES),
    dice.below(2 ** (8 * size)),
  ];
  bytes.writeUIntBE((dice.pick(values) >>> 0) % 2 ** (8 * size), at, size);
}

/** A copy with a number changed, or with a stretch dropped, repeated or cut off. */
export function mutateOctets(bytes, dice) {
  const at = dice.below(bytes.length);
  const end = at + 1 + dice.below(16);
  switch (dice.below(8)) {
    case 0:
      return bytes.subarray(0, at);
    case 1:
      return Buffer.concat([bytes.subarray(0, at), bytes.subarray(end)]);
    case 2:
      return Buffer.concat([bytes.subarray(0, end), bytes.subarray(at)]);
    default: {
      const copy = Buffer.from(bytes);
      changeNumber(copy, dice);
      return copy;
    }
  }
}
