// What the colours of the map mean.
import type { NodeView } from '../../http/resources/topology.js';
import { type Child, h } from '../dom.js';

export const COLOURS = {
  sea: '#0a111c',
  land: '#131d2d',
  coast: '#223149',
  route: '#f2fbff',
  glow: '#38bdf8',
  down: '#f2555a',
  text: '#aebbd0',
};

const DOMAINS = ['#5aa9ff', '#b692f6', '#f58fc0', '#4fd8d0', '#e8d28a', '#a3e06b', '#ff9f7a', '#9aa8ff'];

/** Each with the load up to which it is used. */
const LOADS = [
  [0, '#41526d', 'idle'],
  [0.5, '#2fb380', 'to 50%'],
  [0.8, '#e5b93c', 'to 80%'],
  [Infinity, '#f97a3d', 'more'],
] as const;

export const loadColour = (load: number): string => LOADS.find(([most]) => load <= most)![1];

/** A domain is an AS or, where all nodes are in one, an area. */
export class Domains {
  private readonly byAs: boolean;
  private readonly colours: ReadonlyMap<string, string>;

  constructor(nodes: readonly NodeView[]) {
    const routers = nodes.filter(({ pseudonode }) => !pseudonode);
    this.byAs = new Set(routers.map(({ as }) => as)).size > 1 || !routers.some(({ areas }) => areas.length);
    const names = [...new Set(routers.flatMap((node) => this.nameOf(node) ?? []))];
    names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    this.colours = new Map(names.map((name, i) => [name, DOMAINS[i % DOMAINS.length]!]));
  }

  colourOf(node: NodeView): string {
    return this.colours.get(this.nameOf(node)!) ?? (this.colours.size ? COLOURS.text : DOMAINS[0]!);
  }

  legend(): Child[] {
    const key = (shape: string, colour: string, name: string): HTMLElement => {
      const swatch = h('i', shape);
      swatch.style.color = colour;
      return h('span', {}, swatch, name);
    };
    const domains = [...this.colours]
      .slice(0, DOMAINS.length)
      .map(([name, colour]) => key('dot', colour, name));
    const more = this.colours.size - domains.length;
    const loads = LOADS.map(([, colour, name]) => key('bar', colour, name));
    return [
      h(
        'div',
        {},
        ...domains,
        more > 0 && h('span', {}, `and ${more} more`),
        key('ring', COLOURS.text, 'no session'),
      ),
      h('div', {}, ...loads, key('dashes', COLOURS.down, 'down')),
    ];
  }

  private nameOf({ as, areas }: NodeView): string | undefined {
    if (this.byAs) return as === undefined ? undefined : `AS${as}`;
    return areas.length > 1 ? 'area border' : areas[0] && `area ${areas[0]}`;
  }
}
