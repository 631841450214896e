import type { Etcd3, ICompare, IDuplexStream, IKeyValue, IOptions, IRequestOp } from 'etcd3';
import type { Texts } from './changes.js';

/** Keys and values under the store's prefix. A deleted key has no text. */
export interface Revision {
  readonly revision: bigint;
  readonly texts: Texts;
}

const PAGE = 1000;
/** etcd allows 128 operations, but counts only the widest list on each level of nested transactions. */
const FAN_OUT = 16;

/** etcd3 would repeat a call that failed. The first try could then land after a later commit, and undo it. */
const ONCE = { execute: async (call: () => unknown) => call() } as never;

function nested(operations: IRequestOp[]): IRequestOp[] {
  if (operations.length <= FAN_OUT) return operations;
  return nested(
    Array.from({ length: Math.ceil(operations.length / FAN_OUT) }, (_, i) => ({
      request_txn: { success: operations.slice(i * FAN_OUT, (i + 1) * FAN_OUT) },
    })),
  );
}

/**
 * One connection to one etcd server, in terms of keys under a prefix. It never recovers: the first failure
 * rejects every call, so that nothing that was begun on it can act later.
 */
export class Link {
  failure: Error | undefined;
  private readonly options: IOptions;
  private readonly client: Etcd3;
  private readonly waiting = new Set<(error: Error) => void>();
  private readonly streams: { cancel(): void }[] = [];
  private readonly whole: { key: Buffer; range_end: Buffer };

  constructor(
    private readonly Client: new (options: IOptions) => Etcd3,
    server: Pick<IOptions, 'hosts' | 'credentials' | 'auth'>,
    /** Ends with a slash. */
    private readonly prefix: string,
    private readonly timeoutMs: number,
    private readonly onFailure: (error: Error) => void,
  ) {
    this.whole = { key: this.keyOf(''), range_end: Buffer.from(`${prefix.slice(0, -1)}0`) };
    this.options = {
      ...server,
      faultHandling: { global: ONCE, host: () => ONCE },
      // Closing a client leaves its calls pending, and they would keep the process alive.
      defaultCallOptions: ({ isStream }) => (isStream ? {} : { deadline: Date.now() + timeoutMs }),
      grpcOptions: {
        'grpc.max_receive_message_length': -1,
        // A shared connection would bring the back-off of an earlier link with it.
        'grpc.use_local_subchannel_pool': 1,
        'grpc.enable_http_proxy': 0,
      },
    };
    this.client = new Client(this.options);
  }

  /**
   * Tries the password, if there is one. etcd3 logs in on a channel that it never closes, and whose back-off all
   * links share. So it must not get to try while etcd is down, or each attempt would leave one behind.
   */
  async tryLogin(): Promise<void> {
    const { auth, ...anonymous } = this.options;
    if (!auth) return;
    const client = new this.Client(anonymous);
    const request = { name: auth.username, password: auth.password };
    await this.within(() => client.auth.authenticate(request)).finally(() => client.close());
  }

  fail(error: Error): void {
    if (this.failure) return;
    this.failure = error;
    this.onFailure(error);
    for (const reject of this.waiting) reject(error);
    for (const stream of this.streams) stream.cancel();
    this.client.close();
  }

  /** Fails the link if `work` fails or takes too long. */
  within<T>(work: () => Promise<T>, timeoutMs = this.timeoutMs): Promise<T> {
    if (this.failure) return Promise.reject(this.failure);
    const timer = setTimeout(() => this.fail(new Error(`no answer within ${timeoutMs} ms`)), timeoutMs);
    let stop: (error: Error) => void;
    return new Promise<T>((resolve, reject) => {
      this.waiting.add((stop = reject));
      work().then(resolve, (error: Error) => this.fail(error));
    }).finally(() => {
      clearTimeout(timer);
      this.waiting.delete(stop);
    });
  }

  /** Everything, as of one revision. */
  async snapshot(): Promise<Revision> {
    const texts = new Map<string, string>();
    let revision: string | undefined;
    for (let { key } = this.whole; ;) {
      const page = await this.within(() =>
        this.client.kv.range({ ...this.whole, key, revision, limit: PAGE }),
      );
      revision ??= page.header.revision;
      for (const pair of page.kvs) texts.set(this.nameOf(pair), pair.value.toString());
      if (!page.more) return { revision: BigInt(revision), texts };
      key = Buffer.concat([page.kvs.at(-1)!.key, Buffer.of(0)]);
    }
  }

