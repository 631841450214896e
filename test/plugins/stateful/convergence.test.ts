import { createMemoryTransport, createPcc, createPce } from 'pcepkit';
import { Bandwidth, bitsPerSecond } from 'pcepkit/paths';
import { stateful } from 'pcepkit/stateful';
import { createFakeClock } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { BASE, labels, via } from './support.js';

const PCES = ['127.0.0.1', '127.0.0.2'];
const PCCS = ['192.0.2.1', '2001:db8::2'];
/** What a race or a refusal may give. Anything else is a defect. */
const EXPECTED = [
  'bad-state',
  'closed',
  'cancelled',
  'peer-error',
  'not-delegated',
  'not-initiated',
  'unknown-lsp',
  'name-in-use',
  'instantiation-failed',
];

function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  return { below, pick: (list) => list[below(list.length)] };
}

async function network({ below, pick }) {
  const clock = createFakeClock();
  const common = { clock, transport: createMemoryTransport(), keepalive: 0 };
  const refusal = new Error('no room');
  const forwarding = {
    install() {
      if (!below(8)) throw refusal;
      const state = pick(['up', 'going-up']);
      return below(2) ? state : new Promise((resolve) => clock.after(below(300), () => resolve(state)));
    },
  };
  const acceptDelegation = () => below(6) > 0;
  const pces = PCES.map(() =>
    createPce({ ...common, plugins: [...BASE, stateful({ retainMs: 1500, acceptDelegation })] }),
  );
  const options = { forwarding, redelegationTimeoutMs: 500, stateTimeoutMs: 2000 };
  const pccs = PCCS.map(() => createPcc({ ...common, plugins: [...BASE, stateful(options)] }));
  const surprises = [];
  const note = (error) =>
    void (error.cause === refusal || EXPECTED.includes(error.code) || surprises.push(error));
  for (const speaker of [...pces, ...pccs]) speaker.on('error', note);
  await Promise.all(pces.map((pce, i) => pce.listen({ host: PCES[i] })));

  // The test redials by itself, because the dialer's jitter is not seeded.
  async function reconnect(pcc, host) {
    await clock.advance(0);
    if (pcc.sessions.some(({ address }) => address === host)) return;
    await pcc.connect({ host, localAddress: PCCS[pccs.indexOf(pcc)], reconnect: false });
  }
  return { clock, pces, pccs, surprises, note, reconnect };
}

function moves({ below, pick }, { clock, pces, pccs, note, reconnect }) {
  const hopsFor = (setupType) => (setupType ? labels(100 + below(900)) : via(`10.0.0.${below(250)}`));
  const anLsp = () => ({
    name: `lsp${below(12)}`,
    hops: hopsFor(below(2)),
    ...pick([
      { source: '10.1.1.1', destination: '10.9.9.9' },
      { source: '2001:db8::1', destination: '2001:db8::9' },
    ]),
  });
  const onPce = (work) => () => {
    const pce = pick(pces);
    const lsps = pce.use(stateful);
    const [lsp, session] = [pick(lsps.all(below(4) ? { delegated: true } : {})), pick(pce.sessions)];
    work(lsps, lsp, session)?.catch(note);
  };
  const onPcc = (work) => () => {
    const lsps = pick(pccs).use(stateful);
    try {
      work(lsps, pick(lsps.all()));
    } catch (error) {
      if (!/name of its own/.test(error.message)) note(error);
    }
  };
  return [
    onPce((lsps, lsp) => lsp && lsps.update(lsp, { hops: hopsFor(lsp.setupType) })),
    onPce((lsps, lsp) => lsp && lsps.update(lsp, pick([{ bandwidth: 8 * below(1000) }, { hops: [] }]))),
    onPce((lsps, lsp) => lsp && lsps[pick(['remove', 'returnDelegation', 'adopt'])](lsp)),
    onPce(
      (lsps, _, session) =>
        session && (below(10) ? lsps.initiate(session, anLsp()) : lsps.removeAll(session)),
    ),
    onPcc((lsps) => lsps.add({ ...anLsp(), delegate: below(4) > 0 })),
    onPcc((lsps, lsp) => lsp && lsps.update(lsp, { operational: pick(['up', 'down', 'going-up']) })),
    onPcc((lsps, lsp) => lsp && lsps[pick(['remove', 'revoke', 'delegate'])](lsp)),
    () => below(3) || pick(pick([...pces, ...pccs]).sessions)?.close(),
    () => reconnect(pick(pccs), pick(PCES)),
    () => clock.advance(pick([0, 0, 50, 400, 1200])),
  ];
}

const FIELDS = ['name', 'plspId', 'source', 'destination', 'setupType', 'initiated', 'operational', 'hops'];
const digest = (lsps, more) =>
  lsps
    .map((lsp) => ({ ...Object.fromEntries(FIELDS.map((field) => [field, lsp[field]])), ...more(lsp) }))
    .sort((a, b) => a.plspId - b.plspId);

const SEEDS = Array.from({ length: 10 }, (_, i) => i + 1);

test.each(SEEDS)('databases equal tables after random work and disconnections (seed %i)', async (seed) => {
  const random = seeded(seed);
  const net = await network(random);
  const { clock, pces, pccs } = net;
  const all = moves(random, net);
  let compared = 0;
  for (let round = 0; round < 4; round++) {
    for (let step = 0; step < 150; step++) {
      // Awaiting every move would keep requests from crossing on the wire.
      const result = random.pick(all)();
      if (result instanceof Promise) await result;
    }
    for (const pcc of pccs) for (const host of PCES) await net.reconnect(pcc, host);
    await clock.advance(60_000);

    for (const [i, pce] of pces.entries()) {
      for (const [j, pcc] of pccs.entries()) {
        const known = digest(pce.use(stateful).all({ peer: PCCS[j] }), ({ delegated, bandwidth }) => ({
          delegated,
          bandwidth,
        }));
        const actual = digest(pcc.use(stateful).all(), ({ delegatedTo, attributes }) => ({
          delegated: delegatedTo === `${PCES[i]}:4189`,
          bandwidth: bitsPerSecond(attributes.find(({ kind }) => kind === Bandwidth.kind)),
        }));
        expect(known).toEqual(actual);
        compared += actual.length;
      }
      expect(pce.use(stateful).size).toBe(pce.use(stateful).all().length);
    }
  }
  expect(compared).toBeGreaterThan(0);
  expect(net.surprises).toEqual([]);

  await Promise.all([...pccs, ...pces].map((speaker) => speaker.close()));
  expect(clock.pending).toBe(0);
});
