/** What a store can hold. */
export type Json =
  null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** New values by key, as an object, a Map or a list of pairs. `undefined` deletes the key. */
export type Changes =
  Readonly<Record<string, Json | undefined>> | Iterable<readonly [key: string, value: Json | undefined]>;

/**
 * The most that one commit may hold, in every back end: what fits one transaction of an etcd with its default
 * settings. Sizes are of UTF-8 keys and JSON text.
 */
export const COMMIT_LIMITS = Object.freeze({ keys: 4096, bytes: 1024 * 1024, keyBytes: 1024 });

/** State that outlasts a PCE. Keys are paths such as `sids/node/ams`, with one prefix for each plugin. */
export interface Store {
  /** The committed value, frozen. A commit shows here only once it is durable. */
  get(key: string): Json | undefined;
  /** Every key that starts with `prefix`, in full and sorted, with its value. */
  entries(prefix?: string): [key: string, value: Json][];
  /**
   * Makes all the changes or none, after those of earlier calls, and resolves once they are durable and in the
   * view. Nothing was written if it rejects with `not-leader`, `closed`, `bad-value` or `too-long` (see
   * {@link COMMIT_LIMITS}). After `store-failed` the view has the truth whenever `leading` is true: a store that
   * cannot tell whether it wrote stops leading first.
   */
  commit(changes: Changes): Promise<void>;
  /**
   * Hears of each change under `prefix`, another PCE's too, when the view has the whole commit and before
   * `commit` resolves. A deleted key has no value. Returns a function that stops it.
   */
  watch(prefix: string, watcher: (key: string, value: Json | undefined) => void): () => void;
  /** Whether this PCE may commit and instruct routers. True only while the view is fully up to date. */
  readonly leading: boolean;
  /** Hears of each later change of `leading`. Returns a function that stops it. */
  watchLeading(watcher: (leading: boolean) => void): () => void;
  /** Hears of trouble in the background, such as a lost etcd or a watcher that threw. Default: the console. */
  watchErrors(watcher: (error: Error) => void): () => void;
  /** Finishes the commits already made, gives up the lead, and frees the folder or connection. */
  close(): Promise<void>;
}