  /** The revision that last wrote a key, if it exists. */
  async writtenAt(name: string): Promise<bigint | undefined> {
    const { kvs } = await this.within(() => this.client.kv.range({ key: this.keyOf(name) }));
    return kvs[0] && BigInt(kvs[0].mod_revision);
  }

  /** Gives each later revision, whole and in order. If some were compacted away, the link fails. */
  async watch(after: bigint, hear: (revision: Revision) => void): Promise<void> {
    const stream = await this.within(async () => this.keep(await this.client.watchClient.watch()));
    stream.on('data', ({ canceled, cancel_reason: reason, compact_revision, events }) => {
      if (canceled || Number(compact_revision))
        return this.fail(new Error(`etcd ended the watch${reason && `: ${reason}`}`));
      const revisions = new Map<string, Map<string, string | undefined>>();
      for (const { type, kv } of events) {
        const texts = revisions.get(kv.mod_revision) ?? new Map();
        revisions.set(
          kv.mod_revision,
          texts.set(this.nameOf(kv), type === 'Put' ? `${kv.value}` : undefined),
        );
      }
      try {
        for (const [revision, texts] of revisions)
          if (!this.failure) hear({ revision: BigInt(revision), texts });
      } catch (thrown) {
        this.fail(thrown as Error);
      }
    });
    stream.write({ create_request: { ...this.whole, start_revision: `${after + 1n}` } });
  }

  /**
   * Writes `texts` and puts the key `guard`, if that was created at revision `created`, or for 0 is absent.
   * Gives the new revision, or undefined if the condition did not hold.
   */
  async writeIf(
    guard: { name: string; created: bigint; text: string; lease?: string },
    texts: Texts = new Map(),
  ): Promise<bigint | undefined> {
    const key = this.keyOf(guard.name);
    const compare: ICompare[] = [
      { key, target: 'Create', result: 'Equal', create_revision: `${guard.created}` },
    ];
    const changes = [...texts].map(([name, text]) =>
      text === undefined
        ? { request_delete_range: { key: this.keyOf(name) } }
        : { request_put: { key: this.keyOf(name), value: Buffer.from(text) } },
    );
    const success = [
      { request_put: { key, value: Buffer.from(guard.text), lease: guard.lease } },
      ...nested(changes),
    ];
    const { succeeded, header } = await this.within(() => this.client.kv.txn({ compare, success }));
    return succeeded ? BigInt(header.revision) : undefined;
  }

  async grant(seconds: number): Promise<string> {
    return (await this.within(() => this.client.leaseClient.leaseGrant({ TTL: seconds }))).ID;
  }

  /** Returns a function that renews a lease, and says whether it still existed. */
  async renewer(lease: string): Promise<() => Promise<boolean>> {
    const stream = await this.within(async () => this.keep(await this.client.leaseClient.leaseKeepAlive()));
    let answer: (alive: boolean) => void;
    stream.on('data', ({ TTL }) => answer(Number(TTL) > 0));
    return () =>
      this.within(
        () =>
          new Promise((resolve) => {
            answer = resolve;
            stream.write({ ID: lease });
          }),
      );
  }

  /** A lease that cannot be revoked is gone already, or will expire. */
  async revoke(lease: string): Promise<void> {
    await this.within(() => this.client.leaseClient.leaseRevoke({ ID: lease }).catch(() => {}));
  }

  private keep<Request, Response>(
    stream: IDuplexStream<Request, Response>,
  ): IDuplexStream<Request, Response> {
    stream.on('error', (error) => this.fail(error));
    stream.on('end', () => this.fail(new Error('etcd closed the connection')));
    this.streams.push(stream);
    if (this.failure) stream.cancel();
    return stream;
  }

  private keyOf(name: string): Buffer {
    return Buffer.from(this.prefix + name);
  }

  private nameOf({ key }: IKeyValue): string {
    return key.toString().slice(this.prefix.length);
  }
}
