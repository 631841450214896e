import type { Command } from 'commander';
import type { AnyPlugin } from 'pcepkit';
import { ls } from 'pcepkit/ls';
import { DataPlane } from 'pcepkit/sim';
import { type Topology, topology, type TopologyNode } from 'pcepkit/topology';
import { type RecordOptions, recordOption, startRecorder } from '../capture/record.js';
import { Status } from '../failure.js';
import { assumptionsOf, openTopology } from '../input/topology.js';
import { bandwidthValue, wholeValue } from '../paths/values.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import { resolveHost, sourceAddresses } from '../sim/addresses.js';
import { type Member, type Plan, Simulation } from '../sim/simulation.js';
import { describeSummary, progressOf, type Summary } from '../sim/summary.js';
import { Tally } from '../sim/tally.js';
import { pceValue, rateValue, secondsValue, shareValue } from '../sim/values.js';
import type { Terminal } from '../terminal.js';

interface Options extends Plan, PluginOptions, RecordOptions {
  readonly topology: string;
  readonly ls?: boolean;
  readonly pcecc?: boolean;
  readonly json?: boolean;
}

const PROGRESS_MS = 1000;

async function membersOf(
  network: Topology,
  options: Options,
  plugins: readonly AnyPlugin[],
  terminal: Terminal,
): Promise<Member[]> {
  const nodes = network.nodes().filter(({ pseudonode }) => !pseudonode);
  if (!nodes.length) throw new Error(`${options.topology} has no routers`);
  const dataPlane = options.pcecc ? new DataPlane(network) : undefined;
  const addresses = await sourceAddresses(nodes, options.pce.host);
  const sharing = addresses.filter((address) => !address).length;
  if (sharing && nodes.length > 1) {
    terminal.log(
      `pcepkit: this machine has no address of their own for ${sharing} of the routers, so they share one. ` +
        'The PCE must tell them apart by their Open, as pcepkit pce --shared-addresses does',
    );
  }
  const own = ({ id }: TopologyNode): AnyPlugin[] => [
    ...(options.ls ? [topology({ network }), ls({ node: id })] : []),
    ...(dataPlane?.plugins(id) ?? []),
  ];
  return nodes.map((node, i) => ({
    node,
    localAddress: addresses[i],
    labels: dataPlane?.table(node.id),
    options: { plugins: [...own(node), ...plugins] },
  }));
}

/** Prints a line whenever something has changed. Gives a function that ends this. */
function showProgress(simulation: Simulation, terminal: Terminal): () => void {
  let shown = '';
  const timer = setInterval(() => {
    const summary = simulation.summary();
    const line = progressOf(summary);
    if (line !== shown) terminal.log(`${summary.seconds.toFixed(0).padStart(4)} s  ${(shown = line)}`);
  }, PROGRESS_MS);
  return () => clearInterval(timer);
}

function conclude(summary: Summary, interrupted: boolean, { json }: Options, terminal: Terminal): void {
  const { routers, sessions } = summary;
  terminal.print(json ? JSON.stringify(summary) : describeSummary(summary));
  // An interrupt leaves no time for the sessions that we dropped to come back.
  const missing = routers - sessions.up - (interrupted ? sessions.returning : 0);
  if (missing) terminal.fail(Status.no, `${missing} of ${routers} sessions are not up`);
}

async function runToEnd(simulation: Simulation, options: Options, terminal: Terminal): Promise<void> {
  const endProgress = showProgress(simulation, terminal);
  try {
    const interrupted = await Promise.race([
      terminal.surroundings.stopRequested().then(() => true),
      simulation.run().then(() => false),
    ]);
    conclude(simulation.summary(), interrupted, options, terminal);
  } finally {
    endProgress();
    await simulation.stop();
  }
}

async function simulate(given: Options, terminal: Terminal): Promise<void> {
  const plugins = await loadPlugins(given, terminal);
  const network = await openTopology(given.topology, terminal);
  terminal.log(assumptionsOf(network));
  const options = { ...given, pce: { ...given.pce, host: await resolveHost(given.pce.host) } };
  const recorder = await startRecorder(options, terminal);
  try {
    const members = await membersOf(network, options, [...plugins, ...recorder.plugins], terminal);
    const tally = new Tally((router, message) => terminal.log(`pcepkit: ${router}: ${message}`));
    const simulation = new Simulation(members, options, tally);
    const until = options.duration === undefined ? '; Ctrl-C ends the run' : '';
    terminal.log(
      `connecting ${members.length} routers to ${options.pce.host} port ${options.pce.port}${until}`,
    );
    await runToEnd(simulation, options, terminal);
  } finally {
    await recorder.close();
  }
}

export function registerSim(program: Command, terminal: Terminal): void {
  program
    .command('sim')
    .description('run a simulated router for each node of a topology against a PCE')
    .requiredOption('--topology <file>', 'the network')
    .requiredOption('--pce <host:port>', 'the PCE to connect to', pceValue)
    .option('--lsps <n>', 'LSPs that each router asks for and delegates', wholeValue(0, 1e6), 1)
    .option('--bandwidth <rate>', 'bits per second for each LSP, such as 10M', bandwidthValue)
    .option('--rsvp', 'set up RSVP-TE paths even if the PCE has segment routing')
    .option('--churn <rate>', 'LSPs that are replaced or lose their path, each second', rateValue, 0)
    .option('--reconnect <rate>', 'sessions that are closed and opened again, each second', rateValue, 0)
    .option('--refuse <share>', "the share of the PCE's updates and initiations to refuse", shareValue, 0)
    .option('--ls', 'let each router publish its node and links over PCEP-LS')
    .option('--pcecc', 'give each router a label table that the PCE can program')
    .option('--seed <n>', 'for the random choices', wholeValue(0, 2 ** 32 - 1), 1)
    .option('--duration <time>', 'how long to go on after set-up (default: until interrupted)', secondsValue)
    .option('--timeout <time>', 'seconds that a session may take to come up', secondsValue, 20)
    .option('--json', 'print the results as one object')
    .addOption(recordOption())
    .addOption(pluginOption())
    .action((options: Options) => simulate(options, terminal));
}
