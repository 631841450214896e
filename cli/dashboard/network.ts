// The page's copy of the topology.
import type { LinkView, NodeView } from '../http/resources/topology.js';
import { list } from './api.js';

export class Network {
  nodes = new Map<string, NodeView>();
  links = new Map<number, LinkView>();

  async refresh(withNodes: boolean): Promise<void> {
    const [nodes, links] = await Promise.all([
      withNodes ? list<NodeView>('topology/nodes') : undefined,
      list<LinkView>('topology/links'),
    ]);
    if (nodes) this.nodes = new Map(nodes.items.map((node) => [node.id, node]));
    // The two lists are not of one moment. An event follows for whatever came between them.
    const whole = links.items.filter(
      ({ source, target }) => this.nodes.has(source) && this.nodes.has(target),
    );
    this.links = new Map(whole.map((link) => [link.index, link]));
  }

  readonly nameOf = (id: string): string => this.nodes.get(id)?.name ?? id;

  route(ids: readonly string[]): string {
    return ids.map(this.nameOf).join(' › ');
  }

  /** By id, router ID or name, in either case. */
  findAll(text: string): NodeView[] {
    const sought = text.trim().toLowerCase();
    const isNamed = ({ id, routerId, name }: NodeView): boolean =>
      [id, routerId, name].some((word) => word?.toLowerCase() === sought);
    return this.nodes.has(text) ? [this.nodes.get(text)!] : [...this.nodes.values()].filter(isNamed);
  }

  /** What was typed, as an id if it means one node. The PCE judges anything else. */
  keyFor(text = ''): string {
    const [node, other] = this.findAll(text);
    return node && !other ? node.id : text;
  }

  /** A link and, if there is one, the way back. */
  bothWays(link: LinkView): LinkView[] {
    const reverse = this.links.get(link.reverse ?? -1);
    return reverse ? [link, reverse] : [link];
  }
}

export const loadOf = ({ used, bandwidth }: LinkView): number => (bandwidth ? used / bandwidth : 0);
