// Certificates are made when the tests run, so that no private key is ever stored.
import * as x509 from '@peculiar/x509';
import { createHash, KeyObject, randomBytes } from 'node:crypto';

const P256 = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
const inDays = (days) => new Date(Date.now() + days * 86_400_000);

/** Without an `issuer` it is self-signed. */
export async function certify(
  name,
  { issuer, authority = false, dns = [], ip = [], days = [-1, 1], extensions = [] } = {},
) {
  const keys = await crypto.subtle.generateKey(P256, true, ['sign', 'verify']);
  const alternatives = [
    ...dns.map((value) => ({ type: 'dns', value })),
    ...ip.map((value) => ({ type: 'ip', value })),
  ];
  const serialNumber = `01${randomBytes(8).toString('hex')}`;
  const made = await x509.X509CertificateGenerator.create({
    serialNumber,
    subject: `CN=${name}`,
    issuer: `CN=${issuer?.name ?? name}`,
    notBefore: inDays(days[0]),
    notAfter: inDays(days[1]),
    publicKey: keys.publicKey,
    signingKey: issuer?.signingKey ?? keys.privateKey,
    signingAlgorithm: P256,
    extensions: [
      new x509.BasicConstraintsExtension(authority),
      ...(alternatives.length ? [new x509.SubjectAlternativeNameExtension(alternatives)] : []),
      ...extensions,
    ],
  });
  return {
    name,
    serialNumber,
    signingKey: keys.privateKey,
    fingerprint: createHash('sha256').update(Buffer.from(made.rawData)).digest('hex'),
    pem: {
      cert: made.toString('pem'),
      key: KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }),
    },
  };
}

/** Options for a certificate whose only alternative name is a URI, or a service (RFC 4985). */
export const WITH_URI = {
  extensions: [new x509.SubjectAlternativeNameExtension([{ type: 'url', value: 'sip:x.example' }])],
};
const SRV_NAME = '3014a012' + '06082b06010505070807' + 'a0061604' + '5f782e79'; // otherName, id-on-dnsSRV, "_x.y"
export const WITH_SERVICE = {
  extensions: [new x509.Extension('2.5.29.17', false, Buffer.from(SRV_NAME, 'hex'))],
};

export async function revoke(issuer, { serialNumber }) {
  const list = await x509.X509CrlGenerator.create({
    issuer: `CN=${issuer.name}`,
    thisUpdate: inDays(-1),
    nextUpdate: inDays(1),
    entries: [{ serialNumber, revocationDate: inDays(-1), reason: x509.X509CrlReason.keyCompromise }],
    signingKey: issuer.signingKey,
    signingAlgorithm: P256,
  });
  return x509.PemConverter.encode(list.rawData, 'X509 CRL');
}

export const authority = await certify('Test CA', { authority: true });
export const ca = authority.pem.cert;
export const issue = (name, options) => certify(name, { issuer: authority, ...options });
export const ours = await issue('ours', { dns: ['ours.example'], ip: ['127.0.0.1'] });
export const theirs = await issue('theirs', { dns: ['Theirs.example'], ip: ['127.0.0.1'] });
