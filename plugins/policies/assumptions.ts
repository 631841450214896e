import { find, findAll, type Pce, type Session } from 'pcepkit';
import { Initiation, Lsp, type LspState, Srp, stateful, SymbolicPathName } from 'pcepkit/stateful';
import type { Encodings } from './encodings.js';
import type { Policy } from './policy.js';

/**
 * FRR takes a colour and never reports it. This remembers the policy in each creation that goes out, whoever
 * made the request, for the LSP that comes of it.
 */
export function rememberRequests(pce: Pce, encodings: Encodings): (lsp: LspState) => Policy | undefined {
  const asked = new WeakMap<Session, Map<string, { readonly srpId: number; readonly policy: Policy }>>();
  const created = new WeakMap<LspState, Policy>();

  pce.beforeSend(Initiation, (objects, session) => {
    const lsp = find(objects, Lsp);
    const [name, srpId] = [find(lsp, SymbolicPathName)?.name, find(objects, Srp)?.srpId];
    if (name === undefined || srpId === undefined) return;
    const { colour, preference } = encodings.read({ objects, tlvs: lsp!.tlvs }, session);
    const pending = asked.get(session) ?? asked.set(session, new Map()).get(session)!;
    if (colour === undefined) pending.delete(name);
    else pending.set(name, { srpId, policy: { colour, preference } });
  });
  pce.on('error', (_, session, subjects) => {
    const failed = findAll(subjects, Srp).map(({ srpId }) => srpId);
    const pending = failed.length ? asked.get(session!) : undefined;
    for (const [name, { srpId }] of pending ?? []) if (failed.includes(srpId)) pending!.delete(name);
  });
  pce.use(stateful).watch((change, lsp) => {
    const pending = asked.get(lsp.session!);
    const request = change === 'added' && pending?.get(lsp.name);
    if (request) created.set(lsp, request.policy);
    if (request) pending!.delete(lsp.name);
  });
  return (lsp) => created.get(lsp);
}
