import { printable } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { intents } from 'pcepkit/intents';
import { placement } from 'pcepkit/placement';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { z } from 'zod';
import type { Api, Context } from './api.js';
import type { Peer } from './peers.js';
import { stateOf } from './resources/policies.js';

/** A value, and those of its labels. */
type Sample = readonly [value: number, ...labels: string[]];

/** From a search of a small network to one that reaches the work limit. */
const buckets = [1e-5, 3e-5, 1e-4, 3e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10];

/** Counts things by a label. The `usual` values are there even at 0, so that an alert can be written for them. */
function tally<T>(things: readonly T[], labelOf: (thing: T) => string, usual: readonly string[]): Sample[] {
  const counts = new Map(usual.map((label) => [label, 0]));
  for (const thing of things) counts.set(labelOf(thing), (counts.get(labelOf(thing)) ?? 0) + 1);
  return [...counts].map(([label, count]) => [count, label]);
}

export function serveMetrics(api: Api, { pce, peers }: Context): void {
  const registry = new Registry();
  const registers = [registry];

  /** A metric that is read when it is scraped, and costs nothing in between. */
  function sampled(name: string, help: string, labelNames: string[], samples: () => readonly Sample[]): void {
    const metric: Counter | Gauge = new (name.endsWith('_total') ? Counter : Gauge)({
      name,
      help,
      labelNames,
      registers,
      collect() {
        metric.reset();
        for (const [value, ...labels] of samples()) metric.labels(...labels).inc(value);
      },
    });
  }

  function byPeer(
    name: string,
    help: string,
    labelNames: string[],
    samples: (peer: Peer) => number | Sample[],
  ): void {
    sampled(name, help, ['peer', ...labelNames], () =>
      [...peers.all()].flatMap((peer) => {
        const own = samples(peer);
        return (typeof own === 'number' ? [[own] as Sample] : own).map(([value, ...labels]): Sample => [
          value,
          printable(peer.session.peer),
          ...labels,
        ]);
      }),
    );
  }

  sampled('pcep_sessions', 'Sessions that are up.', [], () => [[pce.sessions.length]]);
  byPeer('pcep_session_up', 'Whether a peer has a session.', [], ({ state }) => Number(state === 'up'));
  byPeer(
    'pcep_session_change_time_seconds',
    'When its session last came up, ended or failed.',
    [],
    ({ since }) => since / 1000,
  );
  byPeer(
    'pcep_session_setups_total',
    'Attempts to set up a session.',
    ['result'],
    ({ counters: { totals } }) => [
      [totals.setUp, 'ok'],
      [totals.setUpFailed, 'failed'],
    ],
  );
  byPeer('pcep_messages_total', 'Messages received and sent.', ['direction', 'type'], ({ counters }) =>
    (['in', 'out'] as const).flatMap((direction) =>
      [...counters.messages[direction]].map(([type, count]): Sample => [count, direction, type]),
    ),
  );
  for (const [name, key, help] of [
    ['pcep_corrupt_messages_total', 'corrupt', 'Malformed messages received.'],
    ['pcep_requests_total', 'requests', 'Path requests received.'],
    ['pcep_unknown_requests_total', 'unknownRequests', 'Requests with the ID 0.'],
    ['pcep_svecs_total', 'svecs', 'SVEC objects received.'],
    ['pcep_svec_requests_total', 'svecRequests', 'Requests that an SVEC named.'],
  ] as const)
    byPeer(name, help, [], ({ counters }) => counters.totals[key]);
  byPeer(
    'pcep_requests_pending',
    'Requests that await an answer.',
    [],
    ({ counters }) => counters.pending.size,
  );
  byPeer('pcep_request_outcomes_total', 'How requests ended.', ['outcome'], ({ counters }) =>
    [...counters.endings].map(([ending, count]) => [count, ending]),
  );

  const network = pce.use(topology);
  sampled('pcep_lsps', 'LSPs that routers report.', ['state'], () =>
    tally(pce.use(stateful).all(), ({ operational }) => String(operational), ['up', 'down']),
  );
  sampled('pcep_delegated_lsps', 'LSPs that this PCE controls.', [], () => [
    [pce.use(stateful).all({ delegated: true }).length],
  ]);
  sampled('pcep_policies', 'Stored policies.', ['state'], () =>
    tally(pce.use(intents).all(), stateOf, ['up', 'waiting', 'failed']),
  );
  sampled('pcep_trees', 'Multicast trees.', ['state'], () =>
    tally(pce.use(srP2mp).all(), ({ state }) => state, ['up', 'partial', 'down', 'waiting']),
  );
  sampled('pcep_topology_nodes', 'Nodes in the topology.', [], () => [[network.nodes().length]]);
  sampled('pcep_topology_links', 'One-way links in the topology.', ['state'], () =>
    tally(network.links(), ({ up }) => (up ? 'up' : 'down'), ['up', 'down']),
  );
  sampled('pcep_leading', '1 if this PCE leads, 0 on a standby.', [], () => [
    [Number(pce.use(store).leading)],
  ]);

  const errors = new Counter({
    name: 'pcep_errors_total',
    help: 'Errors of every kind.',
    labelNames: ['code'],
    registers,
  });
  pce.on('error', ({ code }) => errors.inc({ code }));
  const moves = new Counter({
    name: 'pcep_lsp_recomputations_total',
    help: 'What came of recomputing a delegated LSP.',
    labelNames: ['result'],
    registers,
  });
  pce.use(placement).watch(({ result }) => moves.inc({ result }));

  const replies = new Histogram({
    name: 'pcep_request_duration_seconds',
    help: 'From a request to its reply.',
    buckets,
    registers,
  });
  peers.answered = (seconds) => replies.observe(seconds);
  const searches = new Histogram({
    name: 'pcep_computation_duration_seconds',
    help: 'One search, for a request, a policy, an LSP or a set of them.',
    buckets,
    registers,
  });
  let started: number | undefined;
  pce.use(compute).adjust(() => void (started = performance.now()));
  pce.use(compute).watch(() => {
    if (started !== undefined) searches.observe((performance.now() - started) / 1000);
    started = undefined;
  });

  const response = { 200: { content: { 'text/plain': { schema: z.string() } } } };
  api.get('/metrics', { schema: { summary: 'Metrics for Prometheus', response } }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
}
