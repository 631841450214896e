import {
  type AnyPlugin,
  type ConnectOptions,
  createPcc,
  isIpv6,
  type Pcc,
  type Session,
  type SpeakerOptions,
} from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { type PathAttributes, type PathReply, paths } from 'pcepkit/paths';
import { SR_MPLS, srMpls } from 'pcepkit/sr-mpls';
import { type LocalLsp, type LocalLsps, stateful } from 'pcepkit/stateful';
import type { TopologyNode } from 'pcepkit/topology';

/** An LSP for a simulated router to set up. */
export interface SimulatedLsp extends PathAttributes {
  readonly name: string;
  readonly destination: string;
  /** Default: SR-MPLS. */
  readonly setupType?: number;
  /** Default true. */
  readonly delegate?: boolean;
}

/** A PCC with every built-in plugin, whose paths come up at once. Its Open names it by its node's id. */
export class SimulatedRouter {
  readonly pcc: Pcc;
  readonly lsps: LocalLsps;

  /** A plugin in `options` replaces the router's own of that name. */
  constructor(
    readonly node: TopologyNode,
    options: SpeakerOptions = {},
  ) {
    const given = options.plugins ?? [];
    const own: AnyPlugin[] = [
      stateful({
        speakerId: node.id,
        address: node.routerId,
        forwarding: { install: (_, { hops }) => (hops.length ? 'up' : 'down') },
      }),
      srMpls({ msd: node.msd }),
    ];
    const kept = own.filter(({ id }) => !given.some((other) => other.id === id && other.options));
    this.pcc = createPcc({ ...options, plugins: [...builtins, ...kept, ...given] });
    this.lsps = this.pcc.use(stateful);
  }

  /** Resolves when the session with a PCE is up. */
  connect(options?: ConnectOptions): Promise<Session> {
    return this.pcc.connect(options);
  }

  /** Asks the PCE for a path and, if there is one, sets the LSP up on it, as a router does for a dynamic policy. */
  async setUp(config: SimulatedLsp): Promise<{ reply: PathReply; lsp: LocalLsp | undefined }> {
    const { name, setupType = SR_MPLS, delegate = true, ...rest } = config;
    const query = { ...rest, source: this.addressLike(rest.destination), setupType };
    const reply = await this.pcc.use(paths).request(query);
    const hops = reply.paths[0]?.hops;
    return { reply, lsp: hops && this.lsps.add({ ...query, name, hops, delegate, operational: 'up' }) };
  }

  /** Ends its sessions. */
  close(): Promise<void> {
    return this.pcc.close();
  }

  /** END-POINTS holds two addresses of one family. The unspecified address tells the PCE to take the router's own. */
  private addressLike(destination: string): string {
    const v6 = isIpv6(destination);
    const { routerId, addresses } = this.node;
    return [routerId, ...addresses].find((own) => own && isIpv6(own) === v6) ?? (v6 ? '::' : '0.0.0.0');
  }
}
