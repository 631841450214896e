// Seeded runs of failures, reports and restarts, judged by what the routers hold and by exhaustive search.
import { find } from 'pcepkit';
import { disjointGroup } from 'pcepkit/disjoint';
import { Bandwidth, Ero } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { Lsp, stateful } from 'pcepkit/stateful';
import { seededRandom } from 'pcepkit/testing';
import { afterEach, expect, test, vi } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { lab, labelsOf } from '../compute/support.js';
import { allPaths, meets } from '../search/exhaustive.js';
import { routersOf } from '../search/forwarding.js';
import { networkOf, seeded } from '../search/networks.js';

const ROUNDS = roundsOf(12);
const HEADS = ['a', 'b', 'c'];
const CABLES = ['a-b', 'b-c', 'c-d', 'd-e', 'e-f', 'f-a', 'a-d', 'b-e', 'c-f'];

afterEach(() => vi.restoreAllMocks());

/** Runs random events, among them the LSPs that `wish` makes up, and waits until all is quiet. */
async function churn(seed, wish) {
  // The pause before a router dials again is random too.
  vi.spyOn(Math, 'random').mockImplementation(seededRandom(seed));
  const random = seeded(seed);
  const { pick, below, chance } = random;
  const network = networkOf(CABLES.map((ends) => `${ends}:${1 + below(3)}`).join(' '), {
    '*': { bandwidth: 100, delay: 10 },
  });
  const ours = await lab(network);
  const { clock, change, routers } = ours;
  const [specs, cleared] = [new Map(), new Set()];
  let calm = false;
  function install(_, { hops }) {
    if (!calm && chance(0.1)) throw new Error('not now');
    const state = hops.length ? 'up' : 'down';
    return chance(0.3) ? new Promise((resolve) => clock.after(below(500), () => resolve(state))) : state;
  }
  for (const id of HEADS) {
    const { pcc, lsps } = await ours.router(id, [stateful({ forwarding: { install } })]);
    pcc.on('message', (message) => {
      if (message.kind !== 'PCUpd') return;
      const lsp = lsps.all().find(({ plspId }) => plspId === find(message, Lsp).plspId);
      cleared[find(message, Ero).subobjects.length ? 'delete' : 'add'](lsp);
    });
  }
  const onAnLsp = (act) => () => specs.size && act(...pick([...specs]));
  async function add() {
    const from = pick(HEADS);
    const to = pick(network.nodes().filter(({ id }) => id !== from));
    const spec = wish(random);
    const lsp = await ours.report(`lsp ${clock.now()}`, `${from} > ${to.id}`, spec);
    specs.set(lsp, { ...spec, from: network.node(from), to, lsps: routers.get(from).lsps });
  }
  const events = [
    add,
    add,
    add,
    () => change(pick(CABLES), { up: false }),
    () => change(pick(CABLES), { up: true }),
    () => change(pick(CABLES), { up: true, igpMetric: 1 + below(5) }),
    () =>
      change(
        pick(CABLES),
        pick([{ adminGroup: below(2) }, { delay: 5 + below(20) }, { bandwidth: pick([50, 100]) }]),
      ),
    onAnLsp((lsp, { lsps }) => specs.delete(lsp) && lsps.remove(lsp)),
    onAnLsp(
      (lsp, spec) =>
        spec.bandwidth && spec.lsps.update(lsp, { bandwidth: (spec.bandwidth = 8 * (1 + below(6))) }),
    ),
    onAnLsp((lsp, { lsps }) => lsps.update(lsp, {})),
    // It dials again by itself.
    () => routers.get(pick(HEADS)).pcc.sessions[0]?.close(),
  ];
  for (let n = 0; n < 40; n++) {
    await pick(events)();
    await clock.advance(pick([1, 1, 60, 300, 12_000]));
  }
  calm = true;
  await clock.advance(1_300_000);
  ours.takeSent();
  await clock.advance(1_300_000);
  expect(ours.takeSent('PCUpd'), `seed ${seed} is quiet`).toEqual([]);
  expect(
    ours.errors
      .map(({ message }) => message)
      .filter((text) => !/did not apply|cannot join|was removed/.test(text)),
  ).toEqual([]);
  return { ...ours, network, specs, cleared };
}

