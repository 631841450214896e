import type { Command } from 'commander';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { type AnyPlugin, createPce, type Endpoint, type Pce, quote } from 'pcepkit';
import { compute, type Outcome } from 'pcepkit/compute';
import { intents } from 'pcepkit/intents';
import { placement, type PlacementOptions } from 'pcepkit/placement';
import { type LspState, stateful } from 'pcepkit/stateful';
import { openStore, type Store, store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { endpointText, parseEndpoint } from '../endpoint.js';
import { type HttpServer, serveHttp } from '../http/server.js';
import { assumptionsOf, openTopology } from '../input/topology.js';
import { hopsOf, routeOf } from '../paths/describe.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

interface PceOptions extends PluginOptions {
  readonly listen?: Partial<Endpoint>;
  readonly topology?: string;
  readonly sharedAddresses?: boolean;
  readonly state?: string;
  readonly http?: Partial<Endpoint>;
  readonly httpName?: readonly string[];
}

const HTTP_PORT = 8189;

function logEvents(pce: Pce, log: (line: string) => void): void {
  const named = (lsp: LspState): string => `${lsp.peer}: LSP ${quote(lsp.name)}`;
  pce.on('up', ({ peer }) => log(`${peer}: session up`));
  pce.on('down', ({ peer }, reason) => log(`${peer}: session down: ${reason.message}`));
  pce.on('error', (error, session) =>
    log(`${session ? `${session.peer}: ` : ''}${error.message} (${error.code})`),
  );
  pce.use(stateful).watch((change, lsp) => {
    log(
      `${named(lsp)} ${change}${change === 'removed' ? '' : `: ${lsp.operational}${lsp.delegated ? ', delegated' : ''}, ${hopsOf(lsp.hops)}`}`,
    );
  });
  const placed = pce.use(placement);
  const describe = (outcome: Outcome): string =>
    outcome.found
      ? `path ${routeOf(outcome.nodes)}, cost ${outcome.cost}, ${hopsOf(outcome.hops)}`
      : outcome.message;
  pce.use(compute).watch((outcome, demand) => {
    // A search for a delegated LSP may be only a trial. What comes of it is logged below.
    if (demand.session && demand.subject !== placed.lspOf(demand))
      log(`${demand.session.peer}: ${describe(outcome)}`);
  });
  placed.watch(({ lsp, result, outcome }) => log(`${named(lsp)} ${result}: ${describe(outcome)}`));
}

/** What to give `openStore`. The default is a folder for each listening address, so that PCEs can run side by side. */
function stateLocation(given: string | undefined, listen: Partial<Endpoint> = {}, cwd: string): string {
  if (given !== undefined)
    return /^(memory$|etcd:|[a-z][\w+.-]+:\/\/|$)/i.test(given) ? given : resolve(cwd, given);
  const { host = '127.0.0.1', port = 4189 } = listen;
  // A port that differs from run to run would never find its state again.
  if (port === 0) return 'memory';
  // The XDG Base Directory Specification has a relative path ignored.
  const { XDG_STATE_HOME: home = '' } = process.env;
  const base = isAbsolute(home) ? home : join(homedir(), '.local', 'state');
  return join(base, 'pcepkit', `${host.replace(/[^\w.-]/g, '_')}-${port}`);
}

/** Adds the state, and keeps placement off explicit paths. Options that a `--plugin` module gave still count. */
function withState(
  plugins: readonly AnyPlugin[],
  backing: Store,
  pins: (lsp: LspState) => boolean,
): AnyPlugin[] {
  const optionsOf = ({ id }: AnyPlugin): object | undefined =>
    plugins.find((plugin) => plugin.id === id && plugin.options)?.options;
  const placing: PlacementOptions = optionsOf(placement) ?? {};
  const own = [
    store({ ...optionsOf(store), backing }),
    placement({ ...placing, manages: (lsp) => !pins(lsp) && placing.manages?.(lsp) !== false }),
    intents,
  ];
  // Each takes the place of its namesake, because handlers run in load order.
  return [...plugins.map((plugin) => own.find(({ id }) => id === plugin.id) ?? plugin), ...own];
}

function logState(backing: Store, location: string, log: (line: string) => void): () => void {
  const role = (): string => (backing.leading ? 'this PCE leads' : 'this PCE is a standby');
  log(
    location === 'memory'
      ? 'state is in memory, and ends with this process'
      : `state is in ${location}; ${role()}`,
  );
  return backing.watchLeading(() => log(role()));
}

async function serve(options: PceOptions, terminal: Terminal): Promise<void> {
  const log = (line: string): void => terminal.log(`${new Date().toISOString()} ${line}`);
  const plugins = await loadPlugins(options, terminal);
  if (options.topology === undefined) {
    log('no --topology was given, so the network starts empty');
  } else {
    const network = await openTopology(options.topology, terminal);
    [
      `${options.topology}: ${network.nodes().length} nodes, ${network.links().length} directed links`,
      ...assumptionsOf(network),
    ].forEach(log);
    plugins.push(topology({ network }));
  }

  const location = stateLocation(options.state, options.listen, terminal.surroundings.cwd);
  const backing = await openStore(location);
  const stopLogging = logState(backing, location, log);
  let pce: Pce | undefined;
  let http: HttpServer | undefined;
  try {
    pce = createPce({
      plugins: withState(plugins, backing, (lsp) => pce!.use(intents).pins(lsp)),
      sharedAddresses: options.sharedAddresses,
    });
    const stop = terminal.surroundings.stopRequested();
    logEvents(pce, log);
    if (options.http) {
      const { host = '127.0.0.1', port = HTTP_PORT } = options.http;
      http = await serveHttp(pce, {
        host,
        port,
        token: process.env.PCEPKIT_TOKEN,
        allowedHosts: options.httpName,
      });
      log(`the HTTP API is at ${http.url}`);
    }
    log(`listening on ${endpointText(await pce.listen(options.listen))}`);
    await stop;
  } finally {
    stopLogging();
    await http?.close();
    await pce?.close();
    await backing.close();
  }
}

export function registerPce(program: Command, terminal: Terminal): void {
  program
    .command('pce')
    .description('run a PCE with every built-in plugin, until it is interrupted')
    .option('--listen <host:port>', 'where routers connect (default: 127.0.0.1:4189)', parseEndpoint)
    .option('--topology <file>', 'the network to compute paths in')
    .option('--state <dir|url>', 'a folder, etcd://HOST:PORT or memory (default: in the XDG state folder)')
    .option('--shared-addresses', 'tell routers on one address apart by the identity in their Open')
    .option('--http <host:port>', 'serve the HTTP API; off loopback it needs PCEPKIT_TOKEN', parseEndpoint)
    .option('--http-name <name...>', "further names that the API answers to, such as a proxy's")
    .addOption(pluginOption())
    .action((options: PceOptions) => serve(options, terminal));
}
