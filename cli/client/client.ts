// Calls the HTTP API of a running PCE.
import { InvalidArgumentError, Option } from 'commander';
import { endpointText, parseEndpoint } from '../endpoint.js';
import { failure, Status } from '../failure.js';
import type { Page } from '../http/paging.js';
import { httpOptions } from '../http/server.js';
import type { Terminal } from '../terminal.js';

/** What {@link httpOption} and `--json` add to a command's options. */
export interface ClientOptions {
  readonly http?: string;
  readonly json?: boolean;
}

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

function baseOf(text: string): string {
  if (!text.includes('://')) return `http://${endpointText(httpOptions(parseEndpoint(text)))}`;
  const url = /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url) throw new InvalidArgumentError('expected HOST:PORT or a URL, such as https://pce.example.net.');
  return url.origin + url.pathname.replace(/\/+$/, '');
}

export const httpOption = (): Option =>
  new Option(
    '--http <host:port|url>',
    'the API of the PCE (default: 127.0.0.1:8189); a token comes from PCEPKIT_TOKEN',
  )
    .env('PCEPKIT_HTTP')
    .argParser(baseOf);

/** The PCE understood the request, and its answer is no. */
class Declined extends Error {}

const DECLINED = [404, 409, 422, 503];
const PAGE = 5000;

export class Client {
  private readonly base: string;

  constructor({ http = baseOf('127.0.0.1') }: ClientOptions) {
    this.base = http;
  }

  /** Undefined for an answer without a body. */
  async call<T>(method: string, path: readonly string[], query: Query = {}, body?: object): Promise<T> {
    const url = new URL(`${this.base}/api/${path.map(encodeURIComponent).join('/')}`);
    for (const [key, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(key, `${value}`);
    const token = process.env.PCEPKIT_TOKEN;
    // The error for a header that cannot be sent would quote it.
    if (token && !/^[\x21-\x7e]+$/.test(token))
      throw new Error('PCEPKIT_TOKEN must be printable ASCII without spaces');
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': 'application/json' }),
    };
    const reply = await fetch(url, { method, headers, body: JSON.stringify(body), redirect: 'error' }).catch(
      ({ cause, message }: Error) => {
        const reason = cause instanceof AggregateError ? cause.errors[0] : (cause ?? message);
        throw failure(`cannot reach the API at ${this.base} (pcepkit pce --http serves it)`, reason);
      },
    );
    if (reply.status === 204) return undefined as T;
    const answer = (await reply.json().catch(() => undefined)) as { message?: unknown } | undefined;
    if (reply.ok && answer) return answer as T;
    if (reply.status === 401)
      throw new Error(
        token ? 'the token in PCEPKIT_TOKEN is wrong' : 'this API needs a token in PCEPKIT_TOKEN',
      );
    if (typeof answer?.message !== 'string')
      throw new Error(`${this.base} is not the API of pcepkit: it gave status ${reply.status}`);
    throw new (DECLINED.includes(reply.status) ? Declined : Error)(answer.message);
  }

  /** Follows the pages to their end. */
  async list<Item>(path: readonly string[], query: Query): Promise<Item[]> {
    const items: Item[] = [];
    let after: string | undefined;
    do {
      const page = await this.call<Page<Item>>('GET', path, { ...query, limit: PAGE, after });
      if (!Array.isArray(page.items))
        throw new Error(`${this.base} is not the API of pcepkit: it gave no list`);
      items.push(...page.items);
      after = page.next;
    } while (after);
    return items;
  }
}

/** Runs `work`. What the PCE declines is status 1, and any other failure 2. */
export async function withClient(
  options: ClientOptions,
  terminal: Terminal,
  work: (client: Client) => Promise<void>,
): Promise<void> {
  try {
    await work(new Client(options));
  } catch (thrown) {
    if (!(thrown instanceof Declined)) throw thrown;
    terminal.fail(Status.no, thrown.message);
  }
}
