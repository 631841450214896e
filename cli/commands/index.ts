import type { Command } from 'commander';
import type { Terminal } from '../terminal.js';
import { registerBench } from './bench.js';
import { registerDecode } from './decode.js';
import { registerEncode } from './encode.js';

/** In the order that `--help` lists them. */
export const commands: readonly ((program: Command, terminal: Terminal) => void)[] = [
  registerDecode,
  registerEncode,
  registerBench,
];
