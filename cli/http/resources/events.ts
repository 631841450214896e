import { z } from 'zod';
import { type Api, type Context, repeatable } from '../api.js';
import { type Topic, TOPICS } from '../feed.js';

/** A listener that leaves this much unread is dropped, or it would hold the PCE's memory. */
const MAX_UNREAD = 8 * 2 ** 20;
const HEARTBEAT_MS = 15_000;
const DIGEST_MS = 100;

const topics = repeatable
  .transform((lists) => [...new Set(lists.flatMap((list) => list.split(',')))])
  .pipe(z.array(z.enum(TOPICS)));

export function serveEvents(api: Api, { pce, feed }: Context): void {
  feed.supply('error', (emit) =>
    pce.on('error', ({ code, message }, session) => emit(() => ({ peer: session?.peer, code, message }))),
  );

  const querystring = z.strictObject({
    types: topics.optional().describe(`With commas between. Default: all of ${TOPICS.join(', ')}`),
    digest: z
      .stringbool()
      .optional()
      .describe('In place of the events, `changed` with the types that occurred'),
  });
  const response = { 200: { content: { 'text/event-stream': { schema: z.string() } } } };
  const schema = { summary: 'Server-sent events', querystring, response };
  api.get('/api/events', { schema, exposeHeadRoute: false }, ({ query, raw: request }, reply) => {
    const { raw } = reply.type('text/event-stream').header('x-accel-buffering', 'no').hijack();
    const write = (text: string): void =>
      void (raw.writableLength > MAX_UNREAD ? raw.destroy() : raw.write(text));
    const send = (type: string, data: object): void =>
      write(`event: ${type}\ndata: ${JSON.stringify({ time: new Date().toISOString(), ...data })}\n\n`);

    const occurred = new Set<Topic>();
    let cancelDigest = (): void => {};
    function note(topic: Topic): void {
      if (!occurred.size)
        cancelDigest = pce.clock.after(DIGEST_MS, () => {
          send('changed', { types: [...occurred] });
          occurred.clear();
        });
      occurred.add(topic);
    }

    let cancelHeartbeat = (): void => {};
    function beat(): void {
      write(':\n\n');
      cancelHeartbeat = pce.clock.after(HEARTBEAT_MS, beat);
    }

    raw.writeHead(200, reply.getHeaders() as Record<string, string>);
    beat();
    const stop = feed.listen(
      query.types ?? TOPICS,
      query.digest ? note : (topic, data) => send(topic, data()),
    );
    // A response that waits behind another on its connection hears of no close, but its request does.
    request.on('close', () => [stop, cancelDigest, cancelHeartbeat].forEach((cancel) => cancel()));
  });
}
