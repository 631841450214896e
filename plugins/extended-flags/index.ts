/**
 * More flags for the LSP object (RFC 9357). Other plugins define the bits.
 * @module pcepkit/extended-flags
 */
import { definePlugin } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import { LspExtendedFlags } from './codecs.js';
import { supportFlags } from './rules.js';

export { extendedFlagsOf, hasExtendedFlag, LspExtendedFlags } from './codecs.js';
export type { ExtendedFlags } from './rules.js';

/** Carries the bits that other plugins define, in a TLV of any length. */
export const extendedFlags = definePlugin({
  name: 'extended-flags',
  options: [],
  requires: [stateful],
  codecs: [LspExtendedFlags],
  pce: supportFlags,
  pcc: supportFlags,
});
