import type { Command } from 'commander';

export function registerEncode(program: Command): void {
  program.command('encode').action(() => {
    throw new Error('encode is not implemented');
  });
}
