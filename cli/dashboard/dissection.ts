// One message: its tree of fields beside its octets.
import type { Part } from '../http/dissect.js';
import type { MessageView } from '../http/resources/sessions.js';
import { h } from './dom.js';

const ROW = 16;

const isShown = (value: unknown): boolean =>
  value !== false && value !== undefined && !(Array.isArray(value) && !value.length);

function fieldsOf({ fields }: Part): HTMLElement[] {
  return Object.entries(fields)
    .filter(([, value]) => isShown(value))
    .map(([name, value]) => {
      const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
      return value === true
        ? h('span', 'field flag', name)
        : h('span', 'field', `${name} `, h('b', {}, text));
    });
}

const covers = ({ offset, length }: Part, at: number): boolean =>
  offset !== undefined && at >= offset && at < offset + length!;

/** Pointing at an element lights its octets, and the other way round. */
export function dissection({ hex, parts, faults }: MessageView): HTMLElement[] {
  const octets = (hex.match(/../g) ?? []).map((digits) => h('span', {}, digits));
  const rows = parts.map((part) => {
    const row = h(
      'li',
      { tabIndex: 0 },
      h('strong', {}, part.kind),
      ...fieldsOf(part),
      part.remark && h('em', {}, part.remark),
    );
    row.style.setProperty('--depth', `${part.depth}`);
    return row;
  });
  let lit: HTMLElement[] = [];
  function light(index: number, scrolled?: 'row' | 'octets'): void {
    for (const element of lit) element.classList.remove('lit');
    const { offset = 0, length = 0 } = parts[index] ?? {};
    lit = index < 0 ? [] : [rows[index]!, ...octets.slice(offset, offset + length)];
    for (const element of lit) element.classList.add('lit');
    if (scrolled) lit[scrolled === 'row' ? 0 : 1]?.scrollIntoView({ block: 'nearest' });
  }
  rows.forEach((row, i) => (row.onmouseenter = row.onfocus = () => light(i, 'octets')));
  for (const { offset } of faults) octets[offset]?.classList.add('problem');

  const lines = Array.from({ length: Math.ceil(octets.length / ROW) }, (_, i) =>
    h(
      'div',
      {},
      h('i', {}, (i * ROW).toString(16).padStart(4, '0')),
      ...octets.slice(i * ROW, (i + 1) * ROW),
    ),
  );
  function onmouseover({ target }: MouseEvent): void {
    const at = octets.indexOf(target as HTMLElement);
    if (at >= 0)
      light(
        parts.findLastIndex((part) => covers(part, at)),
        'row',
      );
  }
  const problems = faults.map(({ offset, reason }) => h('li', 'problem', `offset ${offset}: ${reason}`));
  return [h('ul', 'tree', ...problems, ...rows), h('div', { className: 'octets', onmouseover }, ...lines)];
}
