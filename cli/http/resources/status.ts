import { intents } from 'pcepkit/intents';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { z } from 'zod';
import { version } from '../../version.js';
import type { Api, Context } from '../api.js';

const StatusView = z.object({
  version: z.string(),
  leading: z.boolean().describe('False on a standby, which takes no changes'),
  sessions: z.int().describe('Those that are up'),
  lsps: z.int(),
  policies: z.int(),
  trees: z.int(),
  nodes: z.int(),
  links: z.int().describe('Each direction counts'),
  demo: z.boolean().describe('True if the routers are simulated, and links can be failed'),
});
export type StatusView = z.infer<typeof StatusView>;

export function serveStatus(api: Api, { pce, feed, demo }: Context): void {
  const [state, network] = [pce.use(store), pce.use(topology)];
  feed.supply('leader', (emit) => state.watchLeading((leading) => emit(() => ({ leading }))));

  api.get(
    '/api/status',
    { schema: { summary: 'The PCE in figures', response: { 200: StatusView } } },
    () => ({
      version,
      leading: state.leading,
      sessions: pce.sessions.length,
      lsps: pce.use(stateful).size,
      policies: pce.use(intents).all().length,
      trees: pce.use(srP2mp).all().length,
      nodes: network.nodes().length,
      links: network.links().length,
      demo,
    }),
  );

  const response = { 200: z.object({ status: z.literal('ok'), leading: z.boolean() }) };
  api.get('/healthz', { schema: { summary: 'Whether the PCE runs', security: [], response } }, () => ({
    status: 'ok' as const,
    leading: state.leading,
  }));
}
