// The drawing of the network.
import cytoscape, {
  type CollectionReturnValue,
  type Core,
  type ElementDefinition,
  type EventObject,
} from 'cytoscape';
import fcose, { type FcoseLayoutOptions } from 'cytoscape-fcose';
import { printable } from 'pcepkit';
import type { LinkView } from '../../http/resources/topology.js';
import { byId, fill } from '../dom.js';
import { loadOf, type Network } from '../network.js';
import { Domains, loadColour } from './colours.js';
import { locate } from './geography.js';
import { chooseLabels } from './labels.js';
import { Land } from './land.js';
import { styleFor } from './style.js';

cytoscape.use(fcose);

/** A path or a tree: the nodes to mark, and the indexes of its one-way links. */
export interface Route {
  readonly ends: readonly string[];
  readonly branches: readonly number[];
}

export type Place = { readonly node: string } | { readonly link: number };

const MAX_LABEL = 24;
const SETTLE_MS = 80;
const nodeId = (id: string): string => `n${id}`;

/** Both directions are one line. The ends are part of its id, because an index is used again. */
const edgeId = ({ index, reverse = index, source, target }: LinkView): string =>
  JSON.stringify(index <= reverse ? [index, source, target] : [reverse, target, source]);

export class NetworkMap {
  onPick: (place: Place | undefined) => void = () => {};
  private readonly graph: Core;
  private readonly land: Land;
  private route: Route | undefined;
  private picked: Place | undefined;
  /** What the present positions were worked out from. */
  private arrangement = '';
  /** Until the user moves the view, it follows the network and the window. */
  private isFitted = true;
  private settling: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly network: Network) {
    const container = byId('graph');
    const graph = cytoscape({
      container,
      style: styleFor(1, 0),
      minZoom: 0.02,
      maxZoom: 200,
      autounselectify: true,
      boxSelectionEnabled: false,
    });
    this.graph = graph;
    this.land = new Land(byId('land'), graph);
    graph.on('tap', ({ target }: EventObject) =>
      this.onPick(target === graph ? undefined : target.data('place')),
    );
    graph.on('mouseover mouseout', '*', ({ type }) =>
      container.classList.toggle('pointing', type === 'mouseover'),
    );
    graph.on('dragpan scrollzoom pinchzoom', () => (this.isFitted = false));
    graph.on('resize', () => this.isFitted && this.fit());
    graph.on('zoom', () => {
      clearTimeout(this.settling);
      this.settling = setTimeout(() => this.restyle(), SETTLE_MS);
    });
  }

  /** Brings the drawing up to date. `connected` are the nodes that have a session. */
  draw(connected: ReadonlySet<string | undefined>): void {
    const { graph, network } = this;
    const nodes = [...network.nodes.values()];
    const domains = new Domains(nodes);
    const wanted = new Map<string, ElementDefinition['data']>();
    for (const node of nodes) {
      const { id, pseudonode: lan } = node;
      const name = printable(network.nameOf(id));
      const label = name.length > MAX_LABEL ? `${name.slice(0, MAX_LABEL)}…` : name;
      wanted.set(nodeId(id), {
        place: { node: id },
        label,
        lan,
        colour: domains.colourOf(node),
        session: connected.has(id),
      });
    }
    for (const link of network.links.values()) {
      if (link.index > (link.reverse ?? Infinity)) continue;
      const both = network.bothWays(link);
      const [used, load] = [both.some((one) => one.used > 0), Math.max(...both.map(loadOf))];
      wanted.set(edgeId(link), {
        place: { link: link.index },
        source: nodeId(link.source),
        target: nodeId(link.target),
        up: both.every(({ up }) => up),
        used,
        // A link without a limit is never full, but it need not be idle.
        colour: loadColour(used ? load || Number.MIN_VALUE : 0),
      });
    }
    graph.batch(() => this.put(wanted));
    this.arrange();
    this.mark();
    fill(byId('legend'), ...(nodes.length ? domains.legend() : []));
  }

  highlight(route: Route | undefined): void {
    if (JSON.stringify(route) === JSON.stringify(this.route)) return;
    this.route = route;
    this.mark();
  }

  pick(place: Place | undefined): void {
    this.picked = place;
    this.mark();
  }

  fit(): void {
    this.isFitted = true;
    this.frame(this.graph.nodes());
  }

  /** Moves the view to a node and its surroundings. */
  approach(id: string): void {
    this.isFitted = false;
    const node = this.graph.getElementById(nodeId(id));
    this.frame(node.closedNeighborhood().closedNeighborhood().closedNeighborhood().nodes());
  }

  /** Moves the view only if some of the highlighted route is outside it. */
  reveal(): void {
    const { x1, y1, x2, y2 } = this.graph.extent();
    const nodes = this.graph.nodes('.route');
    const places = nodes.map((node) => node.position());
    if (places.some(({ x, y }) => x < x1 || x > x2 || y < y1 || y > y2)) this.frame(nodes);
  }

  /** By positions alone: cytoscape's own `fit` counts sizes, which here depend on the zoom. */
  private frame(nodes: cytoscape.NodeCollection): void {
    const { graph } = this;
    if (!nodes.length) return;
    const bounds = (axis: 'x' | 'y'): [middle: number, size: number] => {
      const values = nodes.map((node) => node.position(axis)).sort((a, b) => a - b);
      return [(values[0]! + values.at(-1)!) / 2, Math.max(30, values.at(-1)! - values[0]!)];
    };
    const [[x, width], [y, height]] = [bounds('x'), bounds('y')];
    // The card covers the left of the map, unless there is no room beside it.
    const card = byId('card').offsetWidth;
    const left = graph.width() > 3 * card ? card : 0;
    const room = Math.min((graph.width() - left - 120) / width, (graph.height() - 120) / height);
    const zoom = Math.max(graph.minZoom(), room);
    graph.viewport({
      zoom,
      pan: { x: (graph.width() + left) / 2 - zoom * x, y: graph.height() / 2 - zoom * y - 8 },
    });
    this.restyle();
  }

  /** Touches only what differs, because each change makes cytoscape style and draw again. */
  private put(wanted: ReadonlyMap<string, ElementDefinition['data']>): void {
    const { graph } = this;
    graph
      .elements()
      .filter((element) => !wanted.has(element.id()))
      .remove();
    const fresh: ElementDefinition[] = [];
    for (const [id, data] of wanted) {
      const [element, version] = [graph.getElementById(id), JSON.stringify(data)];
      if (!element.length) fresh.push({ data: { ...data, id, version } });
      else if (element.data('version') !== version) element.data({ ...data, version });
    }
    graph.add(fresh);
  }

  private arrange(): void {
    const { graph, network } = this;
    const nodes = [...network.nodes.values()].map(({ id, latitude, longitude }) => [id, latitude, longitude]);
    const arrangement = JSON.stringify(nodes);
    if (arrangement === this.arrangement) return;
    this.arrangement = arrangement;
    const located = locate(network);
    if (located) {
      graph.nodes().positions((node) => located.places.get(node.data('place').node)!);
    } else if (nodes.length) {
      // The layout keeps nodes apart by their sizes, which must not be those of some zoom.
      graph.style(styleFor(1, 0));
      const quality = nodes.length > 1500 ? 'draft' : 'default';
      const options: FcoseLayoutOptions = { name: 'fcose', quality, animate: false, fit: false };
      graph.layout(options).run();
    }
    void this.land.show(located?.project);
    if (this.isFitted) this.fit();
    else this.restyle();
  }

  private restyle(): void {
    clearTimeout(this.settling);
    this.graph.style(styleFor(this.graph.zoom(), this.network.nodes.size));
    this.graph.batch(() => chooseLabels(this.graph));
  }

  private elementAt(place: Place): CollectionReturnValue {
    if ('node' in place) return this.graph.getElementById(nodeId(place.node));
    const link = this.network.links.get(place.link);
    return link ? this.graph.getElementById(edgeId(link)) : this.graph.collection();
  }

  private mark(): void {
    const { graph, route, picked } = this;
    graph.batch(() => {
      graph.elements('.route, .picked').removeClass('route end forwards backwards picked');
      for (const link of route?.branches ?? []) {
        const edge = this.elementAt({ link });
        edge.addClass(`route ${edge.data('place')?.link === link ? 'forwards' : 'backwards'}`);
        edge.connectedNodes().addClass('route');
      }
      for (const node of route?.ends ?? []) this.elementAt({ node }).addClass('route end');
      if (picked) this.elementAt(picked).addClass('picked');
      chooseLabels(graph);
    });
  }
}
