import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Source } from './source.js';

/** What a gzip file holds, unpacked as it is read. */
export function gunzipped({ name, chunks }: Source): Source {
  async function* unpack(): AsyncGenerator<Uint8Array> {
    try {
      // The reader of the last stream is given any error.
      yield* pipeline(Readable.from(chunks), createGunzip(), () => {});
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      throw code?.startsWith('Z_') ? new Error(`cannot unpack ${name}: ${message}`, { cause }) : cause;
    }
  }
  return { name, chunks: unpack() };
}
