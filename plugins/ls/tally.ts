/** Counts how often each key is there, and forgets those that are not. */
export class Tally<K> {
  private readonly counts = new Map<K, number>();

  get size(): number {
    return this.counts.size;
  }

  /** Says whether a key came or went. */
  add(keys: readonly K[], change: number): boolean {
    const { size } = this.counts;
    for (const key of keys) {
      const count = this.count(key) + change;
      if (count) this.counts.set(key, count);
      else this.counts.delete(key);
    }
    return size !== this.counts.size;
  }

  count(key: K): number {
    return this.counts.get(key) ?? 0;
  }

  keys(): K[] {
    return [...this.counts.keys()];
  }
}
