// What a running PCE writes to its log.
import { type Pce, quote } from 'pcepkit';
import { compute, type Outcome } from 'pcepkit/compute';
import { intents } from 'pcepkit/intents';
import { placement } from 'pcepkit/placement';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';
import type { Logger } from 'pino';
import { hopsOf, routeOf } from '../paths/describe.js';

const describe = (outcome: Outcome): string =>
  outcome.found
    ? `path ${routeOf(outcome.nodes)}, cost ${outcome.cost}, ${hopsOf(outcome.hops)}`
    : outcome.message;

/** What happens once for each request or report is not even watched unless it is logged. */
function logRoutine(pce: Pce, log: Logger): void {
  pce.use(stateful).watch((change, { peer, name, operational, delegated, hops }) => {
    const state =
      change === 'removed' ? '' : `: ${operational}${delegated ? ', delegated' : ''}, ${hopsOf(hops)}`;
    log.info({ event: 'lsp', peer, name, change }, `LSP ${quote(name)} ${change}${state}`);
  });
  pce.use(compute).watch((outcome, demand) => {
    // A search for a delegated LSP may be only a trial. What comes of it is logged as a move.
    if (demand.session && demand.subject !== pce.use(placement).lspOf(demand))
      log.info({ event: 'path', peer: demand.session.peer, found: outcome.found }, describe(outcome));
  });
}

export function logEvents(pce: Pce, log: Logger): void {
  pce.on('up', ({ peer, tls }) =>
    log.info({ event: 'session', peer, state: 'up' }, `session up${tls ? `, with ${tls.version}` : ''}`),
  );
  pce.on('down', ({ peer }, { code, message }) =>
    log.warn({ event: 'session', peer, state: 'down', code }, `session down: ${message}`),
  );
  pce.on('error', ({ code, message }, session) =>
    log[session ? 'warn' : 'error']({ event: 'error', peer: session?.peer, code }, `${message} (${code})`),
  );
  pce.use(placement).watch(({ lsp: { peer, name }, result, outcome }) => {
    const level = outcome.found && result !== 'refused' ? 'info' : 'warn';
    log[level]({ event: 'move', peer, name, result }, `LSP ${quote(name)} ${result}: ${describe(outcome)}`);
  });
  pce.use(intents).watch(({ headEnd, name, state, error }) => {
    const words = `policy ${quote(name)} of ${headEnd} is ${state}${error ? `: ${error.message}` : ''}`;
    log[error ? 'warn' : 'info']({ event: 'policy', headEnd, name, state }, words);
  });
  pce.use(srP2mp).watch((name, status) => {
    const { state = 'deleted', problem, links = [] } = status ?? {};
    const words = `tree ${quote(name)} is ${state}${links.length ? `, on ${links.length} links` : ''}${problem ? `: ${problem}` : ''}`;
    log[problem && state !== 'waiting' ? 'warn' : 'info']({ event: 'tree', name, state }, words);
  });
  if (log.isLevelEnabled('info')) logRoutine(pce, log);
  if (!log.isLevelEnabled('debug')) return;
  pce.on('message', ({ kind }, direction, { peer }) =>
    log.debug(
      { event: 'message', peer, direction, kind },
      `${direction === 'in' ? 'received' : 'sent'} ${kind}`,
    ),
  );
}
