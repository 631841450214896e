import { type Codec, type Connection, fromHex, type Message, PcepError, quote } from 'pcepkit';
import { settle } from './fake-clock.js';

/** The far end of a connection, with no protocol logic: it sends what a test tells it to. */
export interface ScriptedPeer {
  /** Sends messages, octets or {@link hex} text in one write. Gives what has arrived once all has settled. */
  send(...items: (Message | Uint8Array | string)[]): Promise<Message[]>;
  /** The messages that have arrived since the last call of this or of `send`. */
  take(): Message[];
  /** The other side has ended the connection. */
  readonly ended: boolean;
  /** The end that it took over, for a test that closes it. */
  readonly connection: Connection;
}

/** The octets of annotated hex: white space is skipped, and `#` starts a comment. */
export function hex(text: string): Uint8Array {
  const bytes = fromHex(text.replace(/#.*|\s+/g, ''));
  if (!bytes) throw new PcepError('bad-value', `expected whole octets in hex, got ${quote(text)}`);
  return bytes;
}

/** Takes over one end of an in-memory connection. */
export function scriptedPeer(connection: Connection, codec: Codec): ScriptedPeer {
  const stream = codec.stream();
  const arrived: (Message | PcepError)[] = [];
  let ended = false;
  connection.start({
    data: (chunk) => stream.push(chunk).forEach((result) => arrived.push(result)),
    drain: () => {},
    close: () => void (ended = true),
  });
  const take = (): Message[] =>
    arrived.splice(0).map((result) => {
      if (result instanceof PcepError) throw result;
      return result;
    });
  return {
    connection,
    take,
    get ended() {
      return ended;
    },
    async send(...items) {
      const pieces = items.map((item) =>
        typeof item === 'string' ? hex(item) : item instanceof Uint8Array ? item : codec.encode(item),
      );
      if (pieces.length) connection.write(Uint8Array.from(pieces.flatMap((piece) => [...piece])));
      await settle();
      return take();
    },
  };
}
