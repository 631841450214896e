import { execFileSync } from 'node:child_process';
import type { Figure } from '../figure.js';

const ROUNDS = 7;
const WORKS = {
  'Import pcepkit': `await import('pcepkit')`,
  'Import all built-in plugins': `await import('pcepkit/builtins')`,
  'Import them and create a PCE': `const { builtins } = await import('pcepkit/builtins');
    (await import('pcepkit')).createPce({ plugins: builtins })`,
};

/** Milliseconds in a new process, without Node's own start. */
function timeInNewProcess(code: string): number {
  const program = `const start = performance.now(); ${code}; console.log(String(performance.now() - start));`;
  return Number(
    execFileSync(process.execPath, ['--input-type=module', '--eval', program], { encoding: 'utf8' }),
  );
}

export async function* startup(): AsyncGenerator<Figure> {
  for (const [work, code] of Object.entries(WORKS))
    yield {
      work,
      value: Math.min(...Array.from({ length: ROUNDS }, () => timeInNewProcess(code))),
      unit: 'ms',
    };
}
