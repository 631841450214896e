import type { X509Certificate } from 'node:crypto';
import type { TLSSocket } from 'node:tls';
import { type Connection, parseAddress, quote } from 'pcepkit';
import type { Settings } from './options.js';

type TlsDetails = NonNullable<Connection['tls']>;

/** Node writes a name as a JSON string if it could otherwise pass for several. */
const ALT_NAME = /(?:^|, )([^:]+):("(?:[^"\\]|\\.)*"|[^,]*)/gy;

function altNamesOf({ subjectAltName = '' }: X509Certificate): string[] {
  return [...subjectAltName.matchAll(ALT_NAME)].map(
    ([, type, value = '']) => `${type}:${value.startsWith('"') ? JSON.parse(value) : value}`,
  );
}

/** The alternative names that keep the common name from counting (RFC 8253 §3.4, RFC 6125 §6.4.4). */
const OVERRIDING = { 'DNS:': /^(DNS|URI|othername:SRVName):/, 'IP Address:': /^IP Address:/ };

function namesOf(certificate: X509Certificate, type: keyof typeof OVERRIDING): string[] {
  const listed = altNamesOf(certificate);
  if (listed.some((name) => OVERRIDING[type].test(name)))
    return listed.filter((name) => name.startsWith(type)).map((name) => name.slice(type.length));
  return [certificate.toLegacyObject().subject?.CN ?? []].flat();
}

function isFor(certificate: X509Certificate, name: string): boolean {
  const octets = parseAddress(name.split('%')[0]!)?.join();
  if (octets) return namesOf(certificate, 'IP Address:').some((own) => parseAddress(own)?.join() === octets);
  // Node would take the common name even beside a URI or a service.
  if (!name || !namesOf(certificate, 'DNS:').length) return false;
  return !!certificate.checkHost(name, { subject: 'default', partialWildcards: false });
}

/** What is wrong with the dates of a certificate, if anything. */
export function lapseOf({ validFrom, validTo }: X509Certificate): string | undefined {
  if (!(Date.now() >= Date.parse(validFrom))) return `is not valid before ${validFrom}`;
  return Date.now() <= Date.parse(validTo) ? undefined : `expired on ${validTo}`;
}

function objectionTo(
  socket: TLSSocket,
  certificate: X509Certificate,
  pinned: boolean,
  hasCa: boolean,
): string | undefined {
  const lapse = lapseOf(certificate);
  if (lapse || pinned || (hasCa && socket.authorized)) return lapse;
  return `is not trusted: ${hasCa ? String(socket.authorizationError) : 'its fingerprint is not listed'}`;
}

/** Says who finished the handshake, or throws if we do not accept them (RFC 8253 §3.4 and §3.5). */
export function identify(socket: TLSSocket, settings: Settings, name?: string, dialled?: string): TlsDetails {
  const certificate = socket.getPeerX509Certificate();
  if (!certificate) throw new Error('the peer showed no certificate');
  const { fingerprint256: fingerprint, subject = '', issuer = '' } = certificate;
  const pinned = settings.fingerprints.has(fingerprint.replaceAll(':', ''));
  const expected = name ?? (pinned ? undefined : dialled);
  const objection =
    objectionTo(socket, certificate, pinned, settings.ca.length > 0) ??
    (expected === undefined || isFor(certificate, expected) ? undefined : `is not for ${quote(expected)}`);
  if (objection) throw new Error(`the certificate ${quote(subject)} ${objection} (SHA-256 ${fingerprint})`);
  return {
    version: socket.getProtocol()!,
    cipher: socket.getCipher().standardName,
    trustedBy: pinned ? 'fingerprint' : 'ca',
    certificate: {
      fingerprint,
      subject,
      issuer,
      names: namesOf(certificate, 'DNS:').map((own) =>
        own.replace(/[A-Z]/g, (letter) => letter.toLowerCase()),
      ),
      altNames: altNamesOf(certificate),
      extendedKeyUsage: certificate.keyUsage ?? [],
      validTo: new Date(certificate.validTo),
      der: Uint8Array.from(certificate.raw),
    },
  };
}
