// What every back end must do. `place()` gives a function that opens one and the same, at first empty, state.
import { COMMIT_LIMITS } from 'pcepkit/store';
import { expect, onTestFinished, test } from 'vitest';

export const closing = (store) => (onTestFinished(() => store.close()), store);

export function conforms(place) {
  async function fresh() {
    const open = place();
    const store = closing(await open());
    return { store, reopen: async () => (await store.close(), closing(await open())) };
  }

  test('puts and deletes in one commit, and has the result after reopening', async () => {
    const { store, reopen } = await fresh();
    expect([store.leading, store.entries()]).toEqual([true, []]);
    await store.commit({ 'a/2': { list: [1, null, 'é\udc80'] }, 'a/1': null, 'b/1': 7, 'ü/😀': '' });
    await store.commit(new Map().set('b/1', undefined).set('never', undefined).set('a', false));
    await store.commit({ absent: undefined });
    await store.commit({});
    for (const one of [store, await reopen()]) {
      expect(one.entries('a/')).toEqual([
        ['a/1', null],
        ['a/2', { list: [1, null, 'é\udc80'] }],
      ]);
      expect([one.get('b/1'), one.get('a'), one.get('ü/😀'), one.entries().length]).toEqual([
        undefined,
        false,
        '',
        4,
      ]);
    }
  });

  test('shows a commit only once it is made, as a frozen copy', async () => {
    const { store } = await fresh();
    const value = { list: [1] };
    const made = store.commit({ key: value });
    value.list.push(2);
    expect(store.get('key')).toBeUndefined();
    await made;
    expect(store.get('key')).toEqual({ list: [1] });
    expect(() => store.get('key').list.push(3)).toThrow(TypeError);
  });

  test('tells watchers of each change in order, with the whole commit in view, even if one throws', async () => {
    const { store } = await fresh();
    const [heard, errors] = [[], []];
    store.watchErrors(({ message }) => errors.push(message));
    store.watch('b', () => {
      throw new Error('oops');
    });
    const stop = store.watch('a/', (key, value) => heard.push([key, value, store.get('b')]));
    await Promise.all([1, 2, undefined].map((value) => store.commit({ 'a/x': value, b: value })));
    stop();
    await store.commit({ 'a/x': 4 });
    expect(heard).toEqual([
      ['a/x', 1, 1],
      ['a/x', 2, 2],
      ['a/x', undefined, undefined],
    ]);
    expect(errors).toEqual(['oops', 'oops', 'oops']);
  });

  test('takes the largest commit whole, and refuses a larger or a bad one with nothing written', async () => {
    const { store, reopen } = await fresh();
    const { keys, bytes, keyBytes } = COMMIT_LIMITS;
    const pairs = (count, size) =>
      Array.from({ length: count }, (_, i) => [`${1000 + i}`, 'x'.repeat(size - 6)]);
    for (const [changes, code] of [
      [pairs(keys + 1, 6), 'too-long'],
      [pairs(keys, bytes / keys + 1), 'too-long'],
      [{ ok: 1, ['k'.repeat(keyBytes + 1)]: 1 }, 'too-long'],
      ...['', 'a\0', '\ud800'].map((key) => [{ ok: 1, [key]: 1 }, 'bad-value']),
      ...[NaN, 1n, new Map(), new Date(), [undefined], { a: new Uint8Array(1) }].map((bad) => [
        { ok: 1, bad },
        'bad-value',
      ]),
    ])
      await expect(store.commit(changes)).rejects.toMatchObject({ code });
    expect(store.entries()).toEqual([]);
    await store.commit(pairs(keys, bytes / keys));
    await store.commit({ ['k'.repeat(keyBytes)]: 1 });
    expect((await reopen()).entries()).toHaveLength(keys + 1);
  });

  test('finishes its commits when it is closed, stops leading and takes no more', async () => {
    const { store, reopen } = await fresh();
    const leads = [];
    store.watchLeading((leading) => leads.push(leading));
    const made = [store.commit({ a: 1 }), store.commit({ b: 2 })];
    const again = await reopen();
    await Promise.all(made);
    await expect(store.commit({ c: 3 })).rejects.toMatchObject({ code: 'closed' });
    expect([leads, store.leading, again.entries()]).toEqual([
      [false],
      false,
      [
        ['a', 1],
        ['b', 2],
      ],
    ]);
  });
}

/** For back ends that several PCEs can share. */
export function conformsShared(place) {
  test('a standby follows the leader, may not commit, and has everything at the moment it takes over', async () => {
    const open = place();
    const [first, second] = [closing(await open()), closing(await open())];
    const heard = [];
    second.watch('', (_, value) => heard.push(value));
    const tookOver = new Promise((resolve) => second.watchLeading(() => resolve(second.get('n'))));
    expect([first.leading, second.leading]).toEqual([true, false]);
    await expect(second.commit({ stray: 1 })).rejects.toMatchObject({ code: 'not-leader' });
    const numbers = Array.from({ length: 30 }, (_, i) => i);
    await Promise.all([...numbers.map((n) => first.commit({ n })), first.close()]);
    expect([await tookOver, heard]).toEqual([29, numbers]);
    await second.commit({ n: 30 });
    expect(closing(await open()).entries()).toEqual([['n', 30]]);
  });
}
