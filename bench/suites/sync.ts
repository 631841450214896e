import { createPce, type Pce, type Session, type SpeakerOptions } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { stateful } from 'pcepkit/stateful';
import type { Figure } from '../figure.js';
import { check, inTurns, time } from '../measure.js';
import { PCEPLIB_ROUNDS, pceplib, pceplibRate } from '../peers/index.js';
import { type Routers, startRouters } from '../routers/index.js';
import { REPORTS, reports } from '../workloads/reports.js';

/** A PCE with every built-in plugin that forgets a router as soon as it leaves. */
export const forgetfulPce = (options?: SpeakerOptions): Pce =>
  createPce({ ...options, plugins: [...builtins, stateful({ retainMs: 0 })] });

async function until(holds: () => boolean): Promise<void> {
  while (!holds()) await new Promise((resolve) => setTimeout(resolve, 10));
}

export async function connect(
  pce: Pce,
  routers: Routers,
  port: number,
  count: number,
  first = 0,
): Promise<Session[]> {
  const before = new Set(pce.sessions);
  await routers.order('connect', port, count, first);
  await until(() => pce.sessions.length === before.size + count);
  return pce.sessions.filter((session) => !before.has(session));
}

export async function disconnect(routers: Routers, sessions: readonly Session[]): Promise<void> {
  await routers.order('disconnect');
  await until(() => sessions.every(({ state }) => state === 'closed'));
}

/** Seconds from the order to the routers until the database has `count` LSPs and every end of a synchronisation. */
export async function synchronise(
  pce: Pce,
  routers: Routers,
  sessions: readonly Session[],
  count: number,
): Promise<number> {
  const lsps = pce.use(stateful);
  const ends = sessions.map((session) => lsps.whenSynchronised(session, { timeoutMs: Infinity }));
  const seconds = await time(() => Promise.all([routers.order('synchronise'), ...ends]));
  check('the number of LSPs', lsps.size, count);
  return seconds;
}

/** One router reports the codec's workload over TCP into the LSP database, beside pceplib's bare decoding of it. */
export async function* sync(): AsyncGenerator<Figure> {
  const [pce, routers, bytes] = [forgetfulPce(), startRouters(), reports()];
  const { port } = await pce.listen({ port: 0 });
  await routers.order('prepare', 1, REPORTS);
  const round = async (): Promise<number> => {
    const sessions = await connect(pce, routers, port, 1);
    const seconds = await synchronise(pce, routers, sessions, REPORTS);
    await disconnect(routers, sessions);
    return REPORTS / seconds;
  };
  const rates = await inTurns(6, {
    ours: async () => (await inTurns(PCEPLIB_ROUNDS.count, { round })).round,
    peer: () => pceplibRate(bytes, REPORTS),
  });
  yield {
    work: 'State synchronisation over TCP',
    value: rates.ours,
    unit: 'LSPs/s',
    peer: pceplib(rates.peer),
  };
  routers.close();
  await pce.close();
}
