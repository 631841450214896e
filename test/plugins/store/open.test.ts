import { openStore } from 'pcepkit/store';
import { expect, test } from 'vitest';
import { ca, ours, theirs } from '../pceps/certificates.js';

test.each([
  ['a misspelt option', { TLS: {} }, 'has no "TLS"'],
  ['a misspelt part of one', { tls: { CA: ca } }, 'has no "CA"'],
  ['a switch for TLS', { tls: false }, '"tls" must be an object'],
  ['a file name for an authority', { tls: { ca: 'ca.pem' } }, 'cannot use "tls"'],
  ['a certificate with no key', { tls: { cert: ours.pem.cert } }, '"cert" and "key" go together'],
  ['the key of another', { tls: { cert: ours.pem.cert, key: theirs.pem.key } }, 'key values mismatch'],
  ['a password with no user', { login: { password: 'hunter2' } }, 'needs "user" and "password"'],
  ['a user with no password', { login: { user: 'pce', password: undefined } }, 'needs "user" and "password"'],
])('%s is refused before anything is opened, and no secret is shown', async (_, options, words) => {
  const error = await openStore('memory', options).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'bad-option', message: expect.stringContaining(words) });
  expect(error.message).not.toMatch(/hunter2|PRIVATE KEY/);
});
