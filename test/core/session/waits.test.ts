import { getEventListeners } from 'node:events';
import { expect, test, vi } from 'vitest';
import { established, open } from '../support.js';

async function waiting(options = {}, cleanUp = vi.fn()) {
  const side = await established('pcc', { keepalive: 0 }, open(0, 0));
  const abort = new AbortController();
  const timers = side.clock.pending;
  let waiter;
  const outcome = side.session
    .wait('the answer', { signal: abort.signal, ...options }, (given) => ((waiter = given), cleanUp))
    .catch((error) => error.code);
  const leftovers = () =>
    Math.max(side.clock.pending - timers, 0) + getEventListeners(abort.signal, 'abort').length;
  return { ...side, abort, waiter, outcome, cleanUp, leftovers };
}

test('a request beyond maxWaiting is not sent, and one that ends makes room', async () => {
  const { session } = await established('pcc', { maxWaiting: 1 });
  const start = vi.fn(() => () => {});
  const abort = new AbortController();
  session.wait('the first', { signal: abort.signal }, start).catch(() => {});
  await expect(session.wait('the second', {}, start)).rejects.toMatchObject({ code: 'over-limit' });
  expect(start).toHaveBeenCalledOnce();
  abort.abort();
  expect(await session.wait('the third', {}, ({ resolve }) => (resolve(3), () => {}))).toBe(3);
});

const ENDINGS = [
  ['an answer', 'yes', false, ({ waiter }) => waiter.resolve('yes')],
  ['a refusal', 'no', false, ({ waiter }) => waiter.reject({ code: 'no' })],
  ['a timeout', 'timeout', true, ({ after }) => after(30_000)],
  ['an abort', 'aborted', true, ({ abort }) => abort.abort()],
  ['the end of the session', 'closed', false, ({ session }) => session.close()],
];

test.each(ENDINGS)('%s settles a wait once, and leaves nothing behind', async (_, expected, gaveUp, end) => {
  const wait = await waiting();
  await wait.after(29_999);
  expect(wait.leftovers()).toBe(2);
  await end(wait);
  wait.waiter.resolve('late');
  expect([await wait.outcome, wait.cleanUp.mock.calls, wait.leftovers()]).toEqual([expected, [[gaveUp]], 0]);
});

test.each(ENDINGS)(
  'a clean-up that throws after %s is reported, and stops nothing',
  async (_, expected, __, end) => {
    const wait = await waiting({}, () => {
      throw new Error('bug');
    });
    await end(wait);
    wait.session.close();
    expect([await wait.outcome, wait.codes(), wait.events]).toEqual([
      expected,
      ['handler-failed'],
      ['up', 'down closed'],
    ]);
  },
);

test('a timeout of Infinity never fires', async () => {
  const { after, waiter, outcome } = await waiting({ timeoutMs: Infinity });
  await after(1e12);
  waiter.resolve('at last');
  expect(await outcome).toBe('at last');
});

test.each([
  [{ signal: AbortSignal.abort() }, 'aborted'],
  [{ timeoutMs: -1 }, 'bad-option'],
  [{ timeoutMs: NaN }, 'bad-option'],
])('the request is not sent if the wait cannot start (%#)', async (options, code) => {
  const { outcome, waiter } = await waiting(options);
  expect([await outcome, waiter]).toEqual([code, undefined]);
});

test('a request that is answered, or throws, while it starts settles the wait', async () => {
  const { session } = await established('pcc');
  const cleanUp = vi.fn();
  expect(await session.wait('it', {}, (waiter) => (waiter.resolve(1), cleanUp))).toBe(1);
  expect(cleanUp.mock.calls).toEqual([[false]]);
  await expect(
    session.wait('it', {}, () => session.send({ kind: 'nothing', objects: [] })),
  ).rejects.toMatchObject({ code: 'misplaced' });
});

test('a wait on a closed session rejects', async () => {
  const { session } = await established('pcc');
  session.close();
  await expect(session.wait('it', {}, () => () => {})).rejects.toMatchObject({ code: 'closed' });
});
