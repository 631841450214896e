import { PcepError, quote } from 'pcepkit';

/** Options of {@link pceps}. Certificates, keys and revocation lists are PEM: the contents, not file names. */
export interface PcepsOptions {
  /** Our certificate, followed by any intermediate ones. */
  readonly cert: string | Uint8Array;
  /** Its private key, not encrypted. */
  readonly key: string | Uint8Array;
  /** The authorities whose certificates we accept. The system's are never used. */
  readonly ca?: string | Uint8Array;
  /** Revocation lists. If given, there must be one for each authority in a peer's chain. */
  readonly crl?: string | Uint8Array;
  /** SHA-256 fingerprints of certificates that we accept whoever signed them, in hex with or without colons. */
  readonly fingerprints?: readonly string[];
  /**
   * The DNS name or IP address that a peer's certificate must have. Without one, a peer that we dial and
   * trust through `ca` must have the host that we dialled, and any other peer may have any name.
   */
  readonly peerName?: string | ((address: string) => string | undefined);
  /** Also speak with peers that lack TLS. Anyone on the path can then strip it. Default false. */
  readonly allowPlain?: boolean;
  /** The StartTLSWait timer. Default 60,000, which is also the least. */
  readonly startTlsWaitMs?: number;
}

/** The options, checked. */
export interface Settings {
  readonly cert: string;
  readonly key: string;
  readonly ca: string[];
  readonly crl: string[];
  /** Upper-case hex without colons. */
  readonly fingerprints: ReadonlySet<string>;
  readonly peerName: (address: string) => string | undefined;
  readonly allowPlain: boolean;
  readonly startTlsWaitMs: number;
}

/** RFC 8253 §3.3: StartTLSWait is no shorter than OpenWait. */
const OPEN_WAIT_MS = 60_000;

export const badOption = (problem: string): PcepError => new PcepError('bad-option', `pceps: ${problem}`);

/** The value is never quoted: it may be a key. */
function blocksOf(name: string, value: unknown, label: string): string[] {
  const text = value instanceof Uint8Array ? new TextDecoder().decode(value) : String(value);
  const blocks = text.match(new RegExp(`-----BEGIN (${label})-----[^]*?-----END \\1-----`, 'g'));
  if (!blocks) throw badOption(`"${name}" must be the contents of a PEM file`);
  return blocks;
}

function fingerprintOf(text: string, index: number): string {
  const digits = String(text).replaceAll(':', '').toUpperCase();
  if (!/^[0-9A-F]{64}$/.test(digits)) throw badOption(`fingerprints[${index}] is not a SHA-256 hash in hex`);
  return digits;
}

export function settingsOf(options: PcepsOptions): Settings {
  const { ca, crl, fingerprints = [], peerName, allowPlain = false, startTlsWaitMs = OPEN_WAIT_MS } = options;
  if (ca === undefined && !fingerprints.length)
    throw badOption('give "ca" or "fingerprints" to say whom to trust');
  if (ca === undefined && crl !== undefined) throw badOption('"crl" needs "ca"');
  if (typeof allowPlain !== 'boolean')
    throw badOption(`allowPlain is true or false, not ${quote(allowPlain)}`);
  if (!(startTlsWaitMs >= OPEN_WAIT_MS))
    throw badOption(`startTlsWaitMs must be ${OPEN_WAIT_MS} or more, not ${quote(startTlsWaitMs)}`);
  return {
    cert: blocksOf('cert', options.cert, 'CERTIFICATE').join('\n'),
    key: blocksOf('key', options.key, '[A-Z ]*PRIVATE KEY')[0]!,
    ca: ca === undefined ? [] : blocksOf('ca', ca, 'CERTIFICATE'),
    crl: crl === undefined ? [] : blocksOf('crl', crl, 'X509 CRL'),
    fingerprints: new Set(fingerprints.map(fingerprintOf)),
    peerName: typeof peerName === 'function' ? peerName : () => peerName,
    allowPlain,
    startTlsWaitMs,
  };
}
