import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMemoryTransport, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { SrHop } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { createFakeClock, settle } from 'pcepkit/testing';
import { readTopology, Topology, topology } from 'pcepkit/topology';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { sourceAddresses } from '../../cli/sim/addresses.js';
import { Simulation } from '../../cli/sim/simulation.js';
import { Latency, Tally } from '../../cli/sim/tally.js';
import { NETWORK, withNetwork } from './networks.js';
import { decoded, folderWith } from './run.js';

/** Five routers that can all reach each other. */
const CONNECTED = { ...NETWORK, nodes: NETWORK.nodes.filter(({ id }) => id !== 'z') };
const load = (network) => readTopology(Buffer.from(JSON.stringify(network)), { name: 'net.json' });

async function startPce(at, options = {}, network) {
  const pce = createPce({
    plugins: [...builtins, topology({ network: network ?? (await load(CONNECTED)) })],
    ...options,
  });
  onTestFinished(() => pce.close());
  return { pce, at: await pce.listen(at) };
}

/** A run in memory on a fake clock. `prepare` may put something else in the place of the PCE. */
async function simulate(plan, prepare = () => {}) {
  const options = { transport: createMemoryTransport(), clock: createFakeClock() };
  const { pce, at } = await startPce({}, options);
  await prepare({ pce, at, ...options });
  const members = (await load(CONNECTED))
    .nodes()
    .map((node) => ({ node, localAddress: node.routerId, options }));
  const defaults = { pce: at, lsps: 2, churn: 0, reconnect: 0, refuse: 0, seed: 1, duration: 0, timeout: 20 };
  const simulation = new Simulation(members, { ...defaults, ...plan }, new Tally(() => {}));
  onTestFinished(() => simulation.stop());
  let done = false;
  void simulation.run().then(() => (done = true));
  for (await settle(); !done; await settle()) await options.clock.advance(20);
  const lsps = pce
    .use(stateful)
    .all()
    .filter(({ delegated }) => delegated);
  return {
    ...simulation.summary(),
    known: lsps.map(({ name, destination }) => `${name} ${destination}`).sort(),
  };
}

describe('a simulation', () => {
  test('leaves the PCE with the delegated LSPs of every router', async () => {
    const { known, lsps, sessions, requests, errors } = await simulate({ lsps: 3 });
    expect([sessions.up, lsps.up, requests.found, known.length, errors]).toEqual([5, 15, 15, 15, []]);
  });

  test('changes LSPs at its rate, and the same ones for the same seed', async () => {
    const plan = { churn: 10, duration: 2 };
    const [first, again, other] = [
      await simulate(plan),
      await simulate(plan),
      await simulate({ ...plan, seed: 2 }),
    ];
    expect(first.churn.replaced + first.churn.broken).toBe(20);
    expect(first.latencyMs.repair.count).toBeGreaterThan(0);
    expect(first.known).toHaveLength(10);
    expect(again.known).toEqual(first.known);
    expect(other.known).not.toEqual(first.known);
  });

  test('drops sessions at its rate, and waits for them to come back', async () => {
    let downs = 0;
    const { sessions, known } = await simulate({ reconnect: 2, duration: 2 }, ({ pce }) =>
      pce.on('down', () => downs++),
    );
    expect(sessions).toEqual({ up: 5, returning: 0, opened: 9, dropped: 4, lost: 0 });
    expect([downs, known.length]).toEqual([4, 10]);
  });

  test('refuses updates and initiations in the ways that the PCE expects, which is no error of the run', async () => {
    const answers = [];
    const { instructions, errors } = await simulate(
      { refuse: 1, lsps: 1, duration: 0.1 },
      ({ pce, clock }) => {
        const database = pce.use(stateful);
        const hops = [SrHop({ label: 16002 })];
        const note = ({ numbers, message }) => answers.push(numbers?.type ?? message);
        clock.after(40, () => {
          database.update(database.all()[0], { hops }).catch(note);
          database.initiate(pce.sessions[0], { name: 'new', destination: '192.0.2.2', hops }).catch(note);
        });
      },
    );
    expect(answers).toEqual(expect.arrayContaining([24, expect.stringContaining('unacceptable-parameters')]));
    expect([instructions, errors]).toEqual([{ installed: 0, refused: 2 }, []]);
  });

  test('gives up on a server that says nothing', async () => {
    const { sessions, errors } = await simulate(
      { timeout: 1, duration: undefined },
      async ({ pce, at, transport }) => {
        await pce.close();
        await transport.listen(at, () => {});
      },
    );
    expect([sessions.up, errors[0]]).toEqual([0, { message: 'no session after 1 s', count: 5 }]);
  });

  test('counts the sessions that the PCE ends as lost', async () => {
    const { sessions } = await simulate({ duration: 0.2 }, ({ pce, clock }) =>
      clock.after(100, () => pce.close()),
    );
    expect(sessions).toMatchObject({ up: 0, dropped: 0, lost: 5 });
  });
});

