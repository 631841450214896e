import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createCodec } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { paths, PCReq } from 'pcepkit/paths';
import { connectPair, hex, testPlugin } from 'pcepkit/testing';
import { readTopology, topology } from 'pcepkit/topology';
import { LinkFloor, linkFloor } from './link-floor.js';

const plugins = [...builtins, linkFloor];

await test('the declarations are sound', async () => {
  await testPlugin(linkFloor);
});

await test('the object is laid out as in the figure', () => {
  const bytes = hex(`
    20 03 0010  # PCReq
    fe 12 000c  # class 254, type 1, P flag
    0000 0001   # D
    4e9502f9    # 1.25e9 bytes per second
  `);
  const floor = LinkFloor({ mandatory: true, desired: true, bytesPerSecond: 1.25e9 });
  assert.deepEqual(createCodec(plugins).decode(bytes), PCReq({ objects: [floor] }));
});

await test('a path avoids links below the floor', async (context) => {
  const network = await readTopology(`
    nodes: [{ id: a, routerId: 192.0.2.1 }, { id: b, routerId: 192.0.2.2 }, { id: c, routerId: 192.0.2.3 }]
    links:
      - { source: a, target: c, bandwidth: 1G }
      - { source: a, target: b, bandwidth: 10G }
      - { source: b, target: c, bandwidth: 10G }
  `);
  const { pcc, close } = await connectPair({ plugins, pce: { plugins: [topology({ network })] } });
  context.after(close);

  async function hopCount(bytesPerSecond: number, desired = false): Promise<number | undefined> {
    const objects = [LinkFloor({ mandatory: true, desired, bytesPerSecond })];
    const reply = await pcc.use(paths).request({ source: '192.0.2.1', destination: '192.0.2.3', objects });
    return reply.paths[0]?.hops.length;
  }
  assert.equal(await hopCount(0), 1);
  assert.equal(await hopCount(1.25e9), 2);
  assert.equal(await hopCount(5e9), undefined);
  assert.equal(await hopCount(5e9, true), 1);
});
