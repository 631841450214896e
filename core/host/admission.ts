import { PcepError } from '../errors.js';
import { observe } from '../transport/observe.js';
import type { Connection } from '../transport/transport.js';

/** Limits on the connections that peers make to us. One more is closed at once, with an `error` event. */
export interface ConnectionLimits {
  /** Those that are up and those that are opening. Default 50,000. */
  readonly maxSessions?: number;
  /** Those whose session is not up yet, TLS handshakes included. Default 10,000. */
  readonly maxOpening?: number;
  /** The same from one address. Default 32, or with `sharedAddresses` no limit of its own. */
  readonly maxOpeningPerAddress?: number;
}

/** Counts incoming connections from the moment that they are accepted, and keeps them within the limits. */
export class Admission {
  private readonly limits: Required<ConnectionLimits>;
  private readonly all = new Set<Connection>();
  private readonly openingByAddress = new Map<string, Set<Connection>>();
  private opening = 0;

  constructor(limits: ConnectionLimits, sharedAddresses: boolean) {
    const { maxSessions = 50_000, maxOpening = 10_000 } = limits;
    const { maxOpeningPerAddress = sharedAddresses ? Infinity : 32 } = limits;
    this.limits = { maxSessions, maxOpening, maxOpeningPerAddress };
  }

  refusal(address: string): PcepError | undefined {
    const counts = [
      ['maxOpeningPerAddress', this.openingByAddress.get(address)?.size ?? 0],
      ['maxOpening', this.opening],
      ['maxSessions', this.all.size],
    ] as const;
    const full = counts.find(([name, count]) => count >= this.limits[name]);
    return (
      full && new PcepError('over-limit', `refused a connection from ${address}: ${full[0]} is ${full[1]}`)
    );
  }

  /** The same connection, counted until either side ends it. */
  counted(connection: Connection): Connection {
    const { remoteAddress } = connection;
    const others = this.openingByAddress.get(remoteAddress) ?? new Set();
    this.openingByAddress.set(remoteAddress, others.add(connection));
    this.opening++;
    this.all.add(connection);
    const release = (): void => {
      this.all.delete(connection);
      this.stopOpening(connection);
    };
    return observe(connection, { ended: release, closed: release });
  }

  /** A session is up. Layers such as TLS lie between it and its connection, so that is found by its far end. */
  established(address: string, port: number): void {
    for (const connection of this.openingByAddress.get(address) ?? [])
      if (connection.remotePort === port) return this.stopOpening(connection);
  }

  private stopOpening(connection: Connection): void {
    const others = this.openingByAddress.get(connection.remoteAddress);
    if (!others?.delete(connection)) return;
    this.opening--;
    if (!others.size) this.openingByAddress.delete(connection.remoteAddress);
  }
}
