import { PcepError } from '../errors.js';
import { Batch } from './batch.js';
import { compileEncoder, type Encoder } from './compile-encoder.js';
import { type Cursor, Walker } from './cursor.js';
import { Decoding, StreamDecoder } from './decoding.js';
import type { CodePoint, Declared, Message } from './definitions.js';
import { DecodeError } from './faults.js';
import type { Element, Random } from './field-types.js';
import { elementFromJson, elementToJson, entryOf, formatElement } from './forms.js';
import { sight, type Sighting } from './names.js';
import type { Registry } from './registry.js';
import { sampleMessage } from './sample.js';
import { Writer } from './writer.js';

const NEARLY_FULL = 56 * 1024;
const LONGEST_GUESS = 16 * 2 ** 20;

/** Reads and writes the messages of one set of plugins. Make one with {@link createCodec}. */
export class Codec {
  private readonly decoding: Decoding;
  private readonly writer = new Writer();
  private readonly encoder: Encoder;
  private readonly nothingBlocked: Uint8Array;
  private walker: Walker | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly registry: Registry,
    private readonly remark: (element: Element, sighting: Sighting) => string | undefined,
  ) {
    this.decoding = new Decoding(registry);
    this.encoder = compileEncoder(registry, this.writer);
    this.nothingBlocked = new Uint8Array(registry.owners.length);
  }

  /** Decodes exactly one message. Throws a {@link DecodeError}, which has the part that could be read. */
  decode(bytes: Uint8Array): Message {
    const messages = this.decodeAll(bytes);
    if (messages.length === 1) return messages[0]!;
    throw new PcepError(
      'bad-value',
      `expected one message, got ${messages.length}; decodeAll takes any number`,
    );
  }

  /** Decodes whole messages that lie back to back. Throws a {@link DecodeError} for the first bad one. */
  decodeAll(bytes: Uint8Array): Message[] {
    const results: (Message | DecodeError)[] = [];
    const used = this.decoding.decodeInto(results, bytes, 0);
    for (const result of results) if (result instanceof DecodeError) throw result;
    if (used < bytes.length) throw this.decoding.truncated(bytes.subarray(used), used);
    return results as Message[];
  }

  /** A decoder for a stream that arrives in pieces, which carries on after a malformed message. */
  stream(): StreamDecoder {
    return new StreamDecoder(this.decoding);
  }

  /**
   * Checks every length in `bytes` without making objects, and returns the number of messages. `visit` is
   * called once for each. Throws a {@link DecodeError} at the first bad one.
   */
  scan(bytes: Uint8Array, visit?: (cursor: Cursor) => void): number {
    return (this.walker ??= new Walker(this.registry)).walk(bytes, visit);
  }

  /** Encodes one message. Throws for a value that does not fit; nothing is ever truncated. */
  encode(message: Message): Uint8Array {
    return this.encodeBorrowed(message, this.nothingBlocked).slice();
  }

  /** Encodes messages back to back, which is faster than one array for each. */
  encodeAll(messages: Iterable<Message>): Uint8Array {
    const batch = new Batch();
    const { writer, nothingBlocked } = this;
    // A generator may use this codec between two messages, so it is emptied first.
    const all = Array.isArray(messages) ? (messages as Message[]) : [...messages];
    writer.position = 0;
    for (let done = 0; done < all.length;) {
      const message = all[done++]!;
      const start = writer.position;
      try {
        this.encoder(message, nothingBlocked);
      } catch {
        // Either the buffer is full, or this throws again with an offset from the start of the message.
        batch.append(writer.output.subarray(0, start));
        this.encodeBorrowed(message, nothingBlocked);
      }
      if (writer.position < NEARLY_FULL) continue;
      // The first messages tell how long all will be, which saves copying them at each doubling.
      if (!batch.length)
        batch.reserve(Math.min(Math.ceil((1.1 * writer.position * all.length) / done), LONGEST_GUESS));
      batch.append(writer.output.subarray(0, writer.position));
      writer.position = 0;
    }
    batch.append(writer.output.subarray(0, writer.position));
    return batch.take();
  }

  /**
   * The result is valid until the next call.
   * @internal
   */
  encodeBorrowed(message: Message, blocked: Uint8Array): Uint8Array {
    this.writer.position = 0;
    this.encoder(message, blocked);
    return this.writer.output.subarray(0, this.writer.position);
  }

  /** The number that an element has here, which options may have changed from its declaration's. */
  codePointOf(definition: Declared<unknown>): CodePoint {
    const { code } = entryOf(this.registry, definition);
    return definition.category === 'object' ? [code >> 4, code & 0xf] : code;
  }

  /** A form that `JSON.stringify` keeps whole: octets become hex, and 64-bit numbers strings. */
  toJson(element: Element): Record<string, unknown> {
    return elementToJson(this.registry, element);
  }

  /** The inverse of {@link Codec.toJson} for a message. Flags and lists may be left out. */
  fromJson(json: unknown): Message {
    return elementFromJson(this.registry, json) as Message;
  }

  /** An indented tree for people. Text from a peer is quoted and escaped. */
  format(element: Element): string {
    return formatElement(this.registry, element, this.remark);
  }

  /** The remark that {@link Codec.format} puts on an element's line, such as the name of an unknown object. */
  describe(element: Element): string | undefined {
    return this.remark(element, sight(entryOf(this.registry, element), element));
  }

  /** A message with a random value of `definition` in it, for tests. It need not obey the grammar. */
  sample(definition: Declared<unknown>, random: Random = Math.random): Message {
    return sampleMessage(this.registry, definition.kind, random);
  }
}
