// The details of the node or link that was clicked.
import type { SessionView } from '../http/resources/sessions.js';
import type { LinkView, NodeView } from '../http/resources/topology.js';
import { call } from './api.js';
import { badge, button, byId, closeButton, facts, h, reconcile, reporting } from './dom.js';
import type { NetworkMap, Place } from './map/map.js';
import { loadOf, type Network } from './network.js';
import { delay, line, rate } from './words.js';

/** What the card needs of the rest of the page. */
interface CardActions {
  isDemo(): boolean;
  sessionOf(node: string): SessionView | undefined;
  inspect(session: SessionView): void;
  tryPath(end: 'from' | 'to', node: string): void;
}

export class Card {
  private readonly element = byId('card');
  private place: Place | undefined;

  constructor(
    private readonly network: Network,
    private readonly map: NetworkMap,
    private readonly actions: CardActions,
  ) {
    map.onPick = (place) => this.show(place);
  }

  show(place: Place | undefined): void {
    this.map.pick((this.place = place));
    this.element.replaceChildren();
    this.draw();
  }

  draw(): void {
    const { place, network, element } = this;
    const node = place && 'node' in place ? network.nodes.get(place.node) : undefined;
    const link = place && 'link' in place ? network.links.get(place.link) : undefined;
    const parts = node ? this.aboutNode(node) : link ? this.aboutLink(link) : [];
    element.hidden = !parts.length;
    reconcile(element, [closeButton(() => this.show(undefined)), ...parts]);
  }

  private aboutNode({ id, routerId, as, areas, sid, pseudonode }: NodeView): HTMLElement[] {
    const { network, actions } = this;
    const session = actions.sessionOf(id);
    const links = [...network.links.values()].filter(({ source }) => source === id);
    const neighbours = links.map(({ index, target, up }) =>
      Object.assign(
        button(network.nameOf(target), () => this.show({ link: index }), up ? 'link' : 'link problem'),
        { value: index },
      ),
    );
    return [
      h('h2', {}, network.nameOf(id), session && badge(session.state)),
      facts({
        Id: id,
        Kind: pseudonode && 'LAN',
        'Router ID': routerId,
        Domain: line(as !== undefined && `AS${as}`, ...areas.map((area) => `area ${area}`)),
        'Node SID': sid,
        Links: neighbours.length > 0 && h('span', 'neighbours', ...neighbours),
      }),
      h(
        'div',
        'actions',
        button('Path from', () => actions.tryPath('from', id)),
        button('Path to', () => actions.tryPath('to', id)),
        session && button('Messages', () => actions.inspect(actions.sessionOf(id)!)),
      ),
    ];
  }

  private aboutLink(link: LinkView): HTMLElement[] {
    const { nameOf } = this.network;
    const both = this.network.bothWays(link);
    const up = both.every((one) => one.up);
    const each = (valueOf: (one: LinkView) => string | number | undefined): string =>
      [...new Set(both.map(valueOf))].join(' / ');
    const load = (one: LinkView): HTMLElement =>
      h(
        'div',
        'load',
        h('span', {}, `to ${nameOf(one.target)}`),
        h('span', {}, rate(one.used) ?? 'idle'),
        h('meter', { value: loadOf(one), low: 0.5, high: 0.8, optimum: 0 }),
      );
    const problem = h('p', 'problem');
    const toggle = (): Promise<void> =>
      reporting(problem, () => call('PUT', `demo/links/${link.index}`, {}, { up: !up }));
    return [
      h('h2', {}, `${nameOf(link.source)} – ${nameOf(link.target)}`, badge(up ? 'up' : 'down')),
      facts({
        Name: link.name,
        Bandwidth: each(({ bandwidth }) => (bandwidth === undefined ? 'no limit' : (rate(bandwidth) ?? 0))),
        'IGP metric': each(({ igpMetric }) => igpMetric),
        'TE metric': both.some((one) => one.teMetric !== one.igpMetric) && each(({ teMetric }) => teMetric),
        Delay: each((one) => delay(one.delay)),
        SRLGs: link.srlgs.join(', '),
      }),
      ...both.map(load),
      ...(this.actions.isDemo()
        ? [
            h(
              'div',
              'actions',
              button(up ? 'Fail this link' : 'Restore this link', toggle, up ? 'danger' : 'primary'),
              problem,
            ),
          ]
        : []),
    ];
  }
}
