import { custom, defineTlv, find, type Holder, list, PcepError, quote, u32, type ValueOf } from 'pcepkit';
import { Lsp } from 'pcepkit/stateful';

const words = custom<readonly number[]>({
  size: { min: 4, step: 4 },
  read: (input) => Array.from({ length: input.remaining / 4 }, () => input.u32()),
  write: list(u32).write,
  sample: (random) => Array.from({ length: 1 + Math.floor(random() * 3) }, () => u32.sample(random)),
});

/** LSP-EXTENDED-FLAG (RFC 9357 §3.1). Bit 0 is the most significant of the first word. */
export const LspExtendedFlags = defineTlv('lsp-extended-flags', { type: 64, in: [Lsp], fields: { words } });

const LAST_BIT = 2047;

export function checkBit(bit: number): void {
  if (!Number.isInteger(bit) || bit < 0 || bit > LAST_BIT)
    throw new PcepError('bad-value', `an extended flag is a bit from 0 to ${LAST_BIT}, not ${quote(bit)}`);
}

/** The shortest TLV that has these bits set. */
export function extendedFlagsOf(bits: readonly number[]): ValueOf<typeof LspExtendedFlags> {
  bits.forEach(checkBit);
  const values = Array.from({ length: (Math.max(0, ...bits) >> 5) + 1 }, () => 0);
  for (const bit of bits) values[bit >> 5] = (values[bit >> 5]! | (0x8000_0000 >>> (bit & 31))) >>> 0;
  return LspExtendedFlags({ words: values });
}

/** Whether an LSP object, or a list of its TLVs, has this bit. One beyond the TLV's length is clear. */
export function hasExtendedFlag(holder: Holder | undefined, bit: number): boolean {
  return ((find(holder, LspExtendedFlags)?.words[bit >> 5] ?? 0) & (0x8000_0000 >>> (bit & 31))) !== 0;
}
