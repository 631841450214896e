// The tables of `pcepkit show`.
import { formatBandwidth } from 'pcepkit/topology';
import type { LspView } from '../http/resources/lsps.js';
import type { PolicyView } from '../http/resources/policies.js';
import type { MessageView, SessionView } from '../http/resources/sessions.js';
import type { SidView } from '../http/resources/sids.js';
import type { StatusView } from '../http/resources/status.js';
import type { LinkView, NodeView } from '../http/resources/topology.js';
import type { TreeView } from '../http/resources/trees.js';
import type { Columns } from './table.js';

const rate = (bits: number | undefined): string | undefined => (bits ? formatBandwidth(bits) : undefined);

export const status: Columns<StatusView> = {
  VERSION: ({ version }) => version,
  ROLE: ({ leading }) => (leading ? 'leader' : 'standby'),
  SESSIONS: ({ sessions }) => sessions,
  LSPS: ({ lsps }) => lsps,
  POLICIES: ({ policies }) => policies,
  TREES: ({ trees }) => trees,
  NODES: ({ nodes }) => nodes,
  LINKS: ({ links }) => links,
};

export const sessions: Columns<SessionView> = {
  PEER: ({ peer }) => peer,
  NODE: ({ node }) => node,
  STATE: ({ state }) => state,
  SINCE: ({ since }) => since.replace(/\.\d+/, ''),
  LSPS: ({ lsps }) => lsps,
  TIMERS: ({ timers }) => timers && `${timers.keepalive}/${timers.deadTimer}`,
  MSD: ({ msd }) => msd,
  TLS: ({ tls }) => tls?.version,
  IN: ({ messages }) => messages.in,
  OUT: ({ messages }) => messages.out,
  REASON: ({ reason }) => reason,
};

export const messages: Columns<MessageView> = {
  NUMBER: ({ number }) => number,
  TIME: ({ time }) => time,
  DIRECTION: ({ direction }) => direction,
  MESSAGE: ({ parts }) => parts[0]?.kind,
  OCTETS: ({ hex }) => hex.length / 2,
  OBJECTS: ({ parts }) => parts.flatMap(({ depth, kind }) => (depth === 1 ? kind : [])).join(' '),
  FAULT: ({ faults }) => faults[0]?.reason,
};

export const lsps: Columns<LspView> = {
  PEER: ({ peer }) => peer,
  NAME: ({ name }) => name,
  STATE: ({ operational, connected }) => (connected ? operational : `${operational}, router away`),
  CONTROL: ({ initiated, delegated }) => (initiated ? 'initiated' : delegated ? 'delegated' : 'router'),
  COLOUR: ({ colour }) => colour,
  BANDWIDTH: ({ bandwidth }) => rate(bandwidth),
  PATH: ({ path, destination }) => path?.nodes.join(' > ') ?? (destination && `to ${destination}`),
  HOPS: ({ hops }) => hops.join(' '),
  PROBLEM: ({ problem }) => problem,
};

export const policies: Columns<PolicyView> = {
  'HEAD-END': ({ headEnd }) => headEnd,
  NAME: ({ name }) => name,
  ENDPOINT: ({ endpoint }) => endpoint,
  COLOUR: ({ colour }) => colour,
  STATE: ({ state }) => state,
  METRIC: ({ metric }) => metric,
  BANDWIDTH: ({ bandwidth }) => rate(bandwidth),
  PATH: ({ lsp }) => lsp?.path?.nodes.join(' > '),
  HOPS: ({ lsp }) => lsp?.hops.join(' '),
  PROBLEM: ({ error, lsp }) => error ?? lsp?.problem,
};

export const trees: Columns<TreeView> = {
  NAME: ({ name }) => name,
  ROOT: ({ root }) => root,
  'TREE-ID': ({ treeId }) => treeId,
  STATE: ({ state }) => state,
  LEAVES: ({ leaves, unreached }) => `${leaves.length - unreached.length}/${leaves.length}`,
  LINKS: ({ links }) => links.length,
  BANDWIDTH: ({ policy }) => rate(policy?.bandwidth),
  PROBLEM: ({ problem, unreached: [first, ...others] }) =>
    problem ??
    (first && `${first.leaf} (${first.cause})${others.length ? ` and ${others.length} more` : ''}`),
};

export const nodes: Columns<NodeView> = {
  ID: ({ id }) => id,
  NAME: ({ name }) => name,
  'ROUTER-ID': ({ routerId }) => routerId,
  AS: ({ as }) => as,
  AREAS: ({ areas }) => areas.join(' '),
  SID: ({ sid }) => sid,
  MSD: ({ msd }) => msd,
};

export const links: Columns<LinkView> = {
  SOURCE: ({ source }) => source,
  TARGET: ({ target }) => target,
  STATE: ({ up }) => (up ? 'up' : 'down'),
  IGP: ({ igpMetric }) => igpMetric,
  TE: ({ teMetric }) => teMetric,
  DELAY: ({ delay }) => (delay ? `${Math.round(delay)} µs` : undefined),
  BANDWIDTH: ({ bandwidth }) => rate(bandwidth),
  USED: ({ used }) => rate(used),
  SID: ({ sid }) => sid,
};

export const sids: Columns<SidView> = {
  ROUTER: ({ router }) => router,
  TYPE: ({ type }) => type,
  FEC: ({ fec }) => fec,
  SID: ({ sid }) => sid,
  LABEL: ({ label }) => label,
  BY: ({ by }) => by,
  USABLE: ({ usable }) => (usable ? 'yes' : 'no'),
  'MISSING-AT': ({ missingAt }) => missingAt.join(' '),
};
