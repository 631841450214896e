// The network of a running PCE, and the file that it follows.
import { type ChangeCounts, createMirror, type LoadedTopology, Topology } from 'pcepkit/topology';
import type { Logger } from 'pino';
import { explain } from '../failure.js';
import { assumptionsOf, openTopology } from '../input/topology.js';
import type { Terminal } from '../terminal.js';

const countsOf = ({ added, changed, removed }: ChangeCounts): string =>
  `${added} added, ${changed} changed, ${removed} removed`;

export class FollowedNetwork {
  readonly network = new Topology();
  private readonly mirror = createMirror(this.network);
  private version: LoadedTopology | undefined;
  private reloading = Promise.resolve();

  constructor(
    private readonly file: string | undefined,
    private readonly terminal: Terminal,
  ) {}

  async load(): Promise<void> {
    if (this.file !== undefined) this.mirror((this.version = await openTopology(this.file, this.terminal)));
  }

  /** What was read, and what had to be assumed. */
  describe(): string[] {
    const { file, version } = this;
    if (!version) return ['no topology was given, so the network starts empty'];
    const size = `${version.nodes().length} nodes, ${version.links().length} directed links`;
    return [`${file}: ${size}`, ...assumptionsOf(version)];
  }

  /** One at a time, so that an older version cannot land last. */
  reload(log: Logger): void {
    this.reloading = this.reloading
      .then(() => this.readAgain(log))
      .catch((thrown) => log.error({ event: 'reload' }, `reloading the topology failed: ${explain(thrown)}`));
  }

  private async readAgain(log: Logger): Promise<void> {
    const { file } = this;
    if (file === undefined || file === '-')
      return log.warn({ event: 'reload' }, 'there is no topology file to reload');
    let version: LoadedTopology;
    try {
      version = await openTopology(file, this.terminal);
      // A file that is being written may be cut short where it still parses.
      if (!version.nodes().length && this.version?.nodes().length) throw new Error(`${file} has no nodes`);
    } catch (thrown) {
      return log.error({ event: 'reload' }, `the topology stays as it was: ${explain(thrown)}`);
    }
    const { nodes, links } = this.mirror((this.version = version));
    log.info(
      { event: 'reload', nodes, links },
      `reloaded ${file}: nodes ${countsOf(nodes)}; links ${countsOf(links)}`,
    );
    for (const assumption of assumptionsOf(version)) log.info(assumption);
  }
}
