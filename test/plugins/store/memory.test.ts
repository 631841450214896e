import { createMemoryCluster, openStore } from 'pcepkit/store';
import { settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { conforms, conformsShared } from './conformance.js';

conforms(() => createMemoryCluster().open);
conformsShared(() => createMemoryCluster().open);

test('commits that were under way when the lead was lost write nothing, even if it comes back', async () => {
  const cluster = createMemoryCluster();
  const store = cluster.open();
  let release;
  cluster.beforeCommit = () => new Promise((resolve) => (release = resolve));
  const results = Promise.allSettled([store.commit({ a: 1 }), store.commit({ b: 1 })]);
  await settle();
  cluster.depose();
  release();
  expect((await results).map(({ reason }) => reason.code)).toEqual(['not-leader', 'not-leader']);
  expect([store.leading, store.entries()]).toEqual([true, []]);
});

test('a commit that fails costs only itself', async () => {
  const cluster = createMemoryCluster();
  const store = cluster.open();
  cluster.beforeCommit = (keys) => keys.includes('a') && Promise.reject(new Error('disk full'));
  const [failed] = await Promise.allSettled([store.commit({ a: 1, b: 1 }), store.commit({ c: 1 })]);
  expect([failed.reason.code, store.entries()]).toEqual(['store-failed', [['c', 1]]]);
});

test.each(['', 'redis://127.0.0.1:1', 'etcd://', 'etcd:/x', 'etcd://me:secret@127.0.0.1:1', undefined])(
  'the location %s is refused, and not repeated',
  async (location) => {
    const error = await openStore(location).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'bad-option', message: expect.not.stringContaining('secret') });
  },
);
