import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { builtins } from 'pcepkit/builtins';
import { addressHop, paths } from 'pcepkit/paths';
import { stateful } from 'pcepkit/stateful';
import { connectPair, type Pair, settle, testPlugin } from 'pcepkit/testing';
import { loadTopology, topology } from 'pcepkit/topology';
import { vendor, VendorObject } from 'pcepkit/vendor';
import { acme, Customer, Reach } from './index.js';

const ends = { source: '192.0.2.1', destination: '192.0.2.9' };

async function start(context: TestContext): Promise<Pair> {
  const network = await loadTopology('network.yaml');
  const pair = await connectPair({
    plugins: [...builtins, vendor, acme],
    pce: { plugins: [topology({ network })] },
  });
  context.after(pair.close);
  return pair;
}

await test('the declarations are sound', async () => {
  await testPlugin(acme);
});

await test('a path keeps within the reach', async (context) => {
  const { pcc } = await start(context);
  const ask = (micros: number) =>
    pcc
      .use(paths)
      .request({ ...ends, objects: [VendorObject({ mandatory: true, body: Reach({ micros }) })] });

  assert.deepEqual((await ask(6000)).paths[0]?.hops, [addressHop('192.0.2.9')]);
  assert.deepEqual((await ask(5000)).paths[0]?.hops, [addressHop('192.0.2.5'), addressHop('192.0.2.9')]);
  assert.deepEqual((await ask(1000)).noPath?.unsatisfied, [VendorObject({ body: Reach({ micros: 1000 }) })]);
  await assert.rejects(ask(0), { code: 'acme-no-reach' });
});

await test("a customer's LSPs are counted while their router is there", async (context) => {
  const { pce, pcc } = await start(context);
  pcc.use(stateful).add({ name: 'blue', ...ends, tlvs: [Customer({ name: 'bakery' })] });
  await settle();
  assert.equal(pce.use(acme).lspsOf('bakery'), 1);

  await pcc.close();
  await settle();
  assert.equal(pce.use(acme).lspsOf('bakery'), 0);
});
