// The PCE's side of binding SIDs (RFC 9604 §8).
import { hasFlag, PcepError, quote } from 'pcepkit';
import { binding, BindingErrors, PathBinding, PceAllocation } from 'pcepkit/binding';
import { type LspState, stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import type { Allocation, Allocator } from './allocator.js';
import { asksForBinding } from './binding.js';
import type { ChannelContext } from './channel.js';
import { PceccErrors } from './errors.js';
import { Rounds } from './rounds.js';

const OWNER = 'binding/';
const ownerOf = ({ name }: LspState): string => OWNER + name;

/** The part of a central controller that allocates binding SIDs (RFC 9604 §8). */
export interface Binder {
  /** Gives a delegated LSP a binding SID at its ingress, or the one that it had, and tells the router. */
  bind(lsp: LspState): Promise<number>;
  /** Takes it away. Removing the LSP does so too. */
  unbind(lsp: LspState): Promise<void>;
}

export function createBinder({ pce, routers }: ChannelContext, labels: Allocator): Binder {
  const [database, state] = [pce.use(stateful), pce.use(store)];
  const rounds = new Rounds(pce, round);
  const asking = new Set<LspState>();

  function ingressOf(lsp: LspState): string {
    const id = lsp.session && routers.nodeOf(lsp.session)?.id;
    if (id !== undefined && routers.ready(id) === lsp.session && lsp.delegated) return id;
    throw new PcepError('bad-state', `${quote(lsp.name)} is not delegated by a PCECC router of the topology`);
  }

  async function bind(lsp: LspState): Promise<number> {
    const ingress = ingressOf(lsp);
    const label = await labels.transact((transaction) => transaction.take(ingress, ownerOf(lsp)));
    await database.update(lsp, { tlvs: [pce.use(binding).allocated(label)] });
    return label;
  }

  async function unbind(lsp: LspState): Promise<void> {
    const ingress = ingressOf(lsp);
    const label = labels.get(ingress, ownerOf(lsp));
    if (label === undefined) return;
    await database.update(lsp, { tlvs: [PathBinding({ type: 'label', label, remove: true })] });
    await labels.transact((transaction) => transaction.release(ingress, ownerOf(lsp)));
  }

  const isAsking = ({ delegated, object }: LspState): boolean =>
    delegated && hasFlag(object, PceAllocation) && asksForBinding(object.tlvs);

  async function answer(lsp: LspState): Promise<void> {
    try {
      await bind(lsp);
    } catch (thrown) {
      if ((thrown as PcepError).code !== PceccErrors.CannotAllocate.kind) throw thrown;
      lsp.session?.sendError(new PcepError(BindingErrors.Exhausted, (thrown as PcepError).message));
    }
    asking.delete(lsp);
  }

  function isAbandoned({ router, owner }: Allocation): boolean {
    const session = routers.ready(router);
    return session ? !database.get(session.peer, owner.slice(OWNER.length)) : routers.isGone(router);
  }

  async function round(): Promise<void> {
    if (!state.leading) return;
    for (const { router, owner } of labels.all(OWNER).filter(isAbandoned))
      await labels.transact((transaction) => transaction.release(router, owner));
    for (const lsp of asking) if (!isAsking(lsp)) asking.delete(lsp);
    const ready = [...asking].filter(({ session }) => database.isSynchronised(session!));
    await Promise.all(ready.map((lsp) => answer(lsp).catch((thrown: unknown) => rounds.failed(thrown))));
  }

  pce.use(binding).takeOver(({ session }, { type }) => type === 'label' && !!routers.nodeOf(session!));
  database.watch((change, lsp) => {
    if (isAsking(lsp)) asking.add(lsp);
    if (isAsking(lsp) || (change === 'removed' && !routers.isEmpty)) rounds.ask();
  });
  routers.watch(() => rounds.ask());
  pce.on(
    'close',
    state.watchLeading(() => routers.isEmpty || rounds.ask()),
  );
  return { bind, unbind };
}