/** Every way that the router's own copy of an LSP sends packets; for a broken SR path, none. */
function walksOf(network, lsp, { from }) {
  if (!lsp.hops.length) return [];
  if (lsp.setupType === SR_MPLS) return routersOf(network).send(from, labelsOf(lsp.hops)) ?? [];
  let at = from;
  return [
    lsp.hops.map(({ address }) => {
      const link = at.outgoing.find(({ target }) => target.routerId === address);
      at = link.target;
      return link;
    }),
  ];
}

test('bookings equal a recount, each LSP that can have a path has one, and closing leaves no timer', async () => {
  let placed = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { network, specs, close, clock, booked } = await churn(seed, ({ pick, below, chance }) => ({
      setupType: pick([RSVP_TE, SR_MPLS]),
      bandwidth: 8 * (1 + below(6)),
      setupPriority: below(8),
      excludeAny: +chance(0.3),
      metric: pick(['igp', 'delay']),
      bounds: chance(0.3) ? { delay: 35 } : {},
    }));
    const lsps = [...specs].map(([lsp, spec]) => ({ lsp, spec, walks: walksOf(network, lsp, spec) }));
    const load = (link, counts) =>
      lsps.reduce(
        (sum, one) =>
          sum +
          (counts(one) && one.walks.flat().includes(link)
            ? 8 * find(one.lsp.attributes, Bandwidth).bytesPerSecond
            : 0),
        0,
      );
    // An SR path that drops its packets stays booked as far as they get, which the forwarding model does not tell.
    const slack = lsps.reduce((sum, { lsp, walks }) => sum + (lsp.hops.length && !walks.length ? 48 : 0), 0);
    for (const link of network.links()) {
      expect(network.booked(link) - load(link, () => true), `seed ${seed}`).toBeGreaterThanOrEqual(0);
      expect(network.booked(link) - load(link, () => true), `seed ${seed}`).toBeLessThanOrEqual(slack);
    }
    for (const { lsp, spec, walks } of lsps) {
      const others = {
        booked: (link, priority) =>
          load(link, (one) => one.lsp !== lsp && one.spec.setupPriority <= priority),
      };
      const bandwidth = 8 * find(lsp.attributes, Bandwidth).bytesPerSecond;
      const sound = walks.length > 0 && walks.every((walk) => meets(others, { ...spec, bandwidth }, walk));
      const possible = allPaths(spec.from, spec.to).some((path) =>
        meets(others, { ...spec, bandwidth: bandwidth + slack }, path),
      );
      expect(sound || !possible, `seed ${seed}, ${lsp.name}`).toBe(true);
      placed += +sound;
    }
    await close();
    expect([clock.pending, booked()], `seed ${seed}`).toEqual([0, {}]);
  }
  expect(placed).toBeGreaterThan(3 * ROUNDS);
});

test('in a strict group no two working paths share a link, and no LSP waits while a disjoint path is free', async () => {
  let pairs = 0;
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { network, specs, cleared, close, clock } = await churn(seed, ({ below }) => ({
      objects: [disjointGroup({ id: 1 + below(2), source: '192.0.2.1', link: true, strict: true })],
    }));
    const lsps = [...specs].map(([lsp, spec]) => {
      const [walk] = cleared.has(lsp) ? [] : walksOf(network, lsp, spec);
      return { lsp, spec, id: spec.objects[0].id, walk: walk?.every(({ up }) => up) ? walk : undefined };
    });
    for (const { lsp, spec, id, walk } of lsps) {
      const others = lsps.filter((one) => one.id === id && one.lsp !== lsp && one.walk);
      const links = others.flatMap((one) => one.walk.flatMap((link) => [link, network.reverseOf(link)]));
      const isFree = (path) => meets(network, { exclude: [{ links }] }, path);
      if (walk) expect(isFree(walk), `seed ${seed}, ${lsp.name} is apart`).toBe(true);
      else expect(allPaths(spec.from, spec.to).some(isFree), `seed ${seed}, ${lsp.name} waits`).toBe(false);
      pairs += +(!!walk && others.length > 0);
    }
    await close();
    expect(clock.pending).toBe(0);
  }
  expect(pairs).toBeGreaterThan(ROUNDS);
});
