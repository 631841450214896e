import { type Command, Option } from 'commander';
import { PcepError } from 'pcepkit';
import { type Obstacle, PathFinder, type Paths, type Risk } from 'pcepkit/search';
import { Status } from '../failure.js';
import { assumptionsOf, openTopology } from '../input/topology.js';
import { type PathQuestion, search } from '../paths/question.js';
import { pathToJson, pathToLines } from '../paths/report.js';
import {
  bandwidthValue,
  boundsValue,
  choiceValue,
  collect,
  metricValue,
  wholeValue,
} from '../paths/values.js';
import type { Terminal } from '../terminal.js';

interface PathOptions extends PathQuestion {
  readonly topology: string;
  readonly workLimit?: number;
  readonly json?: boolean;
}

async function path(options: PathOptions, terminal: Terminal): Promise<void> {
  const { metric, json, diverse, count, workLimit } = options;
  const network = await openTopology(options.topology, terminal);
  terminal.log(assumptionsOf(network));
  let result: Paths | Obstacle;
  try {
    result = search(new PathFinder(network, { workLimit }), options);
  } catch (thrown) {
    if (!(thrown instanceof PcepError && thrown.code === 'work-limit')) throw thrown;
    throw new Error(`${thrown.message}. Raise --work-limit to search longer.`, { cause: thrown });
  }
  if (!result.found) {
    if (json) terminal.print(JSON.stringify(result));
    return terminal.fail(Status.no, result.message);
  }
  if (!json) return terminal.print(result.paths.flatMap((one) => pathToLines(one, metric)));
  const paths = result.paths.map((one) => pathToJson(one, metric));
  terminal.print(JSON.stringify({ found: true, ...(diverse || count ? { paths } : paths[0]) }));
}

export function registerPath(program: Command, terminal: Terminal): void {
  const mask = wholeValue(0, 0xffffffff);
  const risk = choiceValue<Risk>({ link: 'link', node: 'node', srlg: 'srlg' });
  const objective = choiceValue({
    cost: 'cost',
    load: 'load',
    residual: 'residual',
    mcp: 'cost',
    mlp: 'load',
    mbp: 'residual',
  });
  program
    .command('path')
    .description('find the best path in a topology file')
    .requiredOption('--topology <file>', 'the network; - for standard input')
    .requiredOption('--from <node>', 'an id, a name or an address')
    .requiredOption('--to <node>', 'the same')
    .addOption(
      new Option('--metric <name>', 'what to minimise: igp, te, delay, hops, delay-variation or loss')
        .argParser(metricValue)
        .default('igp'),
    )
    .option('--objective <name>', 'what comes before the metric: cost, load or residual', objective)
    .option('--max <metric=value>', 'an upper bound, such as delay=20ms (repeatable)', boundsValue)
    .option('--bandwidth <rate>', 'bits per second, such as 10G', bandwidthValue)
    .option('--priority <0-7>', 'the setup priority (default: 7)', wholeValue(0, 7))
    .option('--exclude-any <mask>', 'use no link with any of these colours', mask)
    .option('--include-any <mask>', 'use only links with one of these colours', mask)
    .option('--include-all <mask>', 'use only links with all of these colours', mask)
    .option('--via <hops>', 'pass these in order: NODE, A--B, AS64500, area:0 (repeatable)', collect)
    .option('--avoid <places>', 'keep off these: the same, or srlg:7 (repeatable)', collect)
    .option('--sr', 'give a list of SIDs')
    .option('--msd <depth>', 'the same, with at most this many', wholeValue(1, 255))
    .option('-k, --count <number>', 'this many best paths, or this many diverse ones', wholeValue(1, 10_000))
    .option('--diverse <kinds>', 'a pair that shares no link, node or srlg', (text) =>
      text.split(',').map(risk),
    )
    .option(
      '--work-limit <steps>',
      'when to give up (default: 20 million or more)',
      wholeValue(1, Number.MAX_SAFE_INTEGER),
    )
    .option('--json', 'print one JSON object')
    .action((options: PathOptions) => path(options, terminal));
}
