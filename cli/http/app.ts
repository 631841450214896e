import { fastify, type FastifyReply } from 'fastify';
import { type Pce, PcepError, quote } from 'pcepkit';
import type { ZodType } from 'zod';
import { explain } from '../failure.js';
import { contentOf } from '../input/sniff.js';
import type { Guard } from './access.js';
import type { Api, Context } from './api.js';
import { serveDashboard } from './dashboard.js';
import { Feed } from './feed.js';
import { serveMetrics } from './metrics.js';
import { serveOpenApi } from './openapi.js';
import { Peers } from './peers.js';
import { badRequest, Refusal, refusalFor } from './refusal.js';
import { serveDemo } from './resources/demo.js';
import { serveEvents } from './resources/events.js';
import { serveLsps } from './resources/lsps.js';
import { servePaths } from './resources/paths.js';
import { servePolicies } from './resources/policies.js';
import { serveSessions } from './resources/sessions.js';
import { serveSids } from './resources/sids.js';
import { serveStatus } from './resources/status.js';
import { serveTopology } from './resources/topology.js';
import { serveTrees } from './resources/trees.js';

const REQUEST_MS = 30_000;
/** Frees the connection of a client that has stopped reading. It is longer than any `wait`. */
const STALL_MS = 600_000;
/** The API draws on the same file descriptors as the sessions with routers. */
const MAX_CONNECTIONS = 1024;

const HEADERS = {
  'content-security-policy':
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

/** A body may come from a file that PowerShell or Notepad saved. */
function parseBody(bytes: Buffer): unknown {
  if (!bytes.length) return undefined;
  const content = contentOf(bytes.subarray(0, 8));
  try {
    return JSON.parse(
      new TextDecoder(content.startsWith('utf') ? content : 'utf-8', { fatal: true }).decode(bytes),
    );
  } catch (thrown) {
    throw new Refusal(400, 'bad-request', `the body is not JSON: ${explain(thrown)}`);
  }
}

/** Every route, with nothing listening yet. */
export async function createApi(guard: Guard, pce: Pce, demo: boolean): Promise<Api> {
  function refuse(thrown: unknown, _: unknown, reply: FastifyReply): void {
    const { statusCode, code, message } = refusalFor(thrown);
    if (statusCode === 500) pce.reportError(thrown);
    if (statusCode === 401) reply.header('www-authenticate', 'Bearer');
    reply.code(statusCode).headers(HEADERS).type('application/json').send(JSON.stringify({ code, message }));
  }

  const api: Api = fastify({
    forceCloseConnections: true,
    frameworkErrors: refuse,
    connectionTimeout: STALL_MS,
    requestTimeout: REQUEST_MS,
    // Left at its default of a minute, this would outlast `requestTimeout`, and Node would swap the two.
    http: { headersTimeout: REQUEST_MS },
    routerOptions: { maxParamLength: 4096, ignoreTrailingSlash: true },
  });
  api.server.maxConnections = MAX_CONNECTIONS;
  // Once it listens, fastify no longer hears the server's errors, and one that nobody hears ends the process.
  api.server.once('listening', () =>
    api.server.on('error', (cause) =>
      pce.reportError(new PcepError('transport', `the HTTP API: ${cause.message}`, { cause })),
    ),
  );
  api.setErrorHandler(refuse);
  api.setNotFoundHandler(({ method, url }) => {
    throw new Refusal(
      404,
      'not-found',
      `there is no ${method} ${quote(url.split('?')[0])}; see /openapi.json`,
    );
  });
  api.setValidatorCompiler<ZodType>(({ schema }) => (input) => {
    const result = schema.safeParse(input ?? undefined, { reportInput: true });
    return result.success ? { value: result.data } : { error: badRequest(result.error) };
  });
  api.setSerializerCompiler(() => (value) => JSON.stringify(value));
  api.removeAllContentTypeParsers();
  api.addContentTypeParser(
    ['application/json', 'application/merge-patch+json'],
    { parseAs: 'buffer' },
    async (_: unknown, bytes: Buffer) => parseBody(bytes),
  );
  api.addHook('onRequest', async ({ headers, routeOptions }, reply) => {
    reply.headers(HEADERS);
    guard.checkSite(headers);
    if (routeOptions.schema?.security?.length !== 0) guard.checkToken(headers);
  });

  const context: Context = { pce, peers: new Peers(pce), feed: new Feed(), demo };
  await serveOpenApi(api, guard.needsToken);
  serveStatus(api, context);
  serveSessions(api, context);
  const showLsp = serveLsps(api, context);
  serveTopology(api, context);
  servePaths(api, context);
  servePolicies(api, context, showLsp);
  serveTrees(api, context);
  serveSids(api, context);
  serveEvents(api, context);
  serveMetrics(api, context);
  serveDashboard(api);
  if (demo) serveDemo(api, context);
  return api;
}
