import { type AnyPlugin, createPce, type Endpoint, type Pce, type SpeakerOptions } from 'pcepkit';
import { SimulatedRouter } from 'pcepkit/sim';
import type { TopologyNode } from 'pcepkit/topology';
import type { Terminal } from '../terminal.js';

const PATIENCE_MS = 10_000;

/** One part of the demo. It builds what it needs on an empty stage. */
export type Scene = (stage: Stage) => Promise<void>;

/** Starts PCEs and routers on loopback TCP, prints for a scene, and closes everything after it. */
export class Stage {
  private readonly running: { close(): Promise<void> }[] = [];

  constructor(
    private readonly terminal: Terminal,
    /** The built-in plugins and the user's. */
    private readonly plugins: readonly AnyPlugin[],
  ) {}

  heading(text: string): void {
    this.terminal.print(['', text]);
  }

  say(text: string): void {
    this.terminal.print(`  ${text}`);
  }

  /** All peers come from 127.0.0.1, the only loopback address that every system has. */
  createPce(configured: readonly AnyPlugin[], options: SpeakerOptions = {}): Pce {
    const pce = createPce({ ...options, plugins: this.with(configured), sharedAddresses: true });
    this.running.push(pce);
    pce.on('error', (error) => this.terminal.log(`pcepkit: ${error.message}`));
    return pce;
  }

  async startPce(configured: readonly AnyPlugin[]): Promise<{ pce: Pce; at: Endpoint }> {
    const pce = this.createPce(configured);
    return { pce, at: await pce.listen({ port: 0 }) };
  }

  async startRouter(
    node: TopologyNode,
    at: Endpoint,
    configured: readonly AnyPlugin[] = [],
  ): Promise<SimulatedRouter> {
    const router = new SimulatedRouter(node, { plugins: this.with(configured) });
    this.running.push(router);
    await router.connect(at);
    return router;
  }

  /** Waits for something that travels over the sessions. */
  async until(what: string, holds: () => unknown): Promise<void> {
    for (const start = Date.now(); !holds(); await new Promise((resolve) => setTimeout(resolve, 5))) {
      if (Date.now() - start > PATIENCE_MS) throw new Error(`the demo waited in vain until ${what}`);
    }
  }

  async close(): Promise<void> {
    for (const speaker of this.running.splice(0).reverse()) await speaker.close();
  }

  private with(configured: readonly AnyPlugin[]): AnyPlugin[] {
    return [...this.plugins.filter(({ id }) => !configured.some((other) => other.id === id)), ...configured];
  }
}
