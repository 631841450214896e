// A tab that lists what a route of the API gives, with a search and one chosen row.
import { call, list } from '../api.js';
import { button, type Child, fill, h, reconcile, reporting } from '../dom.js';
import type { Route } from '../map/map.js';
import type { Desk, Tab } from './tab.js';

const PAGE = 100;

export interface Listing<Item> extends Pick<Tab, 'title' | 'topics'> {
  readonly path: string;
  /** What to say when there is none. */
  readonly empty: string;
  readonly tools?: readonly HTMLElement[];
  key(item: Item): readonly string[];
  summary(item: Item): Child[];
  /** More, for the chosen one. */
  details(item: Item): Child[];
  route(item: Item): Route | undefined;
  chosen?(item: Item): void;
}

export function listingTab<Item>(
  desk: Desk,
  listing: Listing<Item>,
): Tab & { choose(item: Item): Promise<void> } {
  const { title, topics, path, tools = [] } = listing;
  const search = h('input', { type: 'search', placeholder: 'Filter', ariaLabel: `Filter ${title}` });
  const [rows, footer, problem] = [h('ul', 'rows'), h('p', 'footer'), h('p', 'problem')];
  const element = h(
    'div',
    'listing',
    h('div', 'tools', search, ...tools),
    problem,
    h('div', 'scroll', rows, footer),
  );
  const keyOf = (item: Item): string => JSON.stringify(listing.key(item));
  let items: Item[] = [];
  let chosen: string | undefined;
  let [most, asked] = [PAGE, 0];
  const chosenItem = (): Item | undefined => items.find((one) => keyOf(one) === chosen);

  function toggle(key: string): void {
    chosen = key === chosen ? undefined : key;
    draw();
    rows.querySelector<HTMLElement>(`[value="${CSS.escape(key)}"]`)?.focus();
    const item = chosenItem();
    if (!item) return;
    desk.map.reveal();
    listing.chosen?.(item);
  }

  function rowOf(item: Item): HTMLElement {
    const value = keyOf(item);
    const isChosen = value === chosen;
    const head = h(
      'button',
      { value, ariaExpanded: `${isChosen}`, onclick: () => toggle(value) },
      ...listing.summary(item),
    );
    return h('li', isChosen ? 'chosen' : '', head, isChosen && h('div', 'details', ...listing.details(item)));
  }

  function draw(): void {
    reconcile(rows, items.map(rowOf));
    const item = chosenItem();
    desk.highlight(element, item && listing.route(item));
  }

  async function refresh(): Promise<void> {
    const turn = ++asked;
    const page = await list<Item>(path, { q: search.value }, most);
    if (turn !== asked) return;
    items = page.items;
    draw();
    if (page.next) fill(footer, `${items.length} of ${page.total.toLocaleString('en')} `, more);
    else fill(footer, !items.length && (search.value ? 'Nothing matches.' : listing.empty));
  }

  const showUpTo = (count: number): Promise<void> => {
    most = count;
    return reporting(problem, refresh);
  };
  const more = button('Show more', () => showUpTo(most + PAGE), 'link');
  search.oninput = () => showUpTo(PAGE);

  async function choose(item: Item): Promise<void> {
    chosen = keyOf(item);
    search.value = '';
    await refresh();
    if (!chosenItem()) {
      search.value = listing.key(item).at(-1)!;
      await refresh();
    }
    rows.querySelector('.chosen')?.scrollIntoView({ block: 'nearest' });
    desk.map.reveal();
  }

  return { title, topics, element, refresh, choose };
}

/** The usual lines of a row. */
export const heading = (name: string, ...beside: readonly Child[]): HTMLElement =>
  h('span', 'heading', h('strong', {}, name), ...beside);

export const stack = (hops: readonly (string | number)[]): Child =>
  hops.length > 0 && h('span', 'stack', ...hops.map((hop) => h('code', {}, hop)));

/** Deleting takes a second click, because it takes traffic away. */
export function deletion(path: readonly string[]): HTMLElement[] {
  const problem = h('p', 'problem');
  const remove = button('Delete', () => {
    if (remove.classList.toggle('danger')) return void (remove.textContent = 'Really delete');
    remove.textContent = 'Delete';
    return reporting(problem, () => call('DELETE', path.map(encodeURIComponent).join('/')));
  });
  return [remove, problem];
}
