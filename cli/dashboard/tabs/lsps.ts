import type { LspView } from '../../http/resources/lsps.js';
import { badge, type Child, facts, h } from '../dom.js';
import type { Route } from '../map/map.js';
import { line, rate } from '../words.js';
import { heading, listingTab, stack } from './listing.js';
import type { Desk, Tab } from './tab.js';

export const routeOf = (lsp: LspView | undefined): Route | undefined =>
  lsp?.path && { ends: [lsp.path.from, lsp.path.to], branches: lsp.path.branches };

export function pathFacts({ network }: Desk, { path, hops }: LspView): Record<string, Child> {
  const isSplit = path && path.branches.length >= path.nodes.length;
  return {
    Path: path && `${network.route(path.nodes)}${isSplit ? ', and others of equal cost' : ''}`,
    Hops: stack(hops),
  };
}

export function lspsTab(desk: Desk): Tab {
  const { nameOf } = desk.network;
  return listingTab<LspView>(desk, {
    title: 'LSPs',
    path: 'lsps',
    topics: ['lsp', 'move', 'link', 'node', 'session'],
    empty: 'No router has reported an LSP.',
    key: ({ peer, name }) => [peer, name],
    summary: ({ name, operational, connected, path, peer, destination = '?', bandwidth, problem }) => [
      heading(name, badge(connected ? operational : 'router away')),
      h(
        'small',
        {},
        line(
          path ? `${nameOf(path.from)} → ${nameOf(path.to)}` : `${peer} → ${destination}`,
          rate(bandwidth),
        ),
      ),
      problem && h('small', 'problem', problem),
    ],
    details: (lsp) => [
      facts({
        ...pathFacts(desk, lsp),
        Control: lsp.initiated
          ? 'created by a PCE'
          : lsp.delegated
            ? 'delegated to this PCE'
            : 'kept by the router',
        Colour: lsp.colour,
        'Binding SID': lsp.bindingSid,
      }),
    ],
    route: routeOf,
  });
}
