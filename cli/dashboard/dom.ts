// Builds the page. Every string becomes a text node, so no name from a router is ever read as markup.
import { printable } from 'pcepkit';

export type Child = Node | string | number | undefined | false;

type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<
  Omit<HTMLElementTagNameMap[Tag], 'innerHTML' | 'outerHTML' | 'style'>
>;

export function fill(parent: Element, ...children: readonly Child[]): void {
  const shown = children.filter((child) => child !== undefined && child !== false);
  parent.replaceChildren(...shown.map((child) => (child instanceof Node ? child : printable(`${child}`))));
}

/** An element. A string in place of the properties is its class. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: string | Properties<Tag> = {},
  ...children: readonly Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  Object.assign(element, typeof properties === 'string' ? { className: properties } : properties);
  fill(element, ...children);
  return element;
}

export const byId = <Found extends HTMLElement = HTMLElement>(id: string): Found =>
  document.getElementById(id) as Found;

export const button = (label: string, onclick: () => unknown, className = ''): HTMLButtonElement =>
  h('button', { type: 'button', className, onclick }, label);

export function closeButton(onclick: () => void): HTMLButtonElement {
  return h('button', { type: 'button', className: 'close', ariaLabel: 'Close', onclick }, '×');
}

/** Runs `work`, and shows in `place` why it failed, if it does. */
export async function reporting(place: HTMLElement, work: () => Promise<unknown>): Promise<void> {
  fill(place);
  await work().catch((error: Error) => fill(place, error.message));
}

const TONES: Readonly<Record<string, string>> = { up: 'good', active: 'good', down: 'bad', failed: 'bad' };

export const badge = (state: string): HTMLElement => h('span', `badge ${TONES[state] ?? 'waiting'}`, state);

/** Names and values. Those without a value are left out. */
export function facts(values: Readonly<Record<string, Child>>): HTMLElement {
  const stated = Object.entries(values).filter(([, value]) => value || value === 0);
  return h('dl', {}, ...stated.flatMap(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]));
}

const firstLooks = new WeakMap<Element, string>();

/** Shows `fresh` in `parent`, but keeps each child that was made the same, and with it what the user is doing there. */
export function reconcile(parent: Element, fresh: readonly Element[]): void {
  const old = new Map([...parent.children].map((child) => [firstLooks.get(child), child]));
  const next = fresh.map((child) => {
    const look = child.outerHTML;
    const kept = old.get(look);
    old.delete(look);
    firstLooks.set(child, look);
    return kept ?? child;
  });
  const staying = new Set(next);
  for (const child of [...parent.children]) if (!staying.has(child)) child.remove();
  next.forEach(
    (child, i) => parent.children[i] === child || parent.insertBefore(child, parent.children[i] ?? null),
  );
}
