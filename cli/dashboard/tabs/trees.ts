import type { TreeView } from '../../http/resources/trees.js';
import { call } from '../api.js';
import { badge, button, type Child, facts, h, reporting } from '../dom.js';
import { line, plural, rate } from '../words.js';
import { deletion, heading, listingTab } from './listing.js';
import type { Desk, Tab } from './tab.js';

/** Of lists that may be thousands long. */
const MOST = 30;

const some = (words: readonly string[]): string =>
  words.slice(0, MOST).join(', ') + (words.length > MOST ? ` and ${words.length - MOST} more` : '');

export function treesTab(desk: Desk): Tab {
  const { nameOf } = desk.network;

  function details({ name, leaves, unreached, treeId, candidates, policy }: TreeView): Child[] {
    const { segments = [] } = candidates.find(({ state }) => state === 'active') ?? {};
    const forks = segments.filter(({ branches }) => branches.length > 1);
    const problem = h('p', 'problem');
    const reoptimise = button('Reoptimise', () =>
      reporting(problem, () => call('POST', `trees/${encodeURIComponent(name)}/reoptimise`)),
    );
    return [
      facts({
        Leaves: some(leaves.map(nameOf)),
        Unreached: some(unreached.map(({ leaf, cause }) => `${nameOf(leaf)} (${cause})`)),
        'Copies at': some(forks.map(({ router }) => nameOf(router))),
        Candidates: candidates.length > 1 && some(candidates.map((one) => `${one.name} (${one.state})`)),
        'Tree ID': treeId,
      }),
      h('div', 'actions', reoptimise, ...(policy ? deletion(['trees', name]) : []), problem),
    ];
  }

  return listingTab<TreeView>(desk, {
    title: 'Trees',
    path: 'trees',
    topics: ['tree', 'node'],
    empty: 'There is no multicast tree.',
    key: ({ name }) => [name],
    summary: ({ name, state, root, leaves, policy, problem }) => [
      heading(name, badge(state)),
      h(
        'small',
        {},
        line(`${nameOf(root)} → ${plural(leaves.length, 'leaf', 'leaves')}`, rate(policy?.bandwidth)),
      ),
      problem && h('small', 'problem', problem),
    ],
    details,
    route: ({ root, leaves, links }) => ({ ends: [root, ...leaves], branches: links }),
  });
}
