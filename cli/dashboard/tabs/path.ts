// Tries a path, and says why there is none.
import type { PathAnswer } from '../../http/resources/paths.js';
import { get, type Query } from '../api.js';
import { facts, fill, h } from '../dom.js';
import { delay, line, plural } from '../words.js';
import { choice, constraintFields, field, form, nodeField, valuesOf } from './form.js';
import { stack } from './listing.js';
import type { Desk, Tab } from './tab.js';

export function pathTab(desk: Desk): Tab & { setEnd(end: 'from' | 'to', node: string): void } {
  const { network } = desk;
  const result = h('div', { className: 'result', role: 'status' });
  let question: Query | undefined;
  let asked = 0;

  function describe(answer: PathAnswer | Error): HTMLElement[] {
    if (answer instanceof Error) return [h('p', 'problem', answer.message)];
    if (!answer.found) return [h('section', 'none', h('h3', {}, 'No path'), h('p', {}, answer.message))];
    return answer.paths.map(({ nodes, cost, metric, metrics, segments = [] }) =>
      h(
        'section',
        {},
        h('h3', {}, network.route(nodes)),
        facts({
          Cost: metric === 'delay' ? delay(cost) : `${cost} by ${metric}`,
          Length: line(plural(metrics.hops ?? nodes.length - 1, 'hop'), delay(metrics.delay)),
          SIDs: stack(segments.map(({ label }) => label)),
        }),
      ),
    );
  }

  /** The question is asked again whenever the network changes. */
  async function refresh(): Promise<void> {
    if (!question) return;
    const turn = ++asked;
    const answer = await get<PathAnswer>('paths', question).catch((error: Error) => error);
    if (turn !== asked) return;
    fill(result, ...describe(answer));
    const paths = !(answer instanceof Error) && answer.found ? answer.paths : [];
    desk.highlight(element, {
      ends: [`${question.from}`, `${question.to}`],
      branches: paths.flatMap(({ branches }) => branches),
    });
  }

  async function ask(): Promise<void> {
    const { from, to, ...rest } = valuesOf(fields);
    question = { ...rest, from: network.keyFor(from), to: network.keyFor(to) };
    await refresh();
    desk.map.reveal();
  }

  const fields = form(
    ask,
    nodeField('From', 'from'),
    nodeField('To', 'to'),
    ...constraintFields(),
    field('At most', 'max', { placeholder: 'delay=20ms,hops=5' }),
    choice('Paths', 'diverse', {
      '': 'the best',
      link: 'two, link-diverse',
      node: 'two, node-diverse',
      srlg: 'two, SRLG-diverse',
    }),
    h(
      'div',
      'actions',
      h('button', 'primary', 'Find path'),
      h(
        'label',
        'check',
        h('input', { type: 'checkbox', name: 'sr', value: 'true', checked: true }),
        'as a list of SIDs',
      ),
    ),
  );
  const element = h('div', 'scroll', fields, result);

  function setEnd(end: 'from' | 'to', node: string): void {
    (fields.elements.namedItem(end) as HTMLInputElement).value = node;
    if (fields.checkValidity()) void ask();
  }

  return { title: 'Try a path', topics: ['link', 'node'], element, refresh, setEnd };
}
