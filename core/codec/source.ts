/**
 * Collects generated JavaScript. Values reach it through `ref` and names through `literal`, so nothing that
 * a declaration says is ever read as code.
 */
export class Source {
  private readonly lines: string[] = [];
  private readonly values = new Map<unknown, string>();

  add(...lines: string[]): void {
    this.lines.push(...lines);
  }

  /** The name under which the generated code sees `value`. */
  ref(value: unknown): string {
    if (!this.values.has(value)) this.values.set(value, `$${this.values.size}`);
    return this.values.get(value)!;
  }

  /** Runs the code once and gives what it returns. */
  run<T>(): T {
    // Constants, unlike parameters, let the optimiser inline the functions that they hold.
    const constants = [...this.values.values()].map((name, i) => `const ${name} = values[${i}];`);
    return new Function('values', ['"use strict";', ...constants, ...this.lines].join('\n'))([
      ...this.values.keys(),
    ]) as T;
  }
}

export const literal = (name: string): string => JSON.stringify(name);
