/**
 * PCEP over TLS (RFC 8253, RFC 9916).
 * @module pcepkit/pceps
 */
import { BaseErrors, definePlugin, PcepError, type Speaker } from 'pcepkit';
import { StartTls, StartTlsErrors } from './codecs.js';
import { type PcepsOptions, settingsOf } from './options.js';
import { secured } from './transport.js';

export { StartTls, StartTlsErrors } from './codecs.js';
export type { PcepsOptions } from './options.js';

/** RFC 8253 §5. In the place of an Open, the state machine answers it as it does any message. */
function decline(speaker: Speaker): void {
  speaker.on(StartTls, (_message, session) => {
    const error = new PcepError(BaseErrors.CapabilityNotSupported, 'PCEPS is not configured');
    session.sendError(error);
    session.close('unexplained', error);
  });
}

/** Declares StartTLS and its errors, so that they decode and print. It secures nothing: {@link pceps} does. */
export const startTls = definePlugin({
  name: 'start-tls',
  options: [],
  codecs: [StartTls, ...Object.values(StartTlsErrors)],
  pce: decline,
  pcc: decline,
});

function secure(speaker: Speaker, options: PcepsOptions): void {
  const settings = settingsOf(options);
  speaker.wrapTransport((below) => secured(below, speaker, settings));
  // The StartTLS that opens a connection never reaches a session. This event also fires while one is opening.
  speaker.on('message', ({ kind }, direction, session) => {
    if (direction === 'in' && kind === StartTls.kind)
      session.sendError(new PcepError(StartTlsErrors.TooLate));
  });
}

/** Runs every session over TLS, with a certificate on each side. The end that dials is the TLS client. */
export const pceps = definePlugin({
  name: 'pceps',
  options: ['cert', 'key', 'ca', 'crl', 'fingerprints', 'peerName', 'allowPlain', 'startTlsWaitMs'],
  requires: [startTls],
  pce: secure,
  pcc: secure,
});
