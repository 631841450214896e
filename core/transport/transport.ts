/** What a connection tells the session that it carries. */
export interface ConnectionEvents {
  /** The chunk need only stay valid during the call. */
  data(chunk: Uint8Array): void;
  drain(): void;
  close(error?: Error): void;
}

/** An ordered byte stream to one peer. */
export interface Connection {
  readonly localAddress: string;
  readonly remoteAddress: string;
  readonly remotePort: number;
  /** Octets written but not yet taken by the network. */
  readonly queuedBytes: number;
  /** Nothing is delivered before this is called. */
  start(events: ConnectionEvents): void;
  /** Takes ownership of `bytes`. False asks the writer to wait for `drain`. */
  write(bytes: Uint8Array): boolean;
  pause(): void;
  resume(): void;
  /** Sends what is queued, within a short time, and closes. */
  end(): void;
}

/** A host and a port. */
export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** A bound listening address. */
export interface Listener extends Endpoint {
  /** Stops accepting. Resolves once its connections have ended too. */
  close(): Promise<void>;
}

/** A way to make connections: TCP, memory, or your own. */
export interface Transport {
  listen(at: Endpoint, accept: (connection: Connection) => void): Promise<Listener>;
  connect(to: Endpoint & { readonly localAddress?: string }, signal: AbortSignal): Promise<Connection>;
}
