import { PcepError } from 'pcepkit';
import { type LabelEntry, type LabelForwarding, type NextHop, PceccErrors } from 'pcepkit/pcecc';
import { farInterface, type TopologyLink, type TopologyNode } from 'pcepkit/topology';

/** The links from a router to a neighbour: one, or the two that cross a LAN. */
export type Way = readonly TopologyLink[];

export function waysFrom(node: TopologyNode): Way[] {
  return node.outgoing.flatMap((link) =>
    link.target.pseudonode
      ? link.target.outgoing.filter(({ target }) => target !== node).map((exit) => [link, exit])
      : [[link]],
  );
}

export const hasAddress = ({ routerId, addresses }: TopologyNode, address: string): boolean =>
  routerId === address || addresses.includes(address);

/** A router ID alone names every link to that router. */
export function waysTo(node: TopologyNode, { address, interfaceId }: NextHop): Way[] {
  return waysFrom(node).filter((way) => {
    const last = way.at(-1)!;
    const far = farInterface(last);
    if (interfaceId !== undefined) return far.id === interfaceId && hasAddress(last.target, address);
    return far.addresses.includes(address) || hasAddress(last.target, address);
  });
}

/** The label table of a simulated router. */
export class LabelTable implements LabelForwarding {
  /** By incoming label, or by the name of an LSP that starts here. */
  readonly entries = new Map<LabelEntry['match'], LabelEntry>();

  constructor(readonly node: TopologyNode) {}

  install(entry: LabelEntry): void {
    for (const output of entry.outputs) {
      if ('toward' in output) {
        if (output.mtId || output.algorithm)
          throw new PcepError(PceccErrors.InstructionFailed, 'only topology 0 and algorithm 0 are simulated');
        continue;
      }
      const stranger = [output, ...(output.backups ?? [])]
        .flatMap(({ via = [] }) => via)
        .find((hop) => !waysTo(this.node, hop).length);
      if (stranger) throw new PcepError(PceccErrors.InvalidNextHop, `${stranger.address} is no neighbour`);
    }
    this.entries.set(entry.match, entry);
  }

  remove(match: LabelEntry['match']): void {
    this.entries.delete(match);
  }
}
