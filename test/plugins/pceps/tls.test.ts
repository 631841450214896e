import { once } from 'node:events';
import { connect } from 'node:net';
import { createMemoryTransport, createPce, Notice, Notification, UnknownTlv } from 'pcepkit';
import { pceps, startTls } from 'pcepkit/pceps';
import { settle } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import {
  authority,
  ca,
  certify,
  issue,
  ours,
  revoke,
  theirs,
  WITH_SERVICE,
  WITH_URI,
} from './certificates.js';
import { CLOSE, KEEPALIVE, OPEN, overTls, speaker, START_TLS, talk } from './support.js';

const here = { ip: ['127.0.0.1'] };
const impostor = await certify('Test CA', { authority: true });
const selfSigned = await certify('router');
const lapsed = await certify('router', { days: [-2, -1] });
const pinning = ({ fingerprint }) => ({ ca: undefined, fingerprints: [fingerprint] });
const DNS = { peerName: 'r1.lab.example' };
const IP = { peerName: '192.0.2.1' };

describe('maxOpening', () => {
  async function greet(at) {
    const peer = talk(connect(at));
    peer.send(START_TLS);
    return peer.read(4);
  }

  test('counts a handshake until it is given up', async () => {
    const { us, clock, errors } = speaker('pce', {}, { maxOpening: 1 });
    const at = await us.listen({ port: 0 });
    expect([await greet(at), await greet(at)]).toEqual([START_TLS, '']);
    expect(errors.map(({ code }) => code)).toEqual(['over-limit']);
    await clock.advance(30_000);
    expect(await greet(at)).toBe(START_TLS);
  });

  test('does not count a session that is up over TLS', async () => {
    const { us, up } = await overTls('pce', {}, theirs.pem, { maxOpening: 1 });
    await up;
    expect(await greet(await us.listen({ port: 0 }))).toBe(START_TLS);
  });
});

