import { find, findAll, is, type Pcc, PcepError, quote, withFlag } from 'pcepkit';
import { type LocalLsp, Lsp, type LspPath, PCInitiate, PCUpd, Report, stateful } from 'pcepkit/stateful';
import { Allocator, type BindingPccOptions } from './allocator.js';
import { BindingErrors, bindingSidOf, PathBinding, PceAllocation } from './codecs.js';
import { changesIn, checkBindings, hasController, isEmpty, isSame } from './rules.js';

/** What `pcc.use(binding)` gives. An LSP's bindings are among its `tlvs`. */
export interface LocalBindings {
  /** Counts the binding SIDs that a path has in another encoding, so that none is given out twice. */
  include(read: (path: LspPath) => readonly (number | string)[]): void;
  /** LSPs for which this gives the same text may share a binding SID, as a policy's candidate paths do. */
  share(ownerOf: (lsp: LocalLsp, path: LspPath) => string | undefined): void;
}

/** A PCE assumes that a binding stays until it is withdrawn. An empty one asks a controlling PCE to allocate. */
function reportChanges(pcc: Pcc): void {
  const told = new WeakMap<LocalLsp, Map<string, readonly PathBinding[]>>();
  pcc.beforeSend(Report, (objects, session) => {
    const object = find(objects, Lsp)!;
    const lsp = pcc.use(stateful).byId(object.plspId);
    const all = findAll(object, PathBinding);
    const known = lsp && told.get(lsp);
    if (!all.length && !known) return objects;
    const now = all.filter((tlv) => !isEmpty(tlv));
    const gone = ((!object.sync && known?.get(session.peer)) || []).filter(
      (old) => !now.some((tlv) => isSame(old, tlv)),
    );
    if (lsp) told.set(lsp, (known ?? new Map()).set(session.peer, now));
    const asked = object.delegate && hasController(pcc, session) ? all.filter(isEmpty) : [];
    const tlvs = [
      ...object.tlvs.filter((tlv) => !is(tlv, PathBinding)),
      ...gone.map((tlv) => ({ ...tlv, remove: true })),
      ...now,
      ...asked,
    ];
    const changed = { ...(asked.length ? withFlag(object, PceAllocation) : object), tlvs };
    return objects.map((one) => (one === object ? changed : one));
  });
}

export function setUpPcc(pcc: Pcc, options: BindingPccOptions): LocalBindings {
  const allocator = new Allocator(pcc.use(stateful), options);
  checkBindings(pcc, [PCUpd, PCInitiate]);
  reportChanges(pcc);
  pcc.use(stateful).extend({
    amend(lsp, path, request) {
      const isNew = !request.lsp.plspId;
      const changes = changesIn(request.lsp);
      const had = isNew ? [] : allocator.valuesOf(lsp);
      if (!changes.length && allocator.valuesOf(path).every((value) => had.includes(value))) return path;
      const taken = allocator.taken(lsp, path);
      const bindings = allocator.grant(isNew ? [] : findAll(lsp, PathBinding), changes, taken);
      const amended = { ...path, tlvs: [...path.tlvs.filter((tlv) => !is(tlv, PathBinding)), ...bindings] };
      const clash = allocator.valuesOf(amended).find((value) => taken.has(value) && !had.includes(value));
      if (clash === undefined) return amended;
      const tlvs = changes.filter((tlv) => bindingSidOf(tlv) === clash);
      throw new PcepError(BindingErrors.Unavailable, `${quote(taken.get(clash)!.name)} has ${clash}`, {
        tlvs,
      });
    },
    install(lsp, path, next) {
      const result = next();
      // A new LSP is not in the table until a later turn, even if it was installed at once.
      allocator.installing.set(lsp, path);
      if (typeof result === 'object') result.catch(() => allocator.installing.delete(lsp));
      return result;
    },
    changed: (lsp) =>
      void (lsp?.tlvs === allocator.installing.get(lsp!)?.tlvs && allocator.installing.delete(lsp!)),
    removed: (lsp) => void allocator.installing.delete(lsp),
  });
  return {
    include: (read) => void allocator.readers.push(read),
    share: (ownerOf) => void (allocator.ownerOf = ownerOf),
  };
}
