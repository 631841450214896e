/**
 * A colour for an LSP of any setup type (RFC 9863).
 * @module pcepkit/colour
 */
import { definePlugin } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import { Colour, ColourCapability, ColourErrors } from './codecs.js';
import { type ColourOptions, setUpPcc } from './pcc.js';
import { type ReportedColours, setUpPce } from './pce.js';

export * from './codecs.js';
export type { ColourOptions } from './pcc.js';
export type { ReportedColours } from './pce.js';

/** Carries the COLOR TLV between peers that both offer it. With `policies`, it adds the encoding `colour`. */
export const colour = definePlugin<ColourOptions, ReportedColours, void>({
  name: 'colour',
  options: ['accepts'],
  requires: [stateful],
  codecs: [Colour, ColourCapability, ...Object.values(ColourErrors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
