// FRRouting's pathd as the PCC. Every label that is checked here is one that FRR reported back.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { placement } from 'pcepkit/placement';
import { policies } from 'pcepkit/policies';
import { stateful } from 'pcepkit/stateful';
import { loadTopology, topology, topologyToJson } from 'pcepkit/topology';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { meets, valueOf } from '../plugins/search/exhaustive.js';
import { routersOf } from '../plugins/search/forwarding.js';
import { networkOf } from '../plugins/search/networks.js';
import { describeWith, sharedFile, sharedPath, tool } from './support.js';

const SCRIPT = 'interop/frr-pcc';
const SPRINT = 'corpus/topologies/rf1239_real_hard.graph';
const FRR_ADDRESS = '127.0.0.2';
const prerequisites = [
  sharedFile(SCRIPT),
  sharedFile(SPRINT),
  tool(join(process.env.FRR_PCC_BIN ?? '/usr/lib/frr', 'pathd')),
  { met: process.getuid?.() === 0, lack: 'starting FRR needs root' },
];

const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 25 });
const labelsOf = (lsp) => lsp?.hops.map(({ label }) => label);

async function freePort() {
  const server = createServer().listen(0, FRR_ADDRESS);
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Register `stop` before calling `start`: it also clears up after a start that failed. */
function frr() {
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-frr-'));
  const run = async (action, args = [], env = {}) => {
    const options = { env: { ...process.env, ...env } };
    return (await promisify(execFile)(sharedPath(SCRIPT), [action, folder, ...args], options)).stdout;
  };
  return {
    folder,
    async start(port, configuration) {
      const file = join(folder, 'policies.conf');
      writeFileSync(file, `segment-routing\n traffic-eng\n${configuration}\n`);
      await run('start', ['127.0.0.1', `${port}`, FRR_ADDRESS], {
        FRR_PCC_CONFIG: file,
        FRR_PCC_POLICIES: 'no',
        FRR_PCC_PORT: `${await freePort()}`,
      });
    },
    policies: () => run('vtysh', ['show sr-te policy detail']),
    stop: () => run('stop').finally(() => rmSync(folder, { recursive: true })),
  };
}

async function startPce(network, port = 0) {
  const pce = createPce({ plugins: [...builtins, topology({ network })] });
  const [errors, messages] = [[], []];
  pce.on('error', ({ message }) => void errors.push(message));
  pce.on('message', (message, direction) => void messages.push({ ...message, direction }));
  const database = pce.use(stateful);
  const named = (name) => database.all({ name })[0];
  const sent = (kind) => messages.filter((one) => one.kind === kind && one.direction === 'out');
  return { pce, database, named, sent, errors, port: (await pce.listen({ port })).port };
}

/** The least sum of a column of the REPETITA file, from its text alone. `cut` is two nodes that are not joined. */
function leastSum(column, from, to, cut = []) {
  const rows = readFileSync(sharedPath(SPRINT), 'utf8').matchAll(/^Link_\d+ (\d+) (\d+) (\d+) \d+ (\d+)/gm);
  const edges = [...rows]
    .map(([, a, b, weight, ms]) => ({ a: +a, b: +b, igp: +weight, delay: 1000 * ms }))
    .filter(({ a, b }) => !(cut.includes(a) && cut.includes(b)));
  const sums = new Map([[from, 0]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const edge of edges) {
      const sum = sums.get(edge.a) + edge[column];
      if (sum < (sums.get(edge.b) ?? Infinity)) changed = !!sums.set(edge.b, sum);
    }
  }
  return sums.get(to);
}

describeWith('FRR', prerequisites, () => {
  describe('on the Sprint backbone', () => {
    // Positions in the file. Node n is given the router ID 10.0.0.(n + 1) and the SID 16001 + n.
    const [HEAD, NEAR, FAR, OTHER] = [0, 40, 200, 120];
    let network, router, ours;

    /** Packets with the LSP's labels reach `to` over every ECMP branch, and no path in the file is better. */
    function expectBest(lsp, metric, to, cut) {
      const nodes = network.nodes();
      const walks = routersOf(network).send(nodes[HEAD], labelsOf(lsp));
      expect(new Set(walks.map((walk) => walk.at(-1).target))).toEqual(new Set([nodes[to]]));
      expect(new Set(walks.map((walk) => valueOf(walk, metric)))).toEqual(
        new Set([leastSum(metric, HEAD, to, cut)]),
      );
      return walks;
    }

    beforeAll(async () => {
      network = await loadTopology(sharedPath(SPRINT));
      network.changeNode(network.nodes()[HEAD], { addresses: [FRR_ADDRESS] });
      ours = await startPce(network);
      router = frr();
      await router.start(
        ours.port,
        `  segment-list FIXED
   index 10 mpls label 16002
   index 20 mpls label 16003
  exit
  policy color 10 endpoint 10.0.0.3
   name fixed
   candidate-path preference 100 name cp explicit segment-list FIXED
  exit
  policy color 20 endpoint 10.0.0.${NEAR + 1}
   name plain
   candidate-path preference 100 name cp dynamic
   exit
  exit
  policy color 30 endpoint 10.0.0.${FAR + 1}
   name quick
   candidate-path preference 100 name cp dynamic
    bandwidth 1000000 required
    metric pd 0 required`,
      );
    });
    afterAll(() => Promise.all([router?.stop(), ours?.pce.close()]));

    test('synchronises, although our Open lists objective functions and association types', async () => {
      await eventually(() => expect(ours.pce.sessions.filter(ours.database.isSynchronised)).toHaveLength(1));
      expect(ours.sent('Open')[0].objects[0].tlvs.map(({ kind }) => kind)).toEqual(
        expect.arrayContaining(['objective-list', 'stateful-capability', 'association-types']),
      );
      expect(labelsOf(ours.named('fixed-cp'))).toEqual([16002, 16003]);
      expect(ours.named('fixed-cp').delegated).toBe(false);
    });

    test('asks for SR paths, gets the best, and delegates them', async () => {
      await eventually(() => expect(ours.database.all({ delegated: true })).toHaveLength(2));
      expect(ours.sent('PCRep')).toHaveLength(2);
      expect(labelsOf(ours.named('plain-cp'))).toEqual([16001 + NEAR]);
      expectBest(ours.named('plain-cp'), 'igp', NEAR);

      expect(labelsOf(ours.named('quick-cp')).length).toBeGreaterThan(1);
      const used = new Set(expectBest(ours.named('quick-cp'), 'delay', FAR).flat());
      expect(network.links().map((link) => network.booked(link))).toEqual(
        network.links().map((link) => (used.has(link) ? 8e6 : 0)),
      );
      expect(await router.policies()).not.toContain('(undefined)');
    });

    test('takes an update', async () => {
      const lsp = ours.named('plain-cp');
      const { session, destination } = lsp;
      const { hops } = ours.pce.use(compute).route({ session, destination, metric: 'delay' });
      await ours.database.update(lsp, { hops });
      expect(labelsOf(lsp)).not.toEqual([16001 + NEAR]);
      expectBest(lsp, 'delay', NEAR);
    });

    test('creates and deletes a path that the PCE initiates', async () => {
      const [session, destination] = [ours.pce.sessions[0], `10.0.0.${OTHER + 1}`];
      const { hops } = ours.pce.use(compute).route({ session, destination, metric: 'delay' });
      const lsp = await ours.database.initiate(session, { name: 'made', destination, hops });
      expectBest(lsp, 'delay', OTHER);
      expect(await router.policies()).toContain('Protocol-Origin: PCEP');

      await ours.database.remove(lsp);
      expect(ours.named('made')).toBeUndefined();
      await eventually(async () => expect(await router.policies()).not.toContain('Protocol-Origin: PCEP'));
    });

    test('shows a policy that we create with colour 100 and a binding SID', async () => {
      const [session, endpoint] = [ours.pce.sessions[0], `10.0.0.${OTHER + 1}`];
      const service = ours.pce.use(policies);
      const lsp = await service.create(session, {
        name: 'gold',
        colour: 100,
        endpoint,
        bindingSid: 1100,
        metric: 'delay',
      });
      expect(await router.policies()).toMatch(new RegExp(`Endpoint: ${endpoint} +Color: 100 .*BSID: 1100 `));
      expect(service.of(lsp)).toMatchObject({ colour: 100, assumed: true, bindingSid: 1100 });
      expectBest(lsp, 'delay', OTHER);

      await ours.database.remove(lsp);
      await eventually(async () => expect(await router.policies()).not.toContain('Protocol-Origin: PCEP'));
    });

    test('has its delegated LSP moved off a link that fails, with one update', async () => {
      const lsp = ours.named('quick-cp');
      const [before, updates, results] = [labelsOf(lsp), ours.sent('PCUpd').length, []];
      ours.pce.use(placement).watch((move) => results.push([move.lsp.name, move.result]));
      const link = expectBest(lsp, 'delay', FAR)[0][1];
      for (const one of [link, network.reverseOf(link)]) network.changeLink(one, { up: false });

      await eventually(() => expect(results).toEqual([['quick-cp', 'moved']]));
      expect(labelsOf(lsp)).not.toEqual(before);
      expectBest(lsp, 'delay', FAR, [link.source.index, link.target.index]);
      await eventually(() => expect(lsp.operational).toBe('going-up'));
      expect(ours.sent('PCUpd')).toHaveLength(updates + 1);
    });

    test('resynchronises after the PCE restarts, and nothing is booked twice', async () => {
      const state = () => ({
        lsps: ours.database
          .all()
          .map((lsp) => [lsp.name, lsp.delegated, labelsOf(lsp)])
          .sort(),
        booked: network.links().map((link) => network.booked(link)),
      });
      const before = state();
      expect(before.lsps).toHaveLength(3);
      expect(ours.errors).toEqual([]);
      await ours.pce.close();

      ours = await startPce(network, ours.port);
      await eventually(() => expect(ours.pce.sessions.filter(ours.database.isSynchronised)).toHaveLength(1));
      await eventually(() => expect(state()).toEqual(before));
      expect(ours.errors).toEqual([]);
    });
  });

  describe('with a constrained request', () => {
    const POLICY = `  pcep
   pcc
    msd 8
   exit
  exit
  policy color 40 endpoint 192.0.2.6
   name constrained
   candidate-path preference 100 name cp dynamic
    bandwidth 100000 required
    affinity exclude-any 0x00000001
    metric te 10
    metric bound msd 4 required
    objective-function mcp required`;

    /** Five ways from h to t. The hub draws the IGP away from the long one, which so needs a SID for each link. */
    function fiveWays() {
      const te = (teMetric, ...links) => Object.fromEntries(links.map((link) => [link, { teMetric }]));
      return networkOf(
        `h-t:1  h-thin:10 thin-t:10  h-red:10 red-t:10  h-good:10 good-t:10
         h-a:50 a-b:50 b-c:50 c-d:50 d-t:50  hub-h hub-a hub-b hub-c hub-d hub-t`,
        {
          '*': { teMetric: 100, bandwidth: 800_000 },
          h: { addresses: [FRR_ADDRESS] },
          t: { routerId: '192.0.2.6' },
          ...te(1, 'h-thin', 'h-red', 'h-a', 'a-b', 'b-c', 'c-d', 'd-t'),
          ...te(10, 'h-good', 'good-t'),
          'thin-t': { teMetric: 1, bandwidth: 799_000 },
          'red-t': { teMetric: 2, adminGroup: 1 },
        },
      );
    }

    const network = fiveWays();
    const [from, to] = [network.node('h'), network.node('t')];
    const routesOf = (walks) => walks.map((walk) => walk.map(({ target }) => target.id).join(' '));
    const expectGood = (labels) => {
      expect(labels).toHaveLength(2);
      expect(routesOf(routersOf(network).send(from, labels))).toEqual(['good t']);
    };

    test('would go another way if any one constraint were ignored', () => {
      const lists = routersOf(network).lists(from, to, 5);
      function best(without) {
        const { msd, ...spec } = {
          from,
          bandwidth: 800_000,
          excludeAny: 1,
          metric: 'te',
          msd: 4,
          ...without,
        };
        const cost = ({ walks }) => Math.max(...walks.map((walk) => valueOf(walk, spec.metric)));
        const fit = lists.filter(
          ({ labels, walks }) => labels.length <= msd && walks.every((walk) => meets(network, spec, walk)),
        );
        return routesOf(fit.sort((a, b) => cost(a) - cost(b))[0].walks);
      }
      expect([{}, { bandwidth: 0 }, { excludeAny: 0 }, { metric: 'igp' }, { msd: 8 }].flatMap(best)).toEqual([
        'good t',
        'thin t',
        'red t',
        't',
        'a b c d t',
      ]);
    });

    test('gets the path that meets them all', async () => {
      const { pce, port, named, sent, errors } = await startPce(fiveWays());
      const router = frr();
      onTestFinished(() => Promise.all([router.stop(), pce.close()]));
      await router.start(port, POLICY);
      await eventually(() => expect(named('constrained-cp')?.delegated).toBe(true));
      expectGood(labelsOf(named('constrained-cp')));
      expect(pce.sessions[0].peerOpen.tlvs.flatMap(({ tlvs = [] }) => tlvs)).toMatchObject([{ msd: 8 }]);
      expect([errors, sent('PCRep').length, sent('PCUpd')]).toEqual([[], 1, []]);
    });

    test('gets it from `pcepkit pce` too', async () => {
      const router = frr();
      onTestFinished(router.stop);
      const file = join(router.folder, 'network.json');
      writeFileSync(file, topologyToJson(network));
      const command = ['dist/cli.js', 'pce', '--topology', file, '--listen', '127.0.0.1:0'];
      const child = spawn(process.execPath, command, { stdio: ['ignore', 'ignore', 'pipe'] });
      onTestFinished(() => void child.kill('SIGKILL'));
      let log = '';
      child.stderr.on('data', (chunk) => (log += chunk));
      const logged = (pattern) => eventually(() => (expect(log).toMatch(pattern), pattern.exec(log)[1]));

      await router.start(await logged(/listening on 127\.0\.0\.1:(\d+)\n/), POLICY);
      expectGood(JSON.parse(await logged(/LSP "constrained-cp" .*delegated, (\[.+\])/)));
      child.kill('SIGTERM');
      expect(await once(child, 'exit')).toEqual([0, null]);
    });
  });
});
