import { parseAddress } from '../address.js';
import { BaseErrors } from '../base/errors.js';
import { PcepError } from '../errors.js';
import type { LiveSession } from '../session/live-session.js';
import { printable, toHex } from '../text.js';

/** Orders addresses by value. A link-local one comes with its zone, which is no part of that. */
const rank = (address: string): string => toHex(parseAddress(address.split('%')[0]!) ?? new Uint8Array(0));

/** The sessions of one PCE or PCC, and the rule that a peer has only one. */
export class SessionTable {
  private readonly byAddress = new Map<string, Set<LiveSession>>();

  constructor(private readonly sharedAddresses: boolean) {}

  all(): LiveSession[] {
    return [...this.byAddress.values()].flatMap((sessions) => [...sessions]);
  }

  add(session: LiveSession): void {
    this.byAddress.set(session.address, (this.byAddress.get(session.address) ?? new Set()).add(session));
  }

  remove(session: LiveSession): void {
    const sessions = this.byAddress.get(session.address);
    if (sessions?.delete(session) && !sessions.size) this.byAddress.delete(session.address);
  }

  /** Another session with the same peer. Two ports that we dialled on one address are two peers. */
  private rival(session: LiveSession, state: LiveSession['state']): LiveSession | undefined {
    for (const other of this.byAddress.get(session.address) ?? []) {
      if (other === session || other.state !== state) continue;
      if (session.dialled && other.dialled && session.port !== other.port) continue;
      if (!this.sharedAddresses || other.identity === session.identity) return other;
    }
    return undefined;
  }

  /** The error for a new connection that can be refused before its Open. */
  refusal(session: LiveSession): PcepError | undefined {
    return !this.sharedAddresses && this.rival(session, 'up')
      ? new PcepError(BaseErrors.SecondSession, session.peer)
      : undefined;
  }

  admit(session: LiveSession): void {
    if (this.rival(session, 'up')) throw new PcepError(BaseErrors.SecondSession, session.peer);
  }

  /** RFC 5440 Appendix A: when both ends connect at once, the one made by the higher address stays. */
  opened(session: LiveSession): void {
    const { dialled, identity, address, localAddress } = session;
    if (this.sharedAddresses && !dialled && identity !== undefined)
      session.peer = `${address}/${printable(identity)}`;
    this.admit(session);
    if (this.rival(session, 'opening')?.dialled !== !dialled) return;
    if (dialled ? rank(localAddress) < rank(address) : rank(localAddress) > rank(address)) {
      throw new PcepError(
        'closed',
        `both ends connected at once, and the other connection with ${address} stays`,
      );
    }
  }
}
