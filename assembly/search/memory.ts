// Memory is handed out upwards and taken back only by moving the top down again.

export const NONE: u32 = 0xffffffff;

/** Numbers in a row, with no bounds check. */
@unmanaged
export class Row<T> {
  @inline
  @operator('[]')
  get(index: u32): T {
    return load<T>(changetype<usize>(this) + <usize>index * sizeof<T>());
  }

  @inline
  @operator('[]=')
  set(index: u32, value: T): void {
    store<T>(changetype<usize>(this) + <usize>index * sizeof<T>(), value);
  }

  /** The row that starts `count` items further on. */
  @inline
  from(count: u32): Row<T> {
    return changetype<Row<T>>(changetype<usize>(this) + <usize>count * sizeof<T>());
  }
}

/** Structures in a row, with no bounds check. */
@unmanaged
export class Table<T> {
  @inline
  @operator('[]')
  get(index: u32): T {
    return changetype<T>(changetype<usize>(this) + <usize>index * offsetof<T>());
  }
}

export let top: usize = 0;

export function release(from: usize): void {
  top = from;
}

/** Uninitialised memory. */
export function take(size: usize): usize {
  const start = (top + 15) & ~15;
  top = start + size;
  const missing = <i32>((top + 0xffff) >> 16) - memory.size();
  if (top < start || (missing > 0 && memory.grow(missing) < 0)) unreachable();
  return start;
}

export function takeFilled(size: usize, octet: u8): usize {
  const start = take(size);
  memory.fill(start, octet, size);
  return start;
}

export function row<T>(count: u32, octet: u8 = 0): Row<T> {
  return changetype<Row<T>>(takeFilled(<usize>count * sizeof<T>(), octet));
}

export function table<T>(count: u32): Table<T> {
  return changetype<Table<T>>(takeFilled(<usize>count * offsetof<T>(), 0));
}
