// `npm run fuzz`: runs the targets one after another, and prints their counts and findings.
import { isUtf8 } from 'node:buffer';
import { inspect } from 'node:util';
import { Worker } from 'node:worker_threads';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { toHex } from 'pcepkit';
import { progressIn } from './progress.js';
import { targets } from './targets/index.js';

const HANG_SECONDS = 15;

function whole(text) {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** A worker that hangs, runs out of memory or dies of an uncaught error makes one finding. */
function supervised(name, limits) {
  const { memory, read } = progressIn();
  const worker = new Worker(new URL('worker.js', import.meta.url), {
    workerData: { name, memory, ...limits },
    resourceLimits: { maxOldGenerationSizeMb: 1024 },
  });
  let watchdog;
  return new Promise((resolve) => {
    function fail(problem) {
      const { count, ...current } = read();
      const place = count ? current : { seed: limits.seed, inputs: [] };
      resolve({ inputs: count, findings: [{ ...place, problem }] });
    }
    let [seen, idle] = [0, 0];
    watchdog = setInterval(() => {
      const { count } = read();
      [seen, idle] = [count, count === seen ? idle + 1 : 0];
      if (idle === HANG_SECONDS) fail(`no progress for ${HANG_SECONDS} s`);
    }, 1000);
    worker.on('message', resolve);
    worker.on('error', (error) => fail(inspect(error)));
    worker.on('exit', () => fail('it waits for a promise that nothing will settle'));
  }).finally(() => (clearInterval(watchdog), worker.terminate()));
}

function shown(input) {
  const bytes = Buffer.from(input);
  const isText = isUtf8(bytes) && !bytes.subarray(0, 8).some((octet) => octet < 9);
  return isText ? JSON.stringify(bytes.toString()) : toHex(bytes);
}

function report(name, { inputs, accepted = '?', handlers = {}, slowest, findings }) {
  const slow = slowest ? `${Math.ceil(slowest.ms)} ms, seed ${slowest.seed}` : '';
  console.log(row(name, inputs, accepted, findings.length, slow));
  const reached = Object.entries(handlers).map(([kind, count]) => `${kind} ${count}`);
  if (reached.length) console.log(`  handled: ${reached.sort().join(', ')}`);
  for (const { seed, inputs, problem } of findings) {
    console.log(`\n${problem}\nreplay: npm run fuzz -- ${name} --seed ${seed} --count 1`);
    for (const input of inputs) console.log(`input: ${shown(input)}`);
  }
}

function row(name, inputs, accepted, findings, slowest) {
  const numbers = [inputs, accepted, findings].map((cell) => `${cell}`.padStart(10));
  return `${name.padEnd(20)}${numbers.join('')}  ${slowest}`;
}

const program = new Command('npm run fuzz --')
  .description('give mutated input to every parser')
  .addArgument(new Argument('[targets...]', 'default: all').choices(Object.keys(targets)))
  .option('--seconds <n>', 'for each target (default: 5, unless --count is given)', whole)
  .option('--count <n>', 'inputs for each target', whole)
  .option('--seed <n>', 'of the first case; each further case has the next (default: random)', whole)
  .parse();
const {
  count,
  seconds = count === undefined ? 5 : undefined,
  seed = Math.floor(Math.random() * 2 ** 31),
} = program.opts();

console.log(`seed ${seed}\n${row('target', 'inputs', 'accepted', 'findings', 'slowest case')}`);
let total = 0;
for (const name of program.args.length ? program.args : Object.keys(targets)) {
  const result = await supervised(name, { seed, count, seconds });
  report(name, result);
  total += result.inputs;
  if (result.findings.length) process.exitCode = 1;
}
console.log(`${total} inputs in all`);
