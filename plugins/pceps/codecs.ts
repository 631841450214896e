import { defineError, defineMessage, type ErrorDefinition } from 'pcepkit';

/** The StartTLS message (RFC 8253 §3.3), which is a common header and nothing else. */
export const StartTls = defineMessage('StartTLS', { type: 13 });

const failure = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 25, value, text, closes: true });

/** The errors of RFC 8253. Each ends the connection. */
export const StartTlsErrors = {
  TooLate: failure('start-tls-too-late', 1, 'StartTLS came after other messages'),
  Expected: failure('start-tls-expected', 2, 'the first message is not StartTLS, Open or PCErr'),
  NoTlsNoPlain: failure('no-tls-no-plain', 3, 'TLS cannot start, and plain TCP is not allowed'),
  NoTlsTryPlain: failure('no-tls-try-plain', 4, 'TLS cannot start, but plain TCP is allowed'),
  WaitExpired: failure('start-tls-wait-expired', 5, 'no StartTLS arrived in time'),
} as const;