test('percentiles are those of the samples', () => {
  const latency = new Latency();
  for (let micros = 1; micros <= 1000; micros++) latency.add(micros / 1000);
  expect(latency.percentiles()).toEqual({ count: 1000, p50: 0.5, p90: 0.9, p99: 0.99, max: 1 });
});

test.each([
  ['on Linux', '127.0.0.1', (address) => address.startsWith('127.'), ['127.1.0.2', '127.1.0.1', '127.1.0.3']],
  [
    'where only 127.0.0.1 exists',
    '127.0.0.1',
    (address) => address === '127.0.0.1',
    [undefined, undefined, undefined],
  ],
  ['for a PCE on ::1', '::1', () => true, [undefined, undefined, undefined]],
  [
    'for a PCE elsewhere',
    '198.51.100.1',
    (address) => address !== '192.0.2.2',
    ['192.0.2.1', undefined, undefined],
  ],
])('source addresses are chosen %s', async (_, pce, canBind, expected) => {
  const network = new Topology();
  network.addNode('a', { routerId: '192.0.2.1' });
  network.addNode('b', { routerId: '192.0.2.2', addresses: ['127.1.0.1'] });
  network.addNode('c');
  expect(await sourceAddresses(network.nodes(), pce, canBind)).toEqual(expected);
});

describe('pcepkit sim', () => {
  const sim = (flags, surroundings) =>
    withNetwork(['sim', '--topology', 'net.json', ...flags], { network: CONNECTED, ...surroundings });

  test('publishes its topology to a PCE that has none, records, and prints one object', async () => {
    const { at } = await startPce({ port: 0 }, { sharedAddresses: true }, new Topology());
    const file = join(folderWith({}), 'sim.pcap');
    const { status, stdout } = await sim([
      '--pce',
      `127.0.0.1:${at.port}`,
      '--ls',
      '--duration',
      '0',
      '--json',
      '--record',
      file,
    ]);
    const summary = JSON.parse(stdout);
    expect([status, summary]).toMatchObject([
      0,
      { routers: 5, sessions: { up: 5 }, latencyMs: { request: { count: 5 } } },
    ]);
    const { kinds } = await decoded(readFileSync(file));
    expect(kinds.filter((kind) => kind === 'Close')).toHaveLength(5);
    expect(kinds).toContain('LSRpt');
  });

  test('says that routers share ::1, and ends with a table when it is interrupted', async () => {
    const { pce, at } = await startPce({ host: '::1', port: 0 }, { sharedAddresses: true });
    const stopRequested = () =>
      vi.waitFor(() => expect(pce.use(stateful).size).toBe(5), { timeout: 30_000, interval: 5 });
    expect(await sim(['--pce', `[::1]:${at.port}`], { stopRequested })).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^sessions +5 of 5 up[^]*p99[^]*^request +5 /m),
      stderr: expect.stringContaining('--shared-addresses'),
    });
  });

  test('lets a PCE fill the label tables', async () => {
    const { pce, at } = await startPce({ port: 0 }, { sharedAddresses: true });
    const installed = () =>
      pce
        .use(pceccSr)
        .sids()
        .filter(({ usable, missingAt }) => usable && !missingAt.length);
    const stopRequested = () =>
      vi.waitUntil(() => pce.sessions.length === 5 && installed().length === 5 + 2 * 6, {
        timeout: 20_000,
        interval: 5,
      });
    const { stdout } = await sim(['--pce', `127.0.0.1:${at.port}`, '--pcecc', '--lsps', '0', '--json'], {
      stopRequested,
    });
    // Each router has the five node SIDs, and each end of the six links has its adjacency SID.
    expect(JSON.parse(stdout)).toMatchObject({ labels: 5 * 5 + 2 * 6, errors: [] });
  });

  test('is status 1 when sessions do not come up', async () => {
    const { pce, at } = await startPce({ port: 0 });
    pce.screen(() => false);
    expect(await sim(['--pce', `127.0.0.1:${at.port}`, '--timeout', '50ms'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('5 of 5 sessions are not up'),
    });
  });

  test.each([
    [[], "required option '--pce"],
    [['--pce', '4189'], 'expected HOST:PORT'],
    [['--refuse', '2'], 'a share from 0 to 1'],
    [['--duration', '3 weeks'], 'a time, such as'],
    [['--churn', '-1'], 'a number each second'],
  ])('refuses %j', async (flags, words) => {
    expect(await sim(flags)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
  });
});
