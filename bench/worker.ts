// Runs one suite, and sends its figures to main.ts. Started by hand, as for a profile, it prints them.
import { formatFigure, type Settings } from './figure.js';
import { SUITES } from './suites/index.js';

const [name, settings = '{}'] = process.argv.slice(2);
const suite = await SUITES[name!]!();
for await (const figure of suite(JSON.parse(settings) as Settings)) {
  if (process.send) await new Promise((sent) => process.send!(figure, sent));
  else console.log(formatFigure(figure));
}
