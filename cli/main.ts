#!/usr/bin/env node
import { run } from './program.js';

let stdin: typeof process.stdin | undefined;

process.exitCode = await run(process.argv.slice(2), {
  // Node opens standard input on first use, so commands that do not read it leave it alone.
  get stdin() {
    return (stdin = process.stdin);
  },
  stdout: process.stdout,
  stderr: process.stderr,
  cwd: process.cwd(),
  stopRequested: () => new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve)),
  onReload(listener) {
    process.on('SIGHUP', listener);
    return () => void process.off('SIGHUP', listener);
  },
});

// A command that refused its input would otherwise wait for the writer to finish.
stdin?.destroy();
