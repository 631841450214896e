import { checkKeys, PcepError, printable } from 'pcepkit';
import type { Topology } from '../topology.js';
import { build } from './build.js';
import { refuseClashes } from './clashes.js';
import { mistake, type TopologyFormat } from './draft.js';
import { decode } from './encoding.js';
import { recognise } from './formats.js';
import { fillGaps } from './gaps.js';
import { planOf } from './plan.js';

const MAX_MEBIBYTES = 64;
const MAX_BYTES = MAX_MEBIBYTES * 2 ** 20;

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EISDIR: 'this is a folder, not a file',
  EACCES: 'there is no permission to read the file',
};

/** Options of {@link readTopology} and {@link loadTopology}. */
export interface ReadOptions {
  /** What messages call the file. Default: its path. */
  readonly name?: string;
  /** False leaves gaps as they are: no delay, router ID or SID is made up. Default true. */
  readonly assume?: boolean;
}

const OPTION_KEYS = ['name', 'assume'] as const;

/** A topology that came from a file. */
export interface LoadedTopology extends Topology {
  /** What the content turned out to be. */
  readonly format: TopologyFormat;
  /** One sentence for each rule that filled a gap or read a key that is not native. */
  readonly assumptions: readonly string[];
}

function placeOf(name: string | undefined, text: string, offset: number | undefined): string | undefined {
  if (offset === undefined) return name && printable(name);
  let [line, start] = [1, 0];
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', start)) {
    [line, start] = [line + 1, end + 1];
  }
  const column = offset - start + 1;
  return name ? `${printable(name)}:${line}:${column}` : `line ${line}, column ${column}`;
}

/**
 * Reads a topology in any of the known formats, which is told by content.
 * A mistake rejects with the code `bad-topology`, and with the file, line and column in `path`.
 */
export async function readTopology(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<LoadedTopology> {
  checkKeys('readTopology', options, OPTION_KEYS);
  const { name, assume = true } = options;
  if (typeof content !== 'string' && !ArrayBuffer.isView(content)) {
    throw new PcepError('bad-value', 'readTopology takes the content of a file, as text or a Uint8Array');
  }
  let text = '';
  try {
    if (content.length > MAX_BYTES) throw mistake(undefined, `the file is larger than ${MAX_MEBIBYTES} MiB`);
    const decoded = decode(content);
    const file = recognise((text = decoded.text));
    const draft = await file.read((text = file.text));
    const plan = planOf(draft);
    refuseClashes(plan);
    if (assume) fillGaps(plan);
    const assumptions = [...decoded.assumptions, ...plan.assumptions];
    return Object.assign(build(plan), { format: draft.format, assumptions });
  } catch (error) {
    if (!(error instanceof PcepError)) throw error;
    throw new PcepError('bad-topology', error.reason, { path: placeOf(name, text, error.offset) });
  }
}

/** Stops just past the limit, since a pipe or a device has no size to check first. */
async function readStart(path: string | URL): Promise<Uint8Array> {
  const { open } = await import('node:fs/promises');
  const file = await open(path);
  const chunks: Uint8Array[] = [];
  for await (const chunk of file.createReadStream({ end: MAX_BYTES })) chunks.push(chunk as Uint8Array);
  return Buffer.concat(chunks);
}

/** {@link readTopology} for a file on disk. A file that cannot be read is a `bad-topology` too. */
export async function loadTopology(path: string | URL, options: ReadOptions = {}): Promise<LoadedTopology> {
  checkKeys('loadTopology', options, OPTION_KEYS);
  const name = options.name ?? String(path);
  const content = await readStart(path).catch((cause: Error & { code?: string }) => {
    const reason = FILE_ERRORS[cause.code ?? ''] ?? `cannot read the file: ${printable(cause.message)}`;
    throw new PcepError('bad-topology', reason, { path: printable(name), cause });
  });
  return readTopology(content, { ...options, name });
}
