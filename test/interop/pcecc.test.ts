// germany50 over TCP, with no SID configured anywhere. The routers watch every label that they are given.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { openStore, store } from 'pcepkit/store';
import { seededRandom } from 'pcepkit/testing';
import { loadTopology, topology } from 'pcepkit/topology';
import { expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../cli/run.js';
import { etcdInstalled, startEtcd } from './etcd-server.js';
import { until } from './store-process.js';
import { describeWith, sharedFile, sharedPath } from './support.js';

const GERMANY = 'corpus/topologies/germany50.txt';
const KILLS = Number(process.env.PCEPKIT_ROUNDS ?? 20);
const ALL_ENTRIES = 50 * 50 + 2 * 88;

const PROGRAM = `
  import { createPce } from 'pcepkit';
  import { builtins } from 'pcepkit/builtins';
  import { pcecc } from 'pcepkit/pcecc';
  import { pceccSr } from 'pcepkit/pcecc-sr';
  import { openStore, store } from 'pcepkit/store';
  import { loadTopology, topology } from 'pcepkit/topology';
  const [file, location, port] = process.argv.slice(1);
  const network = await loadTopology(file, { assume: false });
  const backing = await openStore(location, { leaseSeconds: 2 });
  const plugins = [...builtins, topology({ network }), store({ backing }), pcecc, pceccSr];
  const pce = createPce({ plugins, sharedAddresses: true });
  pce.on('error', () => {});
  await pce.listen({ port: Number(port) });
  console.log(backing.leading ? 'leading' : 'standing by');`;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

async function pceProcess(location, port) {
  const args = ['--input-type=module', '-e', PROGRAM, sharedPath(GERMANY), location, port];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  const kill = () => (child.kill('SIGKILL'), ended);
  onTestFinished(kill);
  const [role] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  return { role, kill };
}

/** The routers have router IDs, and nothing else that the PCE lacks. */
async function routers() {
  const network = await loadTopology(sharedPath(GERMANY));
  for (const node of network.nodes()) network.changeNode(node, { sid: undefined });
  for (const link of network.links()) network.changeLink(link, { sid: undefined });
  const plane = new DataPlane(network);
  const waiting = network.nodes();
  /** Every SID that any router has ever had: its label by meaning, and its meaning by label. */
  const [labels, meanings, faults] = [new Map(), new Map(), []];
  const world = { plane, labels, faults, installs: 0, onInstall() {} };

  function witness({ id, routerId }, { match, outputs: [{ toward, via }] }) {
    const [meaning, label] = via
      ? [`${id} ${via[0].address}`, `${id} ${match}`]
      : [toward ?? routerId, `${match}`];
    if ((labels.get(meaning) ?? label) !== label) faults.push(`${meaning} changed to ${label}`);
    if ((meanings.get(label) ?? meaning) !== meaning) faults.push(`${label} doubled for ${meaning}`);
    labels.set(meaning, label);
    meanings.set(label, meaning);
  }

  world.start = (count, ports) => {
    for (const node of waiting.splice(0, count)) {
      const table = plane.table(node.id);
      const forwarding = {
        install(entry) {
          witness(node, entry);
          table.install(entry);
          world.onInstall(++world.installs);
        },
        remove: (label) => void faults.push(`${node.id} lost ${label}`),
      };
      const router = new SimulatedRouter(node, {
        plugins: plane.plugins(node.id, { forwarding, stateTimeoutMs: 300_000 }),
      });
      router.pcc.on('error', ({ numbers, message }) => void (numbers && faults.push(message)));
      onTestFinished(() => router.close());
      for (const port of ports)
        router.connect({ port, retries: Infinity, backoffMs: 50, maxBackoffMs: 200 }).catch(() => {});
    }
  };
  world.isComplete = () => world.installs >= ALL_ENTRIES;
  return world;
}

/** What a store has, in the form in which the routers' labels are noted. */
async function storedLabels(location) {
  const backing = await openStore(location);
  const records = backing.entries('sids/').map(([, record]) => record);
  await backing.close();
  return new Map(
    records.map(({ router, fec, sid }) =>
      fec.remote ? [`${router} ${fec.remote}`, `${router} ${sid}`] : [fec, `${16000 + sid}`],
    ),
  );
}

async function expectWhole({ plane, labels, faults, installs }, location) {
  expect([faults, installs, labels.size]).toEqual([[], ALL_ENTRIES, 50 + 2 * 88]);
  expect(await storedLabels(location)).toEqual(labels);
  for (const { id, routerId } of plane.network.nodes()) {
    const ends = plane
      .trace('Aachen', [Number(labels.get(routerId))])
      .map(({ nodes, dropped }) => dropped ?? nodes.at(-1));
    expect(new Set(ends)).toEqual(new Set([id]));
  }
}

describeWith('PCECC-SR on germany50', [sharedFile(GERMANY)], () => {
  test('a packet follows every computed SR path, over all its branches', async () => {
    const network = await loadTopology(sharedPath(GERMANY), { assume: false });
    const random = seededRandom(1);
    for (const link of network.links()) network.changeLink(link, { teMetric: 1 + Math.floor(random() * 30) });
    // Only a link that the IGP goes around needs its adjacency SID.
    const shunSome = (one) =>
      one.links().forEach((link, i) => i % 7 || one.changeLink(link, { igpMetric: 1e6 }));
    shunSome(network);
    const pce = createPce({
      plugins: [...builtins, topology({ network }), store, pcecc, pceccSr],
      sharedAddresses: true,
    });
    onTestFinished(() => pce.close());
    const { start, plane, faults, isComplete } = await routers();
    shunSome(plane.network);
    start(50, [(await pce.listen({ port: 0 })).port]);
    await until(() => isComplete() && [...network.nodes(), ...network.links()].every(({ sid }) => sid));
    await until(() =>
      pce
        .use(pceccSr)
        .sids()
        .every(({ missingAt }) => !missingAt.length),
    );

    const names = (links) => new Set(links.map(({ source, target }) => `${source.id} ${target.id}`));
    const kinds = new Set();
    for (const { id: source } of network.nodes()) {
      for (const { id: destination } of network.nodes().filter(({ id }) => id !== source)) {
        for (const metric of ['igp', 'te']) {
          const { hops, branches } = pce.use(compute).route({ source, destination, metric });
          const journeys = plane.trace(
            source,
            hops.map(({ label }) => label),
          );
          expect(new Set(journeys.map(({ nodes, dropped }) => dropped ?? nodes.at(-1)))).toEqual(
            new Set([destination]),
          );
          expect(names(journeys.flatMap(({ links }) => links))).toEqual(names(branches));
          for (const { label } of hops) kinds.add(label < 24000 ? 'node' : 'adjacency');
        }
      }
    }
    expect([faults, kinds]).toEqual([[], new Set(['node', 'adjacency'])]);
  });

  test(`${KILLS} SIGKILLs at seeded moments change, lose and double no SID on lmdb`, async () => {
    const [folder, port, random, world] = [
      folderWith({}),
      await freePort(),
      seededRandom(1),
      await routers(),
    ];
    for (let round = 0; round < KILLS; round++) {
      const { role, kill } = await pceProcess(folder, port);
      expect(role).toBe('leading');
      // Each round brings new routers, so that there is always something to allocate.
      world.start(Math.floor((48 * (round + 1)) / KILLS) - Math.floor((48 * round) / KILLS), [port]);
      const fatal = world.installs + 1 + Math.floor(random() * 4 * (round + 1));
      const inDownload = new Promise(
        (resolve) => (world.onInstall = (count) => count >= fatal && resolve(kill())),
      );
      await Promise.race([inDownload, sleep(round % 2 ? random() * 150 : 2000).then(kill)]);
      world.onInstall = () => {};
      const stored = await storedLabels(folder);
      expect([...world.labels].filter(([meaning, label]) => stored.get(meaning) !== label)).toEqual([]);
      expect(new Set(stored.values()).size).toBe(stored.size);
    }
    expect(world.installs).toBeGreaterThan(KILLS);
    const { kill } = await pceProcess(folder, port);
    world.start(50, [port]);
    await until(world.isComplete);
    await kill();
    await expectWhole(world, folder);
  });
});

describeWith('two PCEs on etcd', [sharedFile(GERMANY), etcdInstalled], () => {
  test('the standby takes over from a leader that is killed in a download, and changes no SID', async () => {
    const etcd = await startEtcd();
    onTestFinished(etcd.stop);
    const [world, first] = [await routers(), await freePort()];
    const leader = await pceProcess(etcd.url, first);
    const second = await freePort();
    const standby = await pceProcess(etcd.url, second);
    expect([leader.role, standby.role]).toEqual(['leading', 'standing by']);

    world.start(30, [first, second]);
    await new Promise((resolve) => (world.onInstall = (count) => count === 500 && resolve(leader.kill())));
    world.start(20, [first, second]);
    await until(world.isComplete);
    await standby.kill();
    await expectWhole(world, etcd.url);
  });
});
