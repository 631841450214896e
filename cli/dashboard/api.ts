// The HTTP API, from the page. Addresses are relative, so that a proxy may serve it under a path.
import type { Page } from '../http/paging.js';
import { byId } from './dom.js';

export type Query = Readonly<Record<string, string | number | boolean | undefined>>;

const TOKEN = 'pcepkit-token';
let asking: Promise<void> | undefined;

/** Requests that are refused together share one question. The token lasts as long as the browser's tab. */
function askForToken(): Promise<void> {
  const dialog = byId<HTMLDialogElement>('login');
  const input = dialog.querySelector('input')!;
  return (asking ??= new Promise((resolve) => {
    dialog.querySelector('p')!.hidden = !sessionStorage.getItem(TOKEN);
    dialog.onclose = () => {
      sessionStorage.setItem(TOKEN, input.validity.valid ? input.value.trim() : '');
      input.value = '';
      resolve((asking = undefined));
    };
    dialog.showModal();
  }));
}

async function send(method: string, path: string, query: Query, body?: object): Promise<Response> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([key, value]) => [key, `${value}`]));
  for (;;) {
    const token = sessionStorage.getItem(TOKEN);
    const headers = {
      ...(token && { authorization: `Bearer ${token}` }),
      ...(body && { 'content-type': 'application/json' }),
    };
    const reply = await fetch(`api/${path}?${search}`, { method, headers, body: JSON.stringify(body) }).catch(
      () => {
        throw new Error('the PCE does not answer');
      },
    );
    if (reply.ok) return reply;
    if (reply.status !== 401) {
      const problem = (await reply.json().catch(() => ({}))) as { message?: string };
      throw new Error(problem.message ?? `the PCE answered with status ${reply.status}`);
    }
    if (token === sessionStorage.getItem(TOKEN)) await askForToken();
  }
}

export async function call<T>(method: string, path: string, query: Query = {}, body?: object): Promise<T> {
  const reply = await send(method, path, query, body);
  return (reply.status === 204 ? undefined : await reply.json()) as T;
}

export const get = <T>(path: string, query?: Query): Promise<T> => call('GET', path, query);

/** The first `most` items of a list, over as many pages as that takes. */
export async function list<Item>(path: string, query: Query = {}, most = Infinity): Promise<Page<Item>> {
  let page: Page<Item> = { items: [], total: 0 };
  do {
    const limit = Math.min(5000, most - page.items.length);
    const more = await get<Page<Item>>(path, { ...query, limit, after: page.next });
    page = { ...more, items: [...page.items, ...more.items] };
  } while (page.next && page.items.length < most);
  return page;
}

/** Reads the stream of changes until it ends. `EventSource` cannot send a token. */
export async function readChanges(opened: () => void, changed: (topics: string[]) => void): Promise<void> {
  const reply = await send('GET', 'events', { digest: true });
  const reader = reply.body!.pipeThrough(new TextDecoderStream()).getReader();
  opened();
  for (let rest = '', read; !(read = await reader.read()).done;) {
    const lines = (rest + read.value).split('\n');
    rest = lines.pop()!;
    for (const line of lines)
      if (line.startsWith('data:')) changed((JSON.parse(line.slice(5)) as { types: string[] }).types);
  }
}
