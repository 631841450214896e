import { defineError, defineFlag, defineTlv, u32 } from 'pcepkit';
import { Lsp, StatefulCapability } from 'pcepkit/stateful';

/** The COLOR TLV (RFC 9863 §3.2). */
export const Colour = defineTlv('colour', { type: 67, in: [Lsp], fields: { colour: u32 } });

/** The C flag of the stateful capability (RFC 9863 §3.1). */
export const ColourCapability = defineFlag('colourCapability', { in: [StatefulCapability], mask: 0x800 });

/** The errors of RFC 9863. */
export const ColourErrors = {
  Invalid: defineError('invalid-colour', { type: 19, value: 31, text: 'the colour cannot be honoured' }),
  Inconsistent: defineError('inconsistent-colour', {
    type: 19,
    value: 32,
    text: 'the colour differs from that of the protection group',
  }),
} as const;
