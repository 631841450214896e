// The LSP-IDENTIFIERS TLV, which the LSP object of a PCECC LSP always has (RFC 9050 §6).
import { find, is, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { setupTypeOf } from 'pcepkit/setup-types';
import {
  Initiation,
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  Lsp,
  Report,
  Srp,
  stateful,
  StatefulErrors,
  Update,
} from 'pcepkit/stateful';
import { PCECC } from './codecs.js';

export const identifiersOf = (
  lsp: Lsp | undefined,
): ReturnType<typeof Ipv4LspIdentifiers | typeof Ipv6LspIdentifiers> | undefined =>
  find(lsp, Ipv4LspIdentifiers) ?? find(lsp, Ipv6LspIdentifiers);

/** Demands them in the reports of an ingress, and repeats them in each request about its LSP. */
export function requireIdentifiers(pce: Pce): void {
  const database = pce.use(stateful);

  function identify(objects: readonly PcepObject[], session: Session): readonly PcepObject[] {
    if (setupTypeOf(find(objects, Srp)) !== PCECC) return objects;
    return objects.map((object) => {
      if (!is(object, Lsp) || identifiersOf(object)) return object;
      const reported = identifiersOf(database.byId(session, object.plspId)?.object);
      return reported ? { ...object, tlvs: [reported, ...object.tlvs] } : object;
    });
  }

  pce.beforeSend(Update, identify);
  pce.beforeSend(Initiation, identify);
  pce.check(Report, ({ srp, lsp }) => {
    if (lsp.plspId && setupTypeOf(srp) === PCECC && !identifiersOf(lsp))
      throw new PcepError(StatefulErrors.IdentifiersMissing, `PLSP-ID ${lsp.plspId}`);
  });
}
