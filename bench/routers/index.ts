import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Orders } from './main.js';

/** Routers in another process. They take one order at a time. */
export interface Routers {
  order<Name extends keyof Orders>(
    name: Name,
    ...args: Parameters<Orders[Name]>
  ): Promise<Awaited<ReturnType<Orders[Name]>>>;
  close(): void;
}

export function startRouters(): Routers {
  const child = fork(new URL('./routers/main.js', import.meta.url), {
    serialization: 'advanced',
    execArgv: [],
  });
  child.on('exit', (status) => {
    if (status !== 0) throw new Error('the routers failed');
  });
  return {
    async order(name, ...args) {
      child.send([name, args]);
      const [{ result }] = (await once(child, 'message')) as [{ result: never }];
      return result;
    },
    close: () => child.disconnect(),
  };
}
