// A process that has a store open, through the built package, for tests to kill and pause.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { onTestFinished, vi } from 'vitest';

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 10 });

/** Counts up for ever, with several keys in each commit, and prints each number once it is durable. */
export const COUNT = `
  for (let n = (store.get('count') ?? 0) + 1; ; n++) {
    await store.commit({ count: n, ['log/' + n]: 'x'.repeat(n % 500), twin: n });
    say(n);
  }`;

/** `script` has `store`, and `say` to add to `lines`. `through` is a command that runs node. */
export function storeProcess(location, script, through = []) {
  const program = `
    import { writeSync } from 'node:fs';
    import { openStore } from 'pcepkit/store';
    const say = (line) => writeSync(1, line + '\\n');
    const store = await openStore(process.argv[1], { leaseSeconds: 2 });
    ${script}`;
  const [command, ...args] = [...through, process.execPath, '--input-type=module', '-e', program, location];
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [lines, ended] = [[], once(child, 'close')];
  createInterface(child.stdout).on('line', (line) => lines.push(line));
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(kill);
  return { lines, ended, kill, signal: (name) => child.kill(name) };
}
