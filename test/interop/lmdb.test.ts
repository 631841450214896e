import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from 'pcepkit/store';
import { seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { folderWith } from '../cli/run.js';
import { contentsOf } from '../plugins/store/folders.js';
import { COUNT, storeProcess, until } from './store-process.js';
import { describeWith, tool } from './support.js';

const ROUNDS = Number(process.env.PCEPKIT_ROUNDS ?? 10);

test('SIGKILL loses no commit and tears none, and the folder opens again', async () => {
  const [folder, random] = [folderWith({}), seededRandom(1)];
  for (let round = 0; round < ROUNDS; round++) {
    const { lines, kill } = storeProcess(folder, COUNT);
    const enough = 1 + random() * 40;
    await until(() => lines.length > enough);
    await kill();
    const store = await openStore(folder);
    const count = store.get('count');
    expect([0, 1]).toContain(count - lines.at(-1));
    expect([store.get('twin'), store.entries('log/').length]).toEqual([count, count]);
    await store.close();
  }
});

test('a second process is refused while the first writes, idles or is paused', async () => {
  const [busy, idle] = [folderWith({}), folderWith({})];
  const writer = storeProcess(busy, COUNT);
  const idler = storeProcess(
    idle,
    `await store.commit({ big: 'x'.repeat(9e5) }); say('ready'); setInterval(() => {}, 1000);`,
  );
  await until(() => writer.lines.length && idler.lines.length);
  for (const folder of [busy, idle])
    await expect(openStore(folder)).rejects.toThrow('another PCE has it open');
  idler.signal('SIGSTOP');
  await expect(openStore(idle)).rejects.toThrow('another PCE has it open');
  const { length } = writer.lines;
  await until(() => writer.lines.length > length);
  await Promise.all([writer.kill(), idler.kill()]);
});

test('a full disk fails the commit, and the store carries on without it', async () => {
  const folder = folderWith({});
  const script = `
    await store.commit({ big: 'x'.repeat(1e6) }).then(() => say('stored'), ({ code }) => say(code));
    await store.commit({ small: 1 });
    say(JSON.stringify(store.entries()).slice(0, 40));`;
  const { lines, ended } = storeProcess(folder, script, ['sh', '-c', 'ulimit -f 800; exec "$@"', 'sh']);
  await ended;
  const store = await openStore(folder);
  await store.close();
  expect([lines, store.entries()]).toEqual([['store-failed', '[["small",1]]'], [['small', 1]]]);
});

test('after damage to any page, a store has all its records or is refused untouched', async () => {
  const [sound, random] = [folderWith({}), seededRandom(2)];
  const store = await openStore(sound);
  for (let n = 0; n < 6; n++)
    await store.commit(Array.from({ length: 40 }, (_, i) => [`sids/${i}/${n}`, 'x'.repeat(i * n)]));
  await store.close();
  const original = readFileSync(join(sound, 'data.mdb'));
  const pages = original.length / 4096;
  let refused = 0;
  for (let round = 0; round < pages * Math.ceil(ROUNDS / 5); round++) {
    const [folder, bytes, start] = [folderWith({}), Buffer.from(original), (round % pages) * 4096];
    if (round < pages) bytes.fill(0, start, start + 4096);
    else for (let i = 0; i < 3; i++) bytes[start + Math.floor(random() * 170)] ^= 1 << (random() * 8);
    cpSync(sound, folder, { recursive: true });
    writeFileSync(join(folder, 'data.mdb'), bytes);
    const before = contentsOf(folder);
    const opened = await openStore(folder).catch((error) => {
      refused++;
      expect([error.code, contentsOf(folder)], `round ${round}`).toEqual(['bad-store', before]);
    });
    await opened?.close();
    if (opened) expect(opened.entries(), `round ${round}`).toEqual(store.entries());
  }
  expect(refused).toBeGreaterThan(0);
});

describeWith('under strace', [tool('strace')], () => {
  test('a commit is synced to the disk before it resolves', async () => {
    const [folder, log] = [folderWith({}), join(folderWith({}), 'log')];
    const strace = ['strace', '-fy', '-o', log, '-e', 'trace=fdatasync,fsync,write'];
    await storeProcess(folder, `say('before'); await store.commit({ a: 1 }); say('after');`, strace).ended;
    expect(readFileSync(log, 'utf8')).toMatch(/"before[^]*sync\(\d+<[^>]*data\.mdb>[^]*"after/);
  });
});
