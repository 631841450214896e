import type { PolicyView } from '../../http/resources/policies.js';
import { call } from '../api.js';
import { badge, button, facts, h, reporting } from '../dom.js';
import { line, rate } from '../words.js';
import { constraintFields, field, form, nodeField, valuesOf } from './form.js';
import { deletion, heading, listingTab } from './listing.js';
import { pathFacts, routeOf } from './lsps.js';
import type { Desk, Tab } from './tab.js';

function creation({ network }: Desk, created: (policy: PolicyView) => Promise<void>): HTMLFormElement {
  const problem = h('p', 'problem');
  async function create(): Promise<void> {
    const { headEnd, endpoint, colour, via, avoid, ...rest } = valuesOf(element);
    const policy = await call<PolicyView>(
      'POST',
      'policies',
      {},
      {
        ...rest,
        headEnd: network.keyFor(headEnd),
        endpoint: network.keyFor(endpoint),
        colour: colour && Number(colour),
        via: via && [via],
        avoid: avoid && [avoid],
      },
    );
    element.reset();
    element.hidden = true;
    await created(policy);
  }
  const element = form(
    () => reporting(problem, create),
    field('Name', 'name', { required: true }),
    field('Colour', 'colour', { type: 'number', min: '0', placeholder: 'none' }),
    nodeField('Head-end', 'headEnd'),
    nodeField('Endpoint', 'endpoint'),
    ...constraintFields(),
    h(
      'div',
      'actions',
      h('button', 'primary', 'Create'),
      button('Cancel', () => (element.hidden = true)),
      problem,
    ),
  );
  element.hidden = true;
  return element;
}

export function policiesTab(desk: Desk): Tab {
  const { nameOf } = desk.network;
  const editor = creation(desk, (policy) => tab.choose(policy));
  function edit(): void {
    editor.hidden = false;
    editor.querySelector('input')!.focus();
  }
  const tab = listingTab<PolicyView>(desk, {
    title: 'Policies',
    path: 'policies',
    topics: ['policy', 'lsp', 'move', 'link', 'node'],
    empty: 'No policy is stored.',
    tools: [button('New policy', edit, 'primary'), editor],
    key: ({ headEnd, name }) => [headEnd, name],
    summary: ({ name, state, headEnd, endpoint, colour, bandwidth, lsp, error = lsp?.problem }) => [
      heading(name, badge(state)),
      h(
        'small',
        {},
        line(
          `${nameOf(headEnd)} → ${nameOf(endpoint)}`,
          colour !== undefined && `colour ${colour}`,
          rate(bandwidth),
        ),
      ),
      error && h('small', 'problem', error),
    ],
    details: ({ headEnd, name, lsp, metric, labels, via, avoid, bindingSid }) => [
      facts({
        ...(lsp && pathFacts(desk, lsp)),
        Minimises: !labels && (metric ?? 'igp'),
        Via: via?.map(nameOf).join(', '),
        Avoids: avoid?.map(nameOf).join(', '),
        'Binding SID': lsp?.bindingSid ?? bindingSid,
      }),
      h('div', 'actions', ...deletion(['policies', headEnd, name])),
    ],
    route: ({ lsp }) => routeOf(lsp),
  });
  return tab;
}
