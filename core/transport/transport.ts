/** What a connection tells the session that it carries. */
export interface ConnectionEvents {
  /** The chunk is handed over, and must not be changed afterwards: it may have to wait for its turn. */
  data(chunk: Uint8Array): void;
  drain(): void;
  close(error?: Error): void;
}

/** The certificate that a peer proved to hold. Its text comes from that peer. */
export interface PeerCertificate {
  /** SHA-256 of `der`, in upper-case hex with colons. */
  readonly fingerprint: string;
  readonly subject: string;
  readonly issuer: string;
  /** The DNS names that it is for, in lower case; if it lists no name, URI or service, its common names. */
  readonly names: readonly string[];
  /** Every alternative name, such as `DNS:pce.example` or `IP Address:192.0.2.1`. */
  readonly altNames: readonly string[];
  /** Object identifiers. */
  readonly extendedKeyUsage: readonly string[];
  readonly validTo: Date;
  readonly der: Uint8Array;
}

/** How TLS protects a connection, and who is at its far end. */
export interface TlsDetails {
  /** Such as `TLSv1.3`. */
  readonly version: string;
  /** The IANA name of the cipher suite. */
  readonly cipher: string;
  readonly trustedBy: 'ca' | 'fingerprint';
  readonly certificate: PeerCertificate;
}

/** An ordered byte stream to one peer. */
export interface Connection {
  readonly localAddress: string;
  readonly remoteAddress: string;
  readonly remotePort: number;
  /** Only on a connection whose peer TLS has authenticated. */
  readonly tls?: TlsDetails;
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
