import { find, findAll, is, type Pcc, PcepError, synchronous } from 'pcepkit';
import type { Association } from 'pcepkit/association';
import { setupTypeOf } from 'pcepkit/setup-types';
import { type LocalLsp, Lsp, Report, Srp, stateful } from 'pcepkit/stateful';
import { Colour, ColourErrors } from './codecs.js';
import {
  checkConsistent,
  colourIn,
  isSameGroup,
  isSuperseded,
  negotiateColour,
  protectionIn,
} from './rules.js';

/** Options of {@link colour}. */
export interface ColourOptions {
  /** PCC: return false for a colour that this LSP cannot have. The PCE gets PCErr 19/31. */
  readonly accepts?: (colour: number, lsp: LocalLsp) => boolean;
}

export function setUpPcc(pcc: Pcc, { accepts }: ColourOptions): void {
  negotiateColour(pcc);
  const lsps = pcc.use(stateful);

  function partnersOf(lsp: LocalLsp, groups: readonly Association[]): LocalLsp[] {
    const shares = ({ attributes }: LocalLsp): boolean =>
      protectionIn(attributes).some((one) => groups.some((own) => isSameGroup(one, own)));
    return groups.length ? lsps.all().filter((other) => other !== lsp && shares(other)) : [];
  }

  lsps.extend({
    amend(lsp, path) {
      if (!find(path, Colour)) return path;
      const colour = colourIn(path.tlvs, path.attributes);
      if (
        colour !== undefined &&
        colour !== find(lsp, Colour)?.colour &&
        synchronous('accepts', accepts?.(colour, lsp)) === false
      )
        throw new PcepError(ColourErrors.Invalid, `${colour}`);
      checkConsistent(
        colour,
        partnersOf(lsp, protectionIn(path.attributes)).map((other) => colourIn(other.tlvs, other.attributes)),
      );
      const kept = findAll(colour === undefined ? lsp : path, Colour).slice(0, 1);
      return { ...path, tlvs: [...path.tlvs.filter((tlv) => !is(tlv, Colour)), ...kept] };
    },
  });
  pcc.beforeSend(Report, (objects, session) =>
    isSuperseded(session, setupTypeOf(find(objects, Srp)))
      ? objects.map((one) =>
          is(one, Lsp) ? { ...one, tlvs: one.tlvs.filter((tlv) => !is(tlv, Colour)) } : one,
        )
      : objects,
  );
}
