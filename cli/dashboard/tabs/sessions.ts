import type { SessionView } from '../../http/resources/sessions.js';
import { badge, facts, h } from '../dom.js';
import { clock, line, plural } from '../words.js';
import { heading, listingTab, stack } from './listing.js';
import type { Desk, Tab } from './tab.js';

export function sessionsTab(desk: Desk): Tab {
  return listingTab<SessionView>(desk, {
    title: 'Sessions',
    path: 'sessions',
    topics: ['session', 'lsp', 'node'],
    empty: 'No router has connected.',
    key: ({ peer }) => [peer],
    summary: ({ node, peer, state, lsps, since, reason }) => [
      heading(node === undefined ? peer : desk.network.nameOf(node), badge(state)),
      h(
        'small',
        {},
        line(node === undefined ? 'not in the topology' : peer, plural(lsps, 'LSP'), `since ${clock(since)}`),
      ),
      reason && h('small', 'problem', reason),
    ],
    details: ({ timers, msd, tls, capabilities, state, synchronised }) => [
      facts({
        Timers: timers && `keepalive ${timers.keepalive} s, dead ${timers.deadTimer} s`,
        LSPs: state === 'up' && (synchronised ? 'synchronised' : 'not synchronised'),
        MSD: msd,
        TLS: tls && line(tls.version, tls.subject),
        Open: stack(capabilities),
      }),
    ],
    route: ({ node }) => (node === undefined ? undefined : { ends: [node], branches: [] }),
    chosen: desk.inspect,
  });
}
