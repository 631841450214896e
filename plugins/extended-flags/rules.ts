// RFC 9357 §3.2: a flag that we do not support is sent as zero, and ignored when it arrives.
import { type ChildOf, find, is, PcepError, quote, type Speaker } from 'pcepkit';
import { Request, Response } from 'pcepkit/paths';
import { Initiation, Lsp, Report, stateful, Update } from 'pcepkit/stateful';
import { checkBit, extendedFlagsOf, hasExtendedFlag, LspExtendedFlags } from './codecs.js';

/** What `use(extendedFlags)` gives on either side. */
export interface ExtendedFlags {
  /** Says that we support a bit. No other is sent, or kept from a PCE's request. */
  define(name: string, bit: number): void;
  /** The names of the defined bits that are set in an LSP object, or in a PCC's LSP. */
  namesIn(lsp: { readonly tlvs: readonly ChildOf<'lsp'>[] }): string[];
}

export function supportFlags(speaker: Speaker): ExtendedFlags {
  const names = new Map<number, string>();
  const bitsIn = (tlvs: readonly ChildOf<'lsp'>[]): number[] =>
    [...names.keys()].filter((bit) => hasExtendedFlag(tlvs, bit));

  function masked<T extends { readonly tlvs: readonly ChildOf<'lsp'>[] }>(holder: T): T {
    const { tlvs } = holder;
    if (!find(tlvs, LspExtendedFlags)) return holder;
    return {
      ...holder,
      tlvs: [...tlvs.filter((tlv) => !is(tlv, LspExtendedFlags)), extendedFlagsOf(bitsIn(tlvs))],
    };
  }

  for (const group of speaker.role === 'pce' ? [Update, Initiation, Response] : [Report, Request])
    speaker.beforeSend(group, (objects) =>
      find(find(objects, Lsp), LspExtendedFlags)
        ? objects.map((one) => (is(one, Lsp) ? masked(one) : one))
        : objects,
    );
  if (speaker.role === 'pcc')
    (speaker as Speaker<'pcc'>).use(stateful).extend({ amend: (_, path) => masked(path) });

  return {
    define(name, bit) {
      checkBit(bit);
      if (names.has(bit))
        throw new PcepError(
          'clash',
          `${quote(names.get(bit))} and ${quote(name)} are both extended flag ${bit}`,
        );
      names.set(bit, name);
    },
    namesIn: ({ tlvs }) => bitsIn(tlvs).map((bit) => names.get(bit)!),
  };
}
