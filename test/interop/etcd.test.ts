import { Etcd3 } from 'etcd3';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { openStore } from 'pcepkit/store';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { closing, conforms, conformsShared } from '../plugins/store/conformance.js';
import { etcdInstalled, startEtcd } from './etcd-server.js';
import { COUNT, storeProcess, until } from './store-process.js';
import { describeWith } from './support.js';

describeWith('etcd', [etcdInstalled], () => {
  let etcd, client;
  let names = 0;
  beforeAll(async () => {
    etcd = await startEtcd();
    client = new Etcd3({ hosts: `127.0.0.1:${etcd.port}` });
  });
  afterAll(() => (client.close(), etcd.stop()));

  /** A new state: its URL, and its keys as etcd has them. */
  function state() {
    const name = `n${names++}`;
    return { name, url: `${etcd.url}/${name}`, raw: client.namespace(`/pcepkit/${name}/`) };
  }
  const place = () =>
    (
      (url) => () =>
        openStore(url)
    )(state().url);

  async function open(url) {
    const store = closing(await openStore(url, { leaseSeconds: 2 }));
    const [errors, leads] = [[], []];
    store.watchErrors(({ message }) => errors.push(message));
    store.watchLeading((leading) => leads.push(leading));
    return Object.assign(store, { errors, leads });
  }

  /** A way to etcd that can lose every octet, in one direction or both, until it is mended. */
  async function relay() {
    const sockets = new Set();
    const line = { up: true, down: true };
    const server = createServer((near) => {
      const far = connect(etcd.port, '127.0.0.1');
      for (const [from, to, way] of [
        [near, far, 'up'],
        [far, near, 'down'],
      ]) {
        sockets.add(from.on('data', (data) => line[way] && to.write(data)));
        from.on('error', () => {}).on('close', () => to.destroy());
      }
    }).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const drop = () => sockets.forEach((socket) => socket.destroy());
    onTestFinished(() => void (drop(), server.close()));
    const mend = () => (drop(), Object.assign(line, { up: true, down: true }));
    return { line, mend, host: `127.0.0.1:${server.address().port}` };
  }

  conforms(place);
  conformsShared(place);

  test.each([
    ['a newer format', { format: '{"format":"pcepkit-state","version":2}' }, 'version 2'],
    ['foreign keys', { theirs: '1' }, 'no format key'],
    [
      'a broken value',
      { format: '{"format":"pcepkit-state","version":1}', 'data/a': '{' },
      '"data/a" is not JSON',
    ],
  ])('a state with %s is refused, and nothing is written', async (_, keys, words) => {
    const { url, raw } = state();
    let revision;
    for (const [key, value] of Object.entries(keys))
      ({ revision } = (await raw.put(key).value(value)).header);
    await expect(openStore(url)).rejects.toMatchObject({
      code: 'bad-store',
      message: expect.stringContaining(words),
    });
    expect((await raw.getAll().exec()).header.revision).toBe(revision);
  });

  test('a server that does not answer is an error, unless the URL has another', async () => {
    const { line, host } = await relay();
    line.up = false;
    await expect(open(`etcd://${host}`)).rejects.toMatchObject({ code: 'store-failed' });
    expect((await open(`etcd://${host},127.0.0.1:${etcd.port}/${state().name}`)).leading).toBe(true);
  });

  test('a leader that is cut off has stopped leading when the standby starts', async () => {
    const [{ name, url }, { line, mend, host }] = [state(), await relay()];
    const [first, second] = [await open(`etcd://${host}/${name}`), await open(url)];
    const atTakeover = new Promise((resolve) =>
      second.watchLeading(() => resolve([first.leading, ...first.leads])),
    );
    line.up = line.down = false;
    expect(await atTakeover).toEqual([false, false]);
    await second.commit({ a: 1 });
    mend();
    await until(() => first.get('a'));
    expect([first.leading, first.errors.length]).toEqual([false, 1]);
  });

  test('a commit from a leader that has not heard of its successor is fenced off', async () => {
    const [{ name, url, raw }, { line, host }] = [state(), await relay()];
    const first = closing(await openStore(`etcd://${host}/${name}`, { leaseSeconds: 6 }));
    const second = await open(url);
    first.watchErrors(() => {});
    line.down = false;
    await raw.delete().key('leader');
    await until(() => second.leading);
    expect(first.leading).toBe(true);
    await expect(first.commit({ stale: 1 })).rejects.toMatchObject({ code: 'store-failed' });
    expect(await raw.get('data/stale')).toBeNull();
  });

  test('a commit whose answer is lost ends the lead, and is in view when the lead comes back', async () => {
    const { line, mend, host } = await relay();
    const store = await open(`etcd://${host}/${state().name}`);
    line.down = false;
    await expect(store.commit({ a: 1 })).rejects.toThrow('may or may not');
    expect(store.leading).toBe(false);
    mend();
    expect(await new Promise((resolve) => store.watchLeading(() => resolve(store.get('a'))))).toBe(1);
  });

  test('a standby that missed changes which were then compacted hears of the difference', async () => {
    const [{ name, url, raw }, { line, mend, host }] = [state(), await relay()];
    const leader = closing(await openStore(url));
    await leader.commit({ kept: 1, gone: 1, changed: 1 });
    const standby = await open(`etcd://${host}/${name}`);
    const heard = {};
    standby.watch('', (key, value) => (heard[key] = value));
    line.up = line.down = false;
    await leader.commit({ gone: undefined, changed: 2 });
    await leader.commit({ added: 1 });
    await client.kv.compact({ revision: (await raw.getAll().exec()).header.revision, physical: true });
    mend();
    await until(() => heard.added);
    expect(heard).toStrictEqual({ gone: undefined, changed: 2, added: 1 });
  });

  test('a state that is wiped while in use is refused, not made anew', async () => {
    const { url, raw } = state();
    const store = await open(url);
    await store.commit({ a: 1 });
    await raw.delete().all();
    await until(() => store.errors.some((message) => message.includes('no format key')));
    expect([store.leading, store.get('a'), await raw.getAll().keys()]).toEqual([false, 1, []]);
  });

  test('after SIGKILL of the leader, the standby takes over with every commit', async () => {
    const { url } = state();
    const { lines, kill } = storeProcess(url, COUNT);
    await until(() => lines.length);
    const standby = await open(url);
    const atTakeover = new Promise((resolve) => standby.watchLeading(() => resolve(standby.entries())));
    await kill();
    const { count, twin, ...log } = Object.fromEntries(await atTakeover);
    expect([0, 1]).toContain(count - lines.at(-1));
    expect([twin, Object.keys(log).length]).toEqual([count, count]);
  });

  test('a leader that was paused knows that it does not lead, before any timer has run', async () => {
    const { url } = state();
    const script = `
      store.watchErrors(() => {});
      say(store.leading);
      process.kill(process.pid, 'SIGSTOP');
      say(store.leading);
      await store.commit({ stale: 1 }).catch(({ code }) => say(code));
      store.watch('fresh', () => say('follows'));`;
    const { lines, signal } = storeProcess(url, script);
    await until(() => lines.length);
    const standby = await open(url);
    await until(() => standby.leading);
    await standby.commit({ fresh: 1 });
    signal('SIGCONT');
    await until(() => lines.length === 4);
    expect([lines, standby.get('stale')]).toEqual([['true', 'false', 'not-leader', 'follows'], undefined]);
  });

  test('a PCE outlasts a restart of etcd, and its process ends when it closes the store', async () => {
    const { url } = state();
    const store = await open(url);
    await store.commit({ a: 1 });
    await etcd.kill();
    await until(() => !store.leading);
    await etcd.start();
    await until(() => store.leading);
    await store.commit({ b: 2 });
    const { lines, ended } = storeProcess(url, 'say(store.entries().join()); await store.close();');
    expect([await ended, lines]).toEqual([[0, null], ['a,1,b,2']]);
  });
});
