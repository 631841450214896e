import type { Percentiles, Tally } from './tally.js';

/** How a run stands. */
export interface Standing {
  readonly routers: number;
  readonly up: number;
  /** Routers whose session we dropped, and that are not back yet. */
  readonly returning: number;
  readonly lsps: { readonly total: number; readonly up: number };
  /** Entries that the PCE has put in label tables. */
  readonly labels: number;
  readonly seconds: number;
  readonly setUpSeconds: number;
  readonly setUpRequests: number;
}

/** What `sim --json` prints. */
export interface Summary extends Pick<Tally, 'requests' | 'instructions' | 'churn' | 'messages'> {
  readonly routers: number;
  readonly seconds: number;
  readonly setUpSeconds: number;
  readonly sessions: Tally['sessions'] & Pick<Standing, 'up' | 'returning'>;
  readonly lsps: Standing['lsps'];
  readonly labels: number;
  readonly perSecond: Record<'setUpRequests' | 'requests' | 'messagesSent' | 'messagesReceived', number>;
  readonly latencyMs: Record<keyof Tally['latency'], Percentiles | null>;
  readonly errors: readonly { readonly message: string; readonly count: number }[];
}

const rounded = (value: number): number => Number(value.toFixed(3));
const rate = (count: number, seconds: number): number => (seconds ? rounded(count / seconds) : 0);

export function summarise(tally: Tally, standing: Standing): Summary {
  const { requests, instructions, churn, messages, latency } = tally;
  const { routers, up, returning, lsps, seconds, setUpSeconds, setUpRequests } = standing;
  return structuredClone({
    routers,
    seconds: rounded(seconds),
    setUpSeconds: rounded(setUpSeconds),
    sessions: { up, returning, ...tally.sessions },
    lsps,
    labels: standing.labels,
    requests,
    instructions,
    churn,
    messages,
    perSecond: {
      setUpRequests: rate(setUpRequests, setUpSeconds),
      requests: rate(requests.sent, seconds),
      messagesSent: rate(messages.sent, seconds),
      messagesReceived: rate(messages.received, seconds),
    },
    latencyMs: {
      session: latency.session.percentiles(),
      request: latency.request.percentiles(),
      repair: latency.repair.percentiles(),
    },
    errors: [...tally.errors].map(([message, count]) => ({ message, count })),
  });
}

export function progressOf({ routers, sessions, lsps, requests, instructions }: Summary): string {
  return (
    `${sessions.up} of ${routers} sessions up, ${lsps.up} LSPs up, ${requests.sent} requests, ` +
    `${instructions.installed + instructions.refused} instructions`
  );
}

function latencyTable({ latencyMs }: Summary): string[] {
  const row = (name: string, cells: readonly (string | number)[]): string =>
    name.padEnd(13) + cells.map((cell) => String(cell).padStart(9)).join('');
  const rows = Object.entries(latencyMs).flatMap(([name, found]) =>
    found
      ? row(name, [found.count, ...[found.p50, found.p90, found.p99, found.max].map((ms) => ms.toFixed(1))])
      : [],
  );
  return rows.length ? ['', row('latency, ms', ['count', 'p50', 'p90', 'p99', 'max']), ...rows] : [];
}

export function describeSummary(summary: Summary): string[] {
  const { routers, seconds, setUpSeconds, sessions, lsps, requests, instructions, churn, messages } = summary;
  const each = (name: keyof Summary['perSecond']): string => `${summary.perSecond[name].toFixed(1)}/s`;
  const rows = {
    time: `${seconds.toFixed(1)} s; set up in ${setUpSeconds.toFixed(1)} s, with requests at ${each('setUpRequests')}`,
    sessions: `${sessions.up} of ${routers} up; ${sessions.opened} opened, ${sessions.dropped} dropped, ${sessions.lost} lost`,
    LSPs: `${lsps.up} of ${lsps.total} up`,
    ...(summary.labels ? { labels: `${summary.labels} in the routers' tables` } : {}),
    requests: `${requests.sent} (${each('requests')}): ${requests.found} found, ${requests.noPath} no path, ${requests.failed} failed`,
    instructions: `${instructions.installed} installed, ${instructions.refused} refused`,
    churn: `${churn.replaced} replaced, ${churn.broken} broken, ${churn.skipped} skipped`,
    messages: `${messages.sent} sent (${each('messagesSent')}), ${messages.received} received (${each('messagesReceived')})`,
  };
  return [
    ...Object.entries(rows).map(([name, text]) => `${name.padEnd(13)} ${text}`),
    ...summary.errors.map(({ message, count }) => `${'error'.padEnd(13)} ${count} x ${message}`),
    ...latencyTable(summary),
  ];
}
