import { quote, toHex } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { setupTypes } from 'pcepkit/setup-types';
import { maxSidDepth, srMpls } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { z } from 'zod';
import type { Api, Context } from '../api.js';
import { dissect, Fault, Part } from '../dissect.js';
import { pageOf, paginate, paging } from '../paging.js';
import type { Peer } from '../peers.js';
import { Refusal } from '../refusal.js';

const State = z.enum(['up', 'down', 'failed']);
const Timers = z.object({ keepalive: z.int(), deadTimer: z.int() });

const SessionView = z.object({
  id: z.int().describe('The same for every session of this peer, while the PCE runs'),
  peer: z.string(),
  address: z.string(),
  port: z.int(),
  identity: z.string().optional().describe('What it calls itself in its Open'),
  node: z.string().optional().describe('Its id in the topology'),
  state: State.describe('`failed`: it never came up'),
  since: z.iso.datetime(),
  reason: z.string().optional(),
  synchronised: z.boolean(),
  lsps: z.int(),
  timers: Timers.optional().describe("The peer's, in seconds"),
  capabilities: z.array(z.string()).describe("The TLVs of the peer's Open"),
  setupTypes: z.array(z.int()),
  msd: z.int().optional(),
  tls: z.object({ version: z.string(), cipher: z.string(), subject: z.string() }).optional(),
  messages: z.object({ in: z.int(), out: z.int() }),
});
export type SessionView = z.infer<typeof SessionView>;

const MessageView = z.object({
  number: z.int(),
  time: z.iso.datetime(),
  direction: z.enum(['in', 'out']),
  hex: z.string(),
  parts: z.array(Part),
  faults: z.array(Fault),
});
export type MessageView = z.infer<typeof MessageView>;

const sum = (counts: ReadonlyMap<string, number>): number => [...counts.values()].reduce((a, b) => a + b, 0);

export function serveSessions(api: Api, { pce, peers, feed }: Context): void {
  const database = pce.use(stateful);
  const nodeOf = ({ session }: Peer): string | undefined => pce.use(compute).nodeOf(session)?.id;
  const namesOf = (peer: Peer) => [
    peer.session.peer,
    peer.session.identity,
    nodeOf(peer),
    peer.session.address,
  ];

  function show(known: Peer): SessionView {
    const { id, session, state, since, reason, counters } = known;
    const { peer, address, port, identity, tls } = session;
    const open = state === 'failed' ? undefined : session.peerOpen;
    const msd = state === 'up' && session.negotiated(srMpls) ? maxSidDepth(session) : Infinity;
    return {
      id,
      peer,
      address,
      port,
      identity,
      node: nodeOf(known),
      state,
      since: new Date(since).toISOString(),
      reason: reason?.message,
      synchronised: database.isSynchronised(session),
      lsps: database.all({ peer }).length,
      timers: open && { keepalive: open.keepalive, deadTimer: open.deadTimer },
      capabilities: open?.tlvs.map(({ kind }) => kind) ?? [],
      setupTypes: state === 'up' ? [...pce.use(setupTypes).shared(session)] : [],
      msd: msd < Infinity ? msd : undefined,
      tls: tls && { version: tls.version, cipher: tls.cipher, subject: tls.certificate.subject },
      messages: { in: sum(counters.messages.in), out: sum(counters.messages.out) },
    };
  }

  /** A node may be called `7`, so an id needs its mark. */
  function find(key: string): Peer {
    const all = [...peers.all()];
    const named = all.filter((peer) => key === `@${peer.id}` || key === peer.session.peer);
    const found = named.length ? named : all.filter((peer) => namesOf(peer).includes(key));
    const up = found.filter(({ state }) => state === 'up');
    const [first, second] = up.length ? up : found;
    if (first && !second) return first;
    if (first)
      throw new Refusal(400, 'bad-request', `${quote(key)} has several sessions; name the peer in full`);
    throw new Refusal(404, 'not-found', `${quote(key)} has had no session`);
  }

  feed.supply('session', (emit) => peers.watch((peer) => emit(() => show(peer))));

  const querystring = z.strictObject({ state: State.optional(), ...paging });
  api.get(
    '/api/sessions',
    {
      schema: {
        summary: 'Each peer and its latest session',
        querystring,
        response: { 200: pageOf(SessionView) },
      },
    },
    ({ query }) =>
      paginate(
        [...peers.all()].filter(({ state }) => state === (query.state ?? state)),
        query,
        { key: ({ session }) => [session.peer], words: namesOf, show },
      ),
  );

  const params = z.object({
    peer: z.string().describe('Its `peer`, `identity`, `node` or `address`, or `@` and its `id`'),
  });
  api.get(
    '/api/sessions/:peer',
    { schema: { summary: 'One session', params, response: { 200: SessionView } } },
    (request) => show(find(request.params.peer)),
  );
  api.get(
    '/api/sessions/:peer/messages',
    {
      schema: {
        summary: "A session's recent messages, oldest first",
        params,
        querystring: z.strictObject({ limit: paging.limit, after: paging.after }),
        response: { 200: pageOf(MessageView) },
      },
    },
    (request) => {
      const { session, log } = find(request.params.peer);
      return paginate(log.frames, request.query, {
        key: ({ number }) => [`${number}`],
        show: ({ number, time, direction, bytes }) => ({
          number,
          time: new Date(time).toISOString(),
          direction,
          hex: toHex(bytes),
          ...dissect(session.codec, bytes),
        }),
      });
    },
  );
}
