import { Table, take } from './memory';

@unmanaged
class Entry {
  key: f64;
  item: u32;
  padding: u32;
}

/** A binary min-heap. An item whose key falls is pushed again, and the caller skips its stale entry. */
@unmanaged
export class Heap {
  /** The root is entry 1. */
  entries: Table<Entry>;
  size: u32;

  static withRoom(capacity: u32): Heap {
    const heap = changetype<Heap>(take(offsetof<Heap>()));
    heap.entries = changetype<Table<Entry>>(take(Heap.bytesFor(capacity)));
    heap.size = 0;
    return heap;
  }

  static bytesFor(capacity: u32): usize {
    return <usize>(capacity + 2) * offsetof<Entry>();
  }

  @inline
  get lowest(): f64 {
    return this.size ? this.entries[1].key : Infinity;
  }

  @inline
  push(key: f64, item: u32): void {
    const entries = this.entries;
    let hole = ++this.size;
    while (hole > 1 && entries[hole >> 1].key > key) {
      Heap.move(entries[hole >> 1], entries[hole]);
      hole >>= 1;
    }
    entries[hole].key = key;
    entries[hole].item = item;
  }

  @inline
  pop(): u32 {
    const entries = this.entries;
    const item = entries[1].item;
    const last = entries[this.size];
    const size = --this.size;
    let hole: u32 = 1;
    // The last entry is still in place, so a lone child can be compared with it without a test for the end.
    for (let child: u32 = 2; child <= size; child = hole << 1) {
      child += <u32>(entries[child + 1].key < entries[child].key);
      if (entries[child].key >= last.key) break;
      Heap.move(entries[child], entries[hole]);
      hole = child;
    }
    Heap.move(last, entries[hole]);
    return item;
  }

  @inline
  private static move(from: Entry, to: Entry): void {
    v128.store(changetype<usize>(to), v128.load(changetype<usize>(from)));
  }
}
