/** Runs the work for each key one piece after another, and that of different keys side by side. */
export class Turns<Key> {
  private readonly queues = new Map<Key, Promise<unknown>>();

  take<T>(key: Key, work: () => T | Promise<T>): Promise<T> {
    const result = (this.queues.get(key) ?? Promise.resolve()).then(work);
    const done: Promise<unknown> = result
      .catch(() => {})
      .then(() => this.queues.get(key) === done && this.queues.delete(key));
    this.queues.set(key, done);
    return result;
  }
}
