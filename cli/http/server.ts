import type { AddressInfo } from 'node:net';
import type { Endpoint, Pce } from 'pcepkit';
import { endpointText } from '../endpoint.js';
import { failure } from '../failure.js';
import { type AccessOptions, createGuard } from './access.js';

/** Where the API listens, and for whom. */
export interface HttpOptions extends AccessOptions {
  readonly port: number;
  /** Adds the route that fails a link. */
  readonly demo?: boolean;
}

export const HTTP_PORT = 8189;

/** Fills in the defaults. */
export function httpOptions(
  { host = '127.0.0.1', port = HTTP_PORT }: Partial<Endpoint> = {},
  token = process.env.PCEPKIT_TOKEN,
  allowedHosts?: readonly string[],
): HttpOptions {
  return { host, port, token, allowedHosts };
}

/** A running API. `url` has no trailing slash. */
export interface HttpServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the API, the metrics and the dashboard of `pce`. Call it before the PCE listens, so that it sees every session. */
export async function serveHttp(pce: Pce, options: HttpOptions): Promise<HttpServer> {
  const guard = createGuard(options);
  const { createApi } = await import('./app.js');
  const app = await createApi(guard, pce, options.demo ?? false);
  // For this name fastify would add a second listener, which has none of our limits.
  const host = options.host === 'localhost' ? '127.0.0.1' : options.host;
  await app.listen({ host, port: options.port }).catch((cause: unknown) => {
    throw failure(`cannot serve HTTP on ${options.host} port ${options.port}`, cause);
  });
  const { address, port } = app.server.address() as AddressInfo;
  return {
    url: `http://${endpointText({ host: address, port })}`,
    close: () => app.close(),
  };
}
