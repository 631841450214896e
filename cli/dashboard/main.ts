// Puts the dashboard together.
import type { SessionView } from '../http/resources/sessions.js';
import type { StatusView } from '../http/resources/status.js';
import { get, list } from './api.js';
import { Card } from './card.js';
import { byId, fill, h } from './dom.js';
import { Inspector } from './inspector.js';
import { keepLive, type View } from './live.js';
import { NetworkMap } from './map/map.js';
import { Network } from './network.js';
import { lspsTab } from './tabs/lsps.js';
import { pathTab } from './tabs/path.js';
import { policiesTab } from './tabs/policies.js';
import { sessionsTab } from './tabs/sessions.js';
import type { Desk, Tab } from './tabs/tab.js';
import { treesTab } from './tabs/trees.js';
import { plural } from './words.js';

const network = new Network();
const map = new NetworkMap(network);
const inspector = new Inspector();
let status: StatusView | undefined;
let sessions = new Map<string | undefined, SessionView>();

const desk: Desk = {
  network,
  map,
  highlight: (tab, route) => tab.isConnected && map.highlight(route),
  inspect: (session) => inspector.open(session, session.node && network.nameOf(session.node)),
};
const trial = pathTab(desk);
const tabs = [lspsTab(desk), policiesTab(desk), treesTab(desk), sessionsTab(desk), trial];
let current = tabs[0]!;

function tell(trouble?: string): void {
  const connection = byId('connection');
  connection.className = `badge ${trouble ? 'bad' : 'good'}`;
  fill(connection, trouble ?? 'live');
}

function show(tab: Tab): void {
  current = tab;
  tabs.forEach((one, i) => (byId('tabs').children[i]!.ariaSelected = `${one === tab}`));
  fill(byId('panel'), tab.element);
  map.highlight(undefined);
}

function open(tab: Tab): void {
  show(tab);
  tab.refresh().catch((error: Error) => tell(error.message));
}

const card = new Card(network, map, {
  isDemo: () => !!status?.demo,
  sessionOf: (node) => sessions.get(node),
  inspect: desk.inspect,
  tryPath(end, node) {
    open(trial);
    trial.setEnd(end, node);
  },
});

const figures: View = {
  topics: ['session', 'lsp', 'policy', 'tree', 'node', 'link', 'leader'],
  async refresh() {
    status = await get<StatusView>('status');
    const { nodes, lsps, policies, leading, demo } = status;
    const counts = [
      plural(nodes, 'node'),
      plural(status.sessions, 'session'),
      plural(lsps, 'LSP'),
      plural(policies, 'policy', 'policies'),
      plural(status.trees, 'tree'),
    ];
    const items = counts
      .map((text) => text.split(' '))
      .map(([count, noun]) => h('li', {}, h('b', {}, count), ` ${noun}`));
    fill(byId('figures'), ...items, !leading && h('li', 'badge waiting', 'standby'));
    const empty = 'The topology is empty. Give the PCE a file, or let routers report theirs.';
    fill(byId('hint'), !nodes ? empty : demo && 'Simulated routers. Click a link to fail it.');
  },
};

const drawing: View = {
  topics: ['node', 'link', 'session'],
  async refresh(changed) {
    if (changed.has('node') || changed.has('link')) await network.refresh(changed.has('node'));
    if (changed.has('node') || changed.has('session')) {
      const { items } = await list<SessionView>('sessions');
      // Of several sessions of one node, one that is up counts.
      const isUp = ({ state }: SessionView): number => Number(state === 'up');
      sessions = new Map(items.sort((a, b) => isUp(a) - isUp(b)).map((session) => [session.node, session]));
    }
    if (changed.has('node')) {
      const options = [...network.nodes.values()].map(({ id, name }) => h('option', { value: id }, name));
      fill(byId('nodes'), ...options);
    }
    map.draw(new Set([...sessions.values()].filter(({ state }) => state === 'up').map(({ node }) => node)));
    card.draw();
  },
};

const finder = byId<HTMLFormElement>('find');
const sought = finder.querySelector('input')!;
sought.oninput = () => sought.setCustomValidity('');
finder.onsubmit = (event) => {
  event.preventDefault();
  const [node] = network.findAll(sought.value);
  sought.setCustomValidity(node ? '' : 'There is no such node.');
  if (!node) return void sought.reportValidity();
  card.show({ node: node.id });
  map.approach(node.id);
};
byId('fit').onclick = () => map.fit();

fill(byId('tabs'), ...tabs.map((tab) => h('button', { role: 'tab', onclick: () => open(tab) }, tab.title)));
show(current);
void keepLive(() => [figures, drawing, current], tell);
