import type { Command } from 'commander';
import type { Terminal } from '../terminal.js';
import { registerBench } from './bench.js';
import { registerDecode } from './decode.js';
import { registerDemo } from './demo.js';
import { registerEncode } from './encode.js';
import { registerPath } from './path.js';
import { registerPce } from './pce.js';
import { registerPolicy } from './policy.js';
import { registerShow } from './show.js';
import { registerSim } from './sim.js';
import { registerTopology } from './topology.js';

/** In the order that `--help` lists them. */
export const commands: readonly ((program: Command, terminal: Terminal) => void)[] = [
  registerDemo,
  registerDecode,
  registerEncode,
  registerTopology,
  registerPath,
  registerPce,
  registerShow,
  registerPolicy,
  registerSim,
  registerBench,
];
