import type { IOptions } from 'etcd3';
import { PcepError, quote } from 'pcepkit';
import type { Texts } from './changes.js';
import { Link, type Revision } from './etcd-link.js';
import { checkMarker, MARKER, refusal } from './format.js';
import { instant, Tenure } from './lease.js';
import { notInstalled } from './libraries.js';
import { type OpenOptions, pemOf } from './options.js';
import { type Backend, notLeader, Replica } from './replica.js';
import type { Store } from './store.js';

const FORMAT = 'format';
const LEADER = 'leader';
const DATA = 'data/';
const RETRY_MS = 500;
const ROUNDS_PER_LEASE = 5;

/** Our hold on the leader's key. The revision that created the key fences every commit. */
interface Office {
  readonly lease: string;
  readonly created: bigint;
  readonly tenure: Tenure;
  readonly renew: () => Promise<boolean>;
}

interface Settings {
  readonly url: string;
  /** What the leader's key says, for operators. */
  readonly identity: string;
  readonly leaseSeconds: number;
  readonly hosts: number;
  dial(attempt: number, onFailure: (error: Error) => void): Link;
}

/**
 * Follows etcd and stands for leader. There is one way to recover, be it from a lost connection, a compacted
 * watch, a lapsed lease or a commit with no answer: stop leading, connect again and read everything.
 */
class EtcdBackend implements Backend {
  readonly replica = new Replica(this);
  private link!: Link;
  private attempts = 0;
  private office: Office | undefined;
  /** A lease that may still hold the leader's key. Revoking it spares everybody the wait. */
  private lease: string | undefined;
  /** How far the view has got. */
  private revision = 0n;
  private readonly behind = new Map<() => void, bigint>();
  private wake = (): void => {};
  private vacant = false;
  /** The revision that last deleted the leader's key. */
  private vacated = 0n;
  private closed = false;
  private lastRefusal: string | undefined;
  private running: Promise<void> | undefined;

  constructor(private readonly settings: Settings) {}

  async start(): Promise<void> {
    for (let left = this.settings.hosts; ;) {
      try {
        await this.connect();
        this.running = this.run();
        return;
      } catch (thrown) {
        this.link.fail(thrown as Error);
        if (thrown instanceof PcepError || !--left) throw this.failure('cannot open', thrown);
      }
    }
  }

  holdsLead(): boolean {
    return this.office?.tenure.holds ?? false;
  }

  async write(texts: Texts): Promise<void> {
    const { link } = this;
    const { lease, created } = this.office!;
    const guard = { name: LEADER, created, lease, text: this.settings.identity };
    let revision: bigint | undefined;
    try {
      revision = await link.writeIf(guard, new Map([...texts].map(([key, text]) => [DATA + key, text])));
      if (revision) return await this.reach(link, revision);
    } catch (thrown) {
      throw this.failure('a commit may or may not have reached', thrown);
    }
    link.fail(new Error('the lead was lost'));
    throw notLeader();
  }

  async close(): Promise<void> {
    this.closed = true;
    if (this.lease) await this.link.revoke(this.lease).catch(() => {});
    this.link.fail(new Error('the store was closed'));
    this.wake();
    await this.running;
  }

  private failure(doing: string, cause: unknown): PcepError {
    if (cause instanceof PcepError) return cause;
    const why = (cause as Error).message;
    return new PcepError('store-failed', `${doing} the state in ${this.settings.url}: ${why}`, { cause });
  }

  private async run(): Promise<void> {
    let reported = false;
    while (!this.closed) {
      try {
        if (this.link.failure) throw this.link.failure;
        if (!this.vacant) await this.pause((this.settings.leaseSeconds * 1000) / ROUNDS_PER_LEASE);
        if (!this.closed) await this.round();
        reported = false;
      } catch (thrown) {
        this.link.fail(thrown as Error);
        if (this.closed) return;
        if (!reported || thrown instanceof PcepError) this.complain(thrown);
        reported = true;
        await this.pause(RETRY_MS);
        if (!this.closed) await this.connect().catch((error: Error) => this.link.fail(error));
      }
    }
  }

  private complain(thrown: unknown): void {
    const error = this.failure('lost touch with', thrown);
    if (error.message !== this.lastRefusal) this.replica.report(error);
    this.lastRefusal = error === thrown ? error.message : undefined;
  }

