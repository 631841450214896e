import { findAll, PcepError, quote } from 'pcepkit';
import type { LocalLsp, LocalLsps, LspPath } from 'pcepkit/stateful';
import { BindingErrors, bindingSidOf, PathBinding, typeOf } from './codecs.js';
import { after, FIRST_LABEL, isEmpty, isLabel, isSame, MAX_BINDINGS, refusal } from './rules.js';

/** Options of {@link binding} on a PCC. */
export interface BindingPccOptions {
  /** PCC: the labels to choose from when a PCE leaves the choice to us. Default: none, and it gets PCErr 32/3. */
  readonly labels?: { readonly start: number; readonly size: number };
  /** PCC: the same for SRv6 SIDs. */
  readonly sids?: readonly string[];
}

type Value = number | string;

/** RFC 9604 §4: we report no reserved or unassigned bit, whatever the PCE set. */
function cleared(tlv: PathBinding): PathBinding {
  const { type, label, entryBits, sid, behaviour, structure, flags } = tlv;
  return PathBinding({
    type,
    ...(label !== undefined && { label }),
    ...(type === 'label-entry' && entryBits !== undefined && { entryBits }),
    ...(sid !== undefined && { sid }),
    ...(structure && { behaviour, structure }),
    ...(flags && { flags: { ...flags, unassigned: 0 } }),
  });
}

/** Keeps two LSPs from having one binding SID. */
export class Allocator {
  /** Paths that are being installed hold their values already. */
  readonly installing = new Map<LocalLsp, LspPath>();
  readonly readers: ((path: LspPath) => readonly Value[])[] = [
    ({ tlvs }: LspPath): Value[] => findAll(tlvs, PathBinding).flatMap((tlv) => bindingSidOf(tlv) ?? []),
  ];
  /** LSPs with the same owner may share a value. */
  ownerOf: (lsp: LocalLsp, path: LspPath) => string | undefined = () => undefined;

  constructor(
    private readonly lsps: LocalLsps,
    private readonly options: BindingPccOptions,
  ) {
    const { start = FIRST_LABEL, size = 0 } = options.labels ?? {};
    if (!(
      Number.isInteger(start) &&
      Number.isInteger(size) &&
      start >= FIRST_LABEL &&
      size >= 0 &&
      start + size <= 2 ** 20
    ))
      throw new PcepError('bad-option', `labels must lie from 16 to 1048575, not ${quote(options.labels)}`);
  }

  valuesOf(path: LspPath): Value[] {
    return this.readers.flatMap((read) => read(path));
  }

  /** The values that `lsp` cannot have, with the LSPs that hold them. */
  taken(lsp: LocalLsp, path: LspPath): Map<Value, LocalLsp> {
    const owner = this.ownerOf(lsp, path);
    const others = [...this.lsps.all().map((other) => [other, other] as const), ...this.installing];
    return new Map(
      others
        .filter(
          ([other, theirs]) =>
            other !== lsp && (owner === undefined || owner !== this.ownerOf(other, theirs)),
        )
        .flatMap(([other, theirs]) => this.valuesOf(theirs).map((value) => [value, other] as const)),
    );
  }

  /** The bindings that an LSP has once a PCE's `changes` are made to `current` (RFC 9604 §5). */
  grant(
    current: readonly PathBinding[],
    changes: readonly PathBinding[],
    taken: ReadonlyMap<Value, LocalLsp>,
  ): PathBinding[] {
    for (const tlv of changes) {
      if (tlv.remove && (isEmpty(tlv) || !current.some((old) => isSame(old, tlv))))
        throw refusal(BindingErrors.CannotRemove, tlv);
      if (typeof tlv.type === 'number' && !isEmpty(tlv))
        throw refusal(BindingErrors.Invalid, tlv, `binding type ${tlv.type} is not known`);
    }
    let bindings = after(current, changes).map((tlv) => (changes.includes(tlv) ? cleared(tlv) : tlv));
    for (const wanted of changes.filter(isEmpty)) {
      const met = bindings.some((tlv) => !isEmpty(tlv) && typeOf(tlv) === wanted.type);
      if (!met)
        bindings = [
          ...bindings,
          this.choose(
            cleared(wanted),
            (value) => !taken.has(value) && bindings.every((tlv) => bindingSidOf(tlv) !== value),
          ),
        ];
    }
    if (bindings.length > MAX_BINDINGS)
      throw new PcepError(BindingErrors.Unavailable, `an LSP can have ${MAX_BINDINGS}`);
    // Our own request for the PCE to allocate is settled by a value of its kind.
    return bindings.filter(
      (tlv) => !isEmpty(tlv) || changes.every((change) => change.remove || isLabel(change) !== isLabel(tlv)),
    );
  }

  private choose(wanted: PathBinding, isFree: (value: Value) => boolean): PathBinding {
    const { labels: { start = 0, size = 0 } = {}, sids = [] } = this.options;
    for (let label = start; isLabel(wanted) && label < start + size; label++)
      if (isFree(label)) return { ...wanted, label };
    const sid = wanted.type === 'sid' ? sids.find((one) => isFree(bindingSidOf({ sid: one })!)) : undefined;
    if (sid) return { ...wanted, sid };
    throw refusal(BindingErrors.Exhausted, wanted, `of type ${wanted.type}`);
  }
}
