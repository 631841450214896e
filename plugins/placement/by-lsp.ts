import type { LspState } from 'pcepkit/stateful';

/** A map from LSPs, kept peer by peer. One map of a million would miss the cache at each use, and stall as it grows. */
export class ByLsp<Value> {
  private readonly byPeer = new Map<string, Map<LspState, Value>>();

  get(lsp: LspState): Value | undefined {
    return this.byPeer.get(lsp.peer)?.get(lsp);
  }

  set(lsp: LspState, value: Value): void {
    const own = this.byPeer.get(lsp.peer);
    if (own) own.set(lsp, value);
    else this.byPeer.set(lsp.peer, new Map([[lsp, value]]));
  }

  delete(lsp: LspState): void {
    const own = this.byPeer.get(lsp.peer);
    if (own?.delete(lsp) && !own.size) this.byPeer.delete(lsp.peer);
  }

  keys(): LspState[] {
    const lsps: LspState[] = [];
    for (const own of this.byPeer.values()) for (const lsp of own.keys()) lsps.push(lsp);
    return lsps;
  }
}
