// npm run bench -- [--only SUITE]... [--runs N] [REPETITA-GRAPH]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { type Figure, formatFigure, type Settings } from './figure.js';
import { MACHINE, report } from './report.js';
import { SUITES } from './suites/index.js';

const SPRINT = 'rf1239_real_hard.graph';

/** Each suite has a process of its own: what V8 has learnt from one would help or harm the next. */
async function runSuite(name: string, settings: Settings): Promise<Figure[]> {
  const figures: Figure[] = [];
  const child = fork(new URL('./worker.js', import.meta.url), [name, JSON.stringify(settings)], {
    execArgv: [...process.execArgv, '--expose-gc'],
  });
  child.on('message', (figure: Figure) => {
    figures.push(figure);
    console.log(formatFigure(figure));
  });
  const [status] = (await once(child, 'close')) as [number | null];
  if (status !== 0) throw new Error(`the suite "${name}" did not finish`);
  return figures;
}

function findSprint(given: string | undefined): string | undefined {
  // npm runs scripts in the package's root, and says in INIT_CWD where the user was.
  if (given) return resolve(process.env.INIT_CWD ?? '', given);
  const usual = join(process.env.PCEPKIT_SHARED ?? '../shared', 'corpus/topologies', SPRINT);
  if (existsSync(usual)) return usual;
  console.log(`SKIPPED: the Sprint backbone. Get ${SPRINT} from REPETITA, then: npm run bench -- FILE`);
  return undefined;
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    options: { only: { type: 'string', multiple: true }, runs: { type: 'string', default: '1' } },
    allowPositionals: true,
  });
  const names = values.only ?? Object.keys(SUITES);
  if (!names.every((name) => Object.hasOwn(SUITES, name)))
    throw new Error(`--only takes one of ${Object.keys(SUITES).join(', ')}`);
  if (!/^[1-9]\d*$/.test(values.runs)) throw new Error('--runs takes a whole number from 1 up');

  console.log(MACHINE);
  const settings = { sprint: findSprint(positionals[0]) };
  const figures: Figure[] = [];
  for (let run = 0; run < Number(values.runs); run++) {
    for (const name of names) {
      console.log(`\n${name}`);
      figures.push(...(await runSuite(name, settings)));
    }
  }
  report(figures, 'bench/results');
}

try {
  await main();
} catch (thrown) {
  console.error(`The benchmark failed: ${thrown instanceof Error ? thrown.message : String(thrown)}`);
  process.exitCode = 1;
}
