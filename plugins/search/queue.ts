/** The few open cases of a branching search, best first. Equal ones come out in the order that they went in. */
export class Queue<T> {
  /** Worst first, so that the best is taken from the end. */
  private readonly items: T[] = [];

  constructor(private readonly compare: (a: T, b: T) => number) {}

  push(item: T): void {
    let [low, high] = [0, this.items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.compare(this.items[middle]!, item) > 0) low = middle + 1;
      else high = middle;
    }
    this.items.splice(low, 0, item);
  }

  pop(): T | undefined {
    return this.items.pop();
  }
}

/** What one more case costs in steps, beyond its searches. */
export const CASE_STEPS = 400;
