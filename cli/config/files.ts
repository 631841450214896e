// What a configuration refers to: paths, and keys in files or in the environment.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { z } from 'zod';
import { failure } from '../failure.js';
import { contentOf } from '../input/sniff.js';
import { text } from './values.js';

/** A path counts from the folder of the configuration, so that the PCE may be started anywhere. */
export const pathFrom = (folder: string, path: string): string =>
  resolve(folder, path.replace(/^~(?=\/|$)/, homedir));

/** A text file as UTF-8 with no byte-order mark, however it was saved. Other octets stay as they are. */
export function readAsUtf8(path: string): Buffer {
  const bytes = readFileSync(path);
  const content = contentOf(bytes.subarray(0, 8));
  if (content.startsWith('utf-16')) return Buffer.from(new TextDecoder(content).decode(bytes));
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
}

/** Editors and `echo` end a file with a line break, which is no part of a key. */
const withoutLineEnd = (bytes: Buffer): Buffer =>
  bytes.subarray(0, bytes.toString('latin1').replace(/[\r\n]+$/, '').length);

function contentFrom(folder: string, { file, env }: { file?: string; env?: string }): Buffer {
  let bytes: Buffer;
  if (file === undefined) {
    if (process.env[env!] === undefined) throw new Error('this environment variable is not set');
    bytes = Buffer.from(process.env[env!]!);
  } else {
    try {
      bytes = readAsUtf8(pathFrom(folder, file));
    } catch (thrown) {
      throw failure('cannot read this file', thrown);
    }
  }
  const content = withoutLineEnd(bytes);
  if (content.length) return content;
  throw new Error(`this ${file === undefined ? 'environment variable' : 'file'} is empty`);
}

const WHERE = 'expected { file: PATH } or { env: NAME }';

/** The contents of a file or a variable. No message repeats what was written, since that may be the key itself. */
export function secret(folder: string): z.ZodType<Buffer> {
  return z
    .strictObject({ file: text.optional(), env: text.optional() }, WHERE)
    .refine((given) => Object.keys(given).length === 1, WHERE)
    .meta({ minProperties: 1, maxProperties: 1 })
    .transform((given, context) => {
      try {
        return contentFrom(folder, given);
      } catch (thrown) {
        context.addIssue({ code: 'custom', message: (thrown as Error).message, path: Object.keys(given) });
        return z.NEVER;
      }
    });
}
