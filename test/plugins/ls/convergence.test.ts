import { settle } from 'pcepkit/testing';
import { Topology } from 'pcepkit/topology';
import { expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { seeded } from '../search/networks.js';
import { startPce, viewOf } from './support.js';

const ROUNDS = roundsOf(5);
const ROUTERS = ['r1', 'r2', 'r3', 'r4', 'r5'];
const SETTLING_MS = 60_000;

/** A network, and random things that can happen to it. */
function world({ below, pick, chance }) {
  const truth = new Topology();
  const maybe = (value) => (chance(0.6) ? value : undefined);
  let serial = 0;
  const nodeAttributes = () => ({
    overloaded: chance(0.2) || undefined,
    msd: maybe(1 + below(9)),
    sid: maybe(16001 + below(50)),
    srgb: maybe([{ start: 16000, size: 100 + below(3) }]),
    prefixes: maybe([`198.51.${below(4)}.0/24`, `2001:db8:${below(4)}::/48`]),
    addresses: maybe([`2001:db8::${++serial}`]),
  });
  const linkAttributes = () => ({
    up: chance(0.85),
    igpMetric: 1 + below(9),
    teMetric: maybe(below(9)),
    delay: maybe(below(5000)),
    bandwidth: maybe(pick([0, 1e9, 100e9])),
    srlgs: maybe([below(4)]),
    sid: maybe(24000 + below(99)),
  });
  const interfaces = () =>
    pick([{}, { sourceInterface: ++serial }, { sourceAddresses: [`fd00::${++serial}`] }]);
  const addRouter = (id) =>
    truth.addNode(id, {
      routerId: `10.0.0.${id[1]}`,
      igpId: maybe(`0000.0000.000${id[1]}`),
      as: 1,
      ...nodeAttributes(),
    });
  const addLink = () => truth.addLink(pick(ROUTERS), pick(ROUTERS), { ...linkAttributes(), ...interfaces() });
  const toLink = (change) => () => truth.links().length && change(pick(truth.links()));
  ROUTERS.forEach(addRouter);
  for (let i = 0; i < 8; i++) addLink();
  const changes = [
    addLink,
    addLink,
    toLink((link) => truth.removeLink(link)),
    toLink((link) => truth.changeLink(link, linkAttributes())),
    toLink((link) => truth.changeLink(link, { up: !link.up })),
    toLink((link) => truth.changeLink(link, interfaces())),
    () => truth.changeNode(pick(ROUTERS), nodeAttributes()),
    () =>
      truth.changeNode(pick(ROUTERS), {
        areas: pick([[], ['0.0.0.0'], ['0.0.0.0', '0.0.0.1'], ['49.0001']]),
      }),
    () => truth.changeNode(pick(ROUTERS), { routerId: `10.1.${++serial >> 8}.${serial & 255}` }),
    () => truth.changeNode(pick(ROUTERS), { as: 1 + below(2) }),
    () => {
      const id = pick(ROUTERS);
      truth.removeNode(id);
      addRouter(id);
    },
  ];
  return { truth, change: () => pick(changes)() };
}

it.each([
  ['each router reports itself', ROUTERS.map((node) => ({ node }))],
  ['two report everything', [{ remote: true }, { remote: true }]],
  ['both happen', [...ROUTERS.map((node) => ({ node })), { remote: true, node: 'r1' }]],
])(
  'after random changes and disconnections the PCE sees what the routers do, when %s',
  async (_, roles) => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const { truth, change } = world(random);
      const { pce, publisher, network, clock, errors, database } = await startPce();
      const routers = [];
      for (const role of roles) {
        const address = `192.0.2.${routers.length + 1}`;
        routers.push(await publisher(truth, role, { address }));
      }
      const reconnect = async (router) => {
        await settle();
        if (router.session.state === 'closed') router.session = await router.connect();
      };
      for (let step = 0; step < 60; step++) {
        change();
        if (random.chance(0.15)) random.pick(routers).session.close();
        if (random.chance(0.15)) await reconnect(random.pick(routers));
        if (random.chance(0.5)) await clock.advance(random.pick([0, 100, 20_000]));
        if (step % 10 < 9) continue;
        for (const router of routers) await reconnect(router);
        await clock.advance(SETTLING_MS);
        expect(viewOf(network), `seed ${seed}, step ${step}`).toEqual(viewOf(truth));
      }
      for (const { pcc } of routers) await pcc.close();
      await clock.advance(SETTLING_MS);
      expect([network.nodes(), database.entries(), errors, clock.pending], `seed ${seed}`).toEqual([
        [],
        [],
        [],
        0,
      ]);
      await pce.close();
    }
  },
  600_000,
);
