import type { RootDatabase } from 'lmdb';
import { PcepError } from 'pcepkit';
import type { Texts } from './changes.js';
import { beginCreation, finishCreation, inspect, inUse, LMDB_OPTIONS } from './folder.js';
import { refusal } from './format.js';
import { notInstalled } from './libraries.js';
import { type Backend, Replica } from './replica.js';
import type { Store } from './store.js';

/** lmdb has no checksums. This record is the XOR of the hashes of all others; no user's key has a control. */
const CHECKSUM = '\x1fchecksum';

type Hash = (key: string, text: string | undefined) => bigint;

async function loadHash(): Promise<Hash> {
  const { createHash } = await import('node:crypto');
  return (key, text) =>
    text === undefined ? 0n : createHash('sha256').update(`${key}\0${text}`).digest().readBigUInt64BE();
}

function verified(folder: string, hash: Hash, records: Iterable<readonly [string, string]>): Texts {
  const texts = new Map(records);
  const recorded = texts.get(CHECKSUM);
  texts.delete(CHECKSUM);
  const checksum = [...texts].reduce((sum, [key, text]) => sum ^ hash(key, text), 0n);
  if (recorded === checksum.toString(16)) return texts;
  throw refusal(folder, 'it is damaged (its records do not match their checksum)');
}

class LmdbBackend implements Backend {
  readonly replica = new Replica(this);
  private checksum = '0';

  constructor(
    private readonly folder: string,
    private readonly db: RootDatabase<Buffer, Buffer>,
    private readonly hash: Hash,
  ) {}

  /**
   * The first read takes a slot in lmdb's table of readers, which we keep until we close. lmdb ties each slot
   * to a file lock, so that of a process that was killed is cleared, and that of a paused one is not.
   */
  claim(): void {
    this.read(CHECKSUM);
    this.db.readerCheck();
    if (this.db.readerList().match(/^\s*\d+ /gm)!.length > 1) throw inUse(this.folder);
  }

  async create(): Promise<void> {
    if (this.read(CHECKSUM) === undefined) this.put(CHECKSUM, this.checksum);
    await finishCreation(this.folder);
  }

  load(): void {
    this.db.resetReadTxn();
    const records = this.db
      .getRange({ start: Buffer.of(0) })
      .map(({ key, value }) => [key.toString(), value.toString()] as const);
    this.replica.apply(verified(this.folder, this.hash, records));
    this.checksum = this.read(CHECKSUM)!;
    this.replica.lead(true);
  }

  async write(texts: Texts): Promise<void> {
    // The transaction blocks, so sessions get a turn before each.
    await new Promise(setImmediate);
    try {
      this.checksum = this.db.transactionSync(() => this.change(texts));
    } catch (cause) {
      if (!this.isAsWeLeftIt()) this.replica.lead(false);
      const why = (cause as Error).message;
      throw new PcepError('store-failed', `cannot write the state in ${this.folder}: ${why}`, { cause });
    }
    this.replica.apply(texts);
  }

  async close(): Promise<void> {
    try {
      // If its newest root is damaged, lmdb silently takes the one before. This makes the two alike.
      if (this.isAsWeLeftIt()) this.put(CHECKSUM, this.checksum);
    } catch (thrown) {
      this.replica.report(thrown);
    }
    await this.db.close();
  }

  private change(texts: Texts): string {
    if (this.read(CHECKSUM) !== this.checksum) throw new Error('another program has changed it');
    let sum = BigInt(`0x${this.checksum}`);
    for (const [key, text] of texts) {
      sum ^= this.hash(key, this.read(key)) ^ this.hash(key, text);
      if (text === undefined) this.db.removeSync(Buffer.from(key));
      else this.put(key, text);
    }
    this.put(CHECKSUM, sum.toString(16));
    return sum.toString(16);
  }

  private isAsWeLeftIt(): boolean {
    try {
      this.db.resetReadTxn();
      return this.read(CHECKSUM) === this.checksum;
    } catch {
      return false;
    }
  }

  private read(key: string): string | undefined {
    return this.db.get(Buffer.from(key))?.toString();
  }

  private put(key: string, text: string): void {
    this.db.putSync(Buffer.from(key), Buffer.from(text));
  }
}

export async function openFolder(folder: string): Promise<Store> {
  const { open } = await import('lmdb').catch(notInstalled('lmdb'));
  const { access, constants } = await import('node:fs/promises');
  const hash = await loadHash();
  let db: RootDatabase<Buffer, Buffer> | undefined;
  try {
    const isNew = await inspect(folder, (records) => verified(folder, hash, records));
    await access(folder, constants.W_OK);
    if (isNew) await beginCreation(folder);
    db = open<Buffer, Buffer>(folder, LMDB_OPTIONS);
    const backend = new LmdbBackend(folder, db, hash);
    backend.claim();
    if (isNew) await backend.create();
    backend.load();
    return backend.replica;
  } catch (cause) {
    await db?.close();
    if (cause instanceof PcepError) throw cause;
    const why = (cause as Error).message;
    throw new PcepError('store-failed', `cannot open the state in ${folder}: ${why}`, { cause });
  }
}