describe.each(['pce', 'pcc'])('a %s', (role) => {
  test('opens over TLS 1.3, and shows the certificate to the session and to per-peer settings', async () => {
    const seen = [];
    const { peer, up, us } = await overTls(role, {}, theirs.pem, { peer: (...args) => void seen.push(args) });
    const { tls } = await up;
    expect(tls).toMatchObject({
      version: 'TLSv1.3',
      trustedBy: 'ca',
      certificate: {
        subject: 'CN=theirs',
        issuer: 'CN=Test CA',
        names: ['theirs.example'],
        altNames: ['DNS:Theirs.example', 'IP Address:127.0.0.1'],
      },
    });
    expect(tls.certificate.fingerprint.replaceAll(':', '').toLowerCase()).toBe(theirs.fingerprint);
    expect(seen).toEqual([['127.0.0.1', tls]]);
    expect(peer.socket.getPeerCertificate().subject.CN).toBe('ours');
    await us.close();
    expect(await peer.rest()).toBe(OPEN + KEEPALIVE + CLOSE);
  });

  test.each(['128_GCM_SHA256', '256_GCM_SHA384'])(
    'has TLS 1.2 with ECDHE_ECDSA_WITH_AES_%s',
    async (suite) => {
      const ciphers = `ECDHE-ECDSA-AES${suite.replaceAll('_', '-')}`;
      const { up } = await overTls(
        role,
        {},
        { ...theirs.pem, maxVersion: 'TLSv1.2', ciphers, ecdhCurve: 'P-256' },
      );
      expect((await up).tls).toMatchObject({
        version: 'TLSv1.2',
        cipher: `TLS_ECDHE_ECDSA_WITH_AES_${suite}`,
      });
    },
  );

  test.each([
    ['TLS 1.1', { minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'ALL@SECLEVEL=0' }],
    ['a cipher that does not encrypt', { maxVersion: 'TLSv1.2', ciphers: 'eNULL@SECLEVEL=0' }],
  ])('refuses %s', async (_, settings) => {
    const { peer, failure } = await overTls(role, {}, { ...theirs.pem, ...settings });
    expect([await peer.rest(), (await failure).message]).toEqual([
      '',
      expect.stringContaining('handshake failed'),
    ]);
  });

  test.each([
    ['from another authority', {}, () => certify('r', { issuer: impostor, ...here }), /not trusted/],
    ['that signed itself', {}, () => certify('r', here), /not trusted: DEPTH_ZERO_SELF_SIGNED/],
    ['that has expired', {}, () => issue('r', { ...here, days: [-2, -1] }), /expired on/],
    ['that is not yet valid', {}, () => issue('r', { ...here, days: [1, 2] }), /not valid before/],
    ['for another name', DNS, () => issue('r', { ...here, dns: ['r2.lab.example'] }), /not for "r1.lab/],
    ['for another address', IP, () => issue('r', here), /not for "192.0.2.1"/],
    ['whose DNS name overrides its common name', DNS, () => issue(DNS.peerName, { dns: ['x'] }), /not for/],
    ['whose URI overrides its common name', DNS, () => issue(DNS.peerName, WITH_URI), /not for/],
    ['whose service overrides its common name', DNS, () => issue(DNS.peerName, WITH_SERVICE), /not for/],
    ['whose address overrides its common name', IP, () => issue(IP.peerName, here), /not for/],
    ['with an address as a DNS name', IP, () => issue('r', { dns: [IP.peerName] }), /not for/],
    [
      'with an address inside a DNS name',
      IP,
      () => issue('r', { dns: ['x, IP Address:192.0.2.1'] }),
      /not for/,
    ],
    ['with a wildcard for two labels', DNS, () => issue('r', { dns: ['*.example'] }), /not for/],
    ['with another fingerprint', pinning(selfSigned), () => theirs, /fingerprint is not listed/],
    ['that is pinned but has expired', pinning(lapsed), () => lapsed, /expired on/],
    ['that is pinned but misnamed', { ...pinning(selfSigned), ...DNS }, () => selfSigned, /not for/],
  ])('closes with no PCEP on a certificate %s', async (_, options, make, reason) => {
    const { peer, failure, heard } = await overTls(role, options, (await make()).pem);
    expect([await peer.rest(), heard]).toEqual(['', []]);
    expect((await failure).message).toMatch(reason);
  });

  test.each([
    ['for the DNS name', DNS, () => issue('r', { dns: ['R1.lab.example'] })],
    ['with a wildcard', DNS, () => issue('r', { dns: ['*.lab.example'] })],
    ['with only a common name', DNS, () => issue(DNS.peerName)],
    ['with the address as its common name', IP, () => issue(IP.peerName)],
    ['for the IPv6 address', { peerName: '2001:db8::1' }, () => issue('r', { ip: ['2001:db8:0:0:0:0:0:1'] })],
    ['for the address that it comes from', { peerName: (address) => address }, () => theirs],
    ['that is pinned', pinning(selfSigned), () => selfSigned],
  ])('accepts a certificate %s', async (_, options, make) => {
    const { up, failure } = await overTls(role, options, (await make()).pem);
    const outcome = await Promise.race([up, failure]);
    expect(outcome).toMatchObject({ tls: { trustedBy: options.fingerprints ? 'fingerprint' : 'ca' } });
  });

  test('follows a chain through an intermediate authority', async () => {
    const middle = await issue('Middle', { authority: true });
    const { pem } = await certify('r', { issuer: middle, ...here });
    const { up } = await overTls(role, {}, { ...pem, cert: `${pem.cert}\n${middle.pem.cert}` });
    expect((await up).tls.certificate.issuer).toBe('CN=Middle');
  });

  test('refuses a revoked certificate, and only that one', async () => {
    const crl = await revoke(authority, theirs);
    expect((await (await overTls(role, { crl })).failure).message).toContain('CERT_REVOKED');
    expect((await (await overTls(role, { crl }, ours.pem)).up).state).toBe('up');
  });

  test('hears the last message of a peer that then hangs up', async () => {
    const { peer, up, down } = await overTls(role);
    await up;
    peer.socket.end(Buffer.from(CLOSE, 'hex'));
    expect(await down).toMatchObject({ code: 'closed', fromPeer: true });
  });

  test('ends the session when the connection is reset', async () => {
    const { wire, up, down } = await overTls(role);
    await up;
    wire.resetAndDestroy();
    expect((await down).code).toBe('transport');
  });
});

test('a PCC expects the host that it dialled, unless told otherwise', async () => {
  const { outcome } = await overTls('pcc', {}, (await issue('pce', { dns: ['pce.example'] })).pem);
  expect((await outcome).message).toContain('is not for "127.0.0.1"');
});

test('a common name that a URI overrides is not among the names that earn rights', async () => {
  const { up } = await overTls('pce', {}, (await issue('collector.example', WITH_URI)).pem);
  expect((await up).tls.certificate).toMatchObject({ names: [], altNames: ['URI:sip:x.example'] });
});

test('a PCE refuses a client with no certificate', async () => {
  const { peer, failure, heard } = await overTls('pce', {}, {});
  expect([await peer.rest(), heard]).toEqual(['', []]);
  expect((await failure).message).toContain('showed no certificate');
});

test('a PCE resumes no session, so there is nothing to send early data with', async () => {
  const first = await overTls('pce');
  const [session] = await once(first.peer.socket, 'session');
  const { peer, up } = await overTls('pce', {}, { ...theirs.pem, session });
  await up;
  expect(peer.socket.isSessionReused()).toBe(false);
});

test('a PCE refuses to renegotiate', async () => {
  const { peer, up } = await overTls('pce', {}, { ...theirs.pem, maxVersion: 'TLSv1.2' });
  await up;
  const outcome = await new Promise((resolve) => peer.socket.once('error', resolve).renegotiate({}, resolve));
  expect(outcome?.message).toMatch(/no renegotiation/);
});

test('a PCE drops a peer that stops reading, and can then close', async () => {
  const { us, peer, up, down } = await overTls('pce', {}, theirs.pem, { maxQueuedBytes: 100_000 });
  const session = await up;
  peer.socket.pause();
  const tlvs = [UnknownTlv({ type: 65000, body: new Uint8Array(60_000) })];
  while (session.state === 'up') await settle(session.notify(Notification({ type: 2, value: 2, tlvs })));
  expect((await down).code).toBe('queue-full');
  await us.close();
});

test('TLS runs over any transport, and carries a burst whole and with backpressure', async () => {
  const transport = createMemoryTransport();
  const pce = speaker('pce', {}, { transport });
  const pcc = speaker('pcc', theirs.pem, { transport });
  let [received, waits] = [0, 0];
  pce.us.on(Notice, () => received++);
  const session = await pcc.us.connect(await pce.us.listen());
  for (let n = 0; n < 30_000; n++) {
    session.notify(Notification({ type: 2, value: 2 }));
    if (session.congested) await session.drained(waits++);
  }
  await pcc.us.close();
  expect([(await pce.down).code, received, waits > 0]).toEqual(['closed', 30_000, true]);
});

describe('options', () => {
  test.each([
    [{ cert: undefined }, '"cert" must be the contents of a PEM file'],
    [{ key: 'pce.key' }, '"key" must be the contents of a PEM file'],
    [{ ca: '' }, '"ca" must be the contents of a PEM file'],
    [{ ca: undefined }, 'give "ca" or "fingerprints"'],
    [{ fingerprints: ['ab:cd'] }, 'fingerprints[0] is not a SHA-256 hash'],
    [{ allowPlain: 'false' }, 'allowPlain is true or false'],
    [{ peername: 'x' }, 'has no "peername"'],
    [{ startTlsWaitMs: 59_999 }, 'startTlsWaitMs must be 60000 or more'],
  ])('%j is refused at once', (options, message) => {
    expect(() => speaker('pce', options)).toThrow(message);
  });

  test('the plugin cannot be loaded with none', () => {
    expect(() => createPce({ plugins: [startTls, pceps] })).toThrow('pceps: give "ca"');
  });

  test('a key that is not the certificate’s stops listen and connect, and is not shown', async () => {
    const mismatched = { key: Buffer.from(theirs.pem.key), ca: Buffer.from(ca) };
    const { us } = speaker('pce', mismatched, { transport: createMemoryTransport() });
    for (const attempt of [() => us.listen({ port: 0 }), () => us.connect()]) {
      await expect(attempt()).rejects.toMatchObject({
        code: 'bad-option',
        message: 'pceps: cannot use "cert", "key" and "crl" together: key values mismatch',
      });
    }
  });
});