  private pause(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private async connect(): Promise<void> {
    const link = (this.link = this.settings.dial(this.attempts++, () => this.resign()));
    await link.tryLogin();
    if (this.lease) await link.revoke(this.lease);
    this.lease = undefined;
    let snapshot = await link.snapshot();
    // A store that vanishes under us is damage. Making it anew would hand out every SID again.
    if (!snapshot.texts.size && !this.revision) {
      await link.writeIf({ name: FORMAT, created: 0n, text: MARKER });
      snapshot = await link.snapshot();
    }
    if (!snapshot.texts.has(FORMAT))
      throw refusal(
        this.settings.url,
        'it has no format key, so it is damaged or belongs to another program',
      );
    this.replica.replace(this.dataIn(snapshot));
    this.revision = snapshot.revision;
    this.vacated = 0n;
    await link.watch(snapshot.revision, (revision) => this.heard(revision));
    await this.round();
  }

  private dataIn({ texts }: Revision): Texts {
    const { url } = this.settings;
    if (texts.has(FORMAT)) checkMarker(url, texts.get(FORMAT) ?? '');
    const data = [...texts].filter(([name]) => name.startsWith(DATA));
    for (const [name, text = 'null'] of data) {
      try {
        JSON.parse(text);
      } catch {
        throw refusal(url, `it is damaged (the value of ${quote(name)} is not JSON)`);
      }
    }
    return new Map(data.map(([name, text]) => [name.slice(DATA.length), text]));
  }

  private heard(change: Revision): void {
    this.replica.apply(this.dataIn(change));
    this.revision = change.revision;
    for (const [resolve, revision] of this.behind) if (revision <= this.revision) resolve();
    if (!change.texts.has(LEADER) || change.texts.get(LEADER) !== undefined) return;
    if (this.office) throw new Error('the lead was lost');
    this.vacated = change.revision;
    this.vacant = true;
    this.wake();
  }

  /** Resolves when the watch has brought the view as far as `revision`. */
  private async reach(link: Link, revision: bigint): Promise<void> {
    if (revision <= this.revision) return;
    let waiter = (): void => {};
    await link
      .within(() => new Promise<void>((resolve) => this.behind.set((waiter = resolve), revision)))
      .finally(() => this.behind.delete(waiter));
  }

  /** A leader renews its lease. A standby checks that there is a leader, and that its own watch keeps up. */
  private async round(): Promise<void> {
    const { link, office } = this;
    this.vacant = false;
    if (!office) {
      const written = await link.writtenAt(LEADER);
      return written ? this.reach(link, written) : this.stand(link);
    }
    const asked = instant();
    if (!(await office.renew())) throw new Error('the lease has expired');
    if (office === this.office) office.tenure.renew(asked);
  }

  private async stand(link: Link): Promise<void> {
    const { leaseSeconds, identity } = this.settings;
    const asked = instant();
    const lease = (this.lease = await link.grant(leaseSeconds));
    const created = await link.writeIf({ name: LEADER, created: 0n, text: identity, lease });
    if (!created) return link.revoke(lease);
    const renew = await link.renewer(lease);
    // No commit of an earlier leader can come after this revision, so a view that has it is complete.
    await this.reach(link, created);
    if (link.failure || this.closed) return;
    if (this.vacated > created) throw new Error('the lead was lost');
    const tenure = new Tenure(leaseSeconds, asked, () =>
      link.fail(new Error('the lease was not renewed in time')),
    );
    this.office = { lease, created, tenure, renew };
    if (tenure.holds) this.replica.lead(true);
  }

  private resign(): void {
    this.office?.tenure.end();
    this.office = undefined;
    this.replica.lead(false);
    this.wake();
  }
}

const HOST = String.raw`(?:[\w.-]+|\[[\da-fA-F:.]+\]):\d{1,5}`;
const LOCATION = new RegExp(String.raw`^etcd://(${HOST}(?:,${HOST})*)(?:/([\w.-]{0,64}))?$`);

export function parseEtcdUrl(url: string): { hosts: string[]; name: string } {
  const [, list, name] = LOCATION.exec(url) ?? [];
  // The text is not repeated, because it may hold a password.
  if (!list) throw new PcepError('bad-option', 'expected etcd://HOST:PORT[,HOST:PORT...][/NAME]');
  return { hosts: list.split(','), name: name || 'default' };
}

function securityOf({ tls, login }: OpenOptions): Pick<IOptions, 'credentials' | 'auth'> {
  return {
    // etcd3's type wants an authority, but gRPC takes Node's if there is none.
    credentials: tls && {
      rootCertificate: pemOf(tls.ca)!,
      certChain: pemOf(tls.cert),
      privateKey: pemOf(tls.key),
    },
    auth: login && { username: login.user, password: login.password },
  };
}

export async function openEtcd(url: string, options: OpenOptions): Promise<Store> {
  const { leaseSeconds = 10 } = options;
  const security = securityOf(options);
  const { hosts, name } = parseEtcdUrl(url);
  const { Etcd3 } = await import('etcd3').catch(notInstalled('etcd3'));
  const { hostname } = await import('node:os');
  const prefix = `/pcepkit/${name}/`;
  const backend = new EtcdBackend({
    url,
    leaseSeconds,
    identity: JSON.stringify({ host: hostname(), pid: process.pid }),
    hosts: hosts.length,
    dial: (attempt, onFailure) =>
      new Link(
        Etcd3,
        { hosts: hosts[attempt % hosts.length]!, ...security },
        prefix,
        leaseSeconds * 1000,
        onFailure,
      ),
  });
  await backend.start();
  return backend.replica;
}
