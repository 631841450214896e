import {
  BaseErrors,
  type Codec,
  DecodeError,
  ErrorObject,
  find,
  type Message,
  OpenMessage,
  PCErr,
  PcepError,
} from 'pcepkit';
import { StartTls, StartTlsErrors } from './codecs.js';
import type { Line } from './line.js';

/** The whole of a StartTLS message. */
const START_TLS_LENGTH = 4;

/** How a peer may begin: with StartTLS, with an Open, or with a PCErr. */
export type Greeting = 'start-tls' | 'open' | PcepError;

function peerError(message: Message, address: string): PcepError {
  const { type = 0, value = 0 } = find(message, ErrorObject) ?? {};
  const known = [...Object.values(StartTlsErrors), ...Object.values(BaseErrors)].find(
    (error) => error.type === type && error.value === value,
  );
  return new PcepError(
    known ?? 'peer-error',
    `PCErr ${type}/${value} from ${address} in the place of StartTLS`,
    {
      fromPeer: true,
      numbers: { type, value },
    },
  );
}

/** RFC 8253 §3.2. A faulty Open counts as an Open, since it has errors of its own. */
function greetingIn(first: Message | DecodeError, address: string): Greeting {
  const faulty = first instanceof DecodeError;
  if ((faulty ? first.partial : first)?.kind === OpenMessage.kind) return 'open';
  if (!faulty && first.kind === StartTls.kind && !first.objects.length) return 'start-tls';
  if (!faulty && first.kind === PCErr.kind) return peerError(first, address);
  const got = faulty
    ? 'a malformed message'
    : first.kind === StartTls.kind
      ? 'StartTLS with a body'
      : first.kind;
  throw new PcepError(StartTlsErrors.Expected, `${address} sent ${got}`);
}

/**
 * Reads the peer's first message, and rejects if it is none that may come first. An Open stays on the line
 * for a session to read. What follows StartTLS stays there too, where only TLS will see it.
 */
export function readGreeting(line: Line, codec: Codec): Promise<Greeting> {
  const stream = codec.stream();
  const chunks: Uint8Array[] = [];
  let length = 0;
  return new Promise<Message | DecodeError>((resolve, reject) =>
    line.start({
      data(chunk) {
        const head = Math.max(START_TLS_LENGTH - length, 0);
        chunks.push(chunk);
        length += chunk.length;
        const [bare] = stream.push(chunk.subarray(0, head));
        const first = bare ?? stream.push(chunk.subarray(head))[0];
        if (!first) return;
        const startsTls = bare && !(bare instanceof DecodeError) && bare.kind === StartTls.kind;
        line.release(Buffer.concat(chunks).subarray(startsTls ? START_TLS_LENGTH : 0));
        resolve(first);
      },
      drain() {},
      close: (cause) => reject(cause ?? new Error('the peer ended the connection before StartTLS')),
    }),
  ).then((first) => greetingIn(first, line.remoteAddress));
}

/** Ends the connection, after the PCErr for `error` if it is ours and has one. */
export function refuse(line: Line, codec: Codec, error: unknown): void {
  if (error instanceof PcepError && error.numbers && !error.fromPeer)
    line.write(codec.encode(PCErr({ objects: [ErrorObject(error.numbers)] })));
  line.end();
}
