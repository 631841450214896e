// Judges a folder without writing to it. Even a read-only lmdb writes its lock file, and it trusts its data
// file so far that a damaged one crashes the process. So a child process reads a copy first.
import { checkMarker, MARKER, refusal } from './format.js';

const MARKER_FILE = 'format.json';
/** There while a store is being made, so that a crash then leaves a folder that is known to be ours. */
const DRAFT_FILE = 'format.json.new';
const DATA_FILE = 'data.mdb';
const TRIAL_TIMEOUT_MS = 120_000;

/** `overlappingSync` would let a commit end before it is on the disk. */
export const LMDB_OPTIONS = {
  noSubdir: false,
  overlappingSync: false,
  keyEncoding: 'binary',
  encoding: 'binary',
} as const;

/** It looks each key up, to pass through the branch pages, and writes, to pass through the free list. */
const TRIAL = `
  const db = require(process.argv[1]).open('.', ${JSON.stringify(LMDB_OPTIONS)});
  const keys = [...db.getKeys({ start: Buffer.of(0) })].map((key) => Buffer.from(key));
  const records = keys.map((key) => [key.toString(), db.get(key).toString()]);
  db.transactionSync(() => db.putSync(Buffer.of(1), Buffer.alloc(65536)));
  process.stdout.write(JSON.stringify(records));`;

/** The records in a copy of `file`, or undefined if lmdb could not read them. */
async function readCopy(file: string): Promise<[string, string][] | undefined> {
  const [{ copyFile, mkdtemp, rm }, { execFile }, { createRequire }, { tmpdir }] = await Promise.all([
    import('node:fs/promises'),
    import('node:child_process'),
    import('node:module'),
    import('node:os'),
  ]);
  const lmdb = createRequire(import.meta.url ?? __filename).resolve('lmdb');
  const cwd = await mkdtemp(`${tmpdir()}/pcepkit-trial-`);
  try {
    await copyFile(file, `${cwd}/${DATA_FILE}`);
    const env = { ...process.env, NODE_OPTIONS: '' };
    const options = { cwd, env, maxBuffer: Infinity, timeout: TRIAL_TIMEOUT_MS };
    const printed = await new Promise<string | undefined>((resolve, reject) => {
      execFile(process.execPath, ['-e', TRIAL, lmdb], options, (error, output) => {
        // A code in words means that the child never ran, which says nothing about the file.
        if (typeof error?.code === 'string') reject(error);
        else resolve(error ? undefined : output);
      });
    });
    return printed === undefined ? undefined : JSON.parse(printed);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

export const inUse = (folder: string): Error =>
  refusal(folder, 'another PCE has it open; give each its own folder, or let them share an etcd');

/** Throws unless the folder is a sound store, or a place for a new one. Returns whether it is new. */
export async function inspect(
  folder: string,
  verify: (records: [string, string][]) => void,
): Promise<boolean> {
  const { mkdir, readdir, readFile, stat } = await import('node:fs/promises');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const names = (await readdir(folder)).filter((name) => name !== 'lost+found' && !name.startsWith('.'));
  if (!names.includes(MARKER_FILE)) {
    if (!names.length || names.includes(DRAFT_FILE)) return true;
    throw refusal(folder, `it is not empty and has no ${MARKER_FILE}, so it is not a pcepkit store`);
  }
  checkMarker(folder, await readFile(`${folder}/${MARKER_FILE}`, 'utf8'));
  if (!names.includes(DATA_FILE)) throw refusal(folder, `it is damaged (${DATA_FILE} is missing)`);

  const file = `${folder}/${DATA_FILE}`;
  const { mtimeMs } = await stat(file);
  const records = await readCopy(file);
  // A copy that was taken during a commit proves nothing.
  if ((await stat(file)).mtimeMs !== mtimeMs) throw inUse(folder);
  if (!records) throw refusal(folder, `it is damaged (lmdb cannot read ${DATA_FILE})`);
  verify(records);
  return false;
}

async function flush(path: string, text?: string): Promise<void> {
  const { open } = await import('node:fs/promises');
  const handle = await open(path, text === undefined ? 'r' : 'w');
  try {
    if (text !== undefined) await handle.writeFile(text);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

export const beginCreation = (folder: string): Promise<void> => flush(`${folder}/${DRAFT_FILE}`, MARKER);

export async function finishCreation(folder: string): Promise<void> {
  const { rename } = await import('node:fs/promises');
  await beginCreation(folder);
  await rename(`${folder}/${DRAFT_FILE}`, `${folder}/${MARKER_FILE}`);
  // A new name is durable only once its folder is synced, which Windows neither needs nor allows.
  if (process.platform !== 'win32') for (const path of [folder, `${folder}/..`]) await flush(path);
}
