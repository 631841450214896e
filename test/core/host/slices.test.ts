import { createPce } from 'pcepkit';
import { createFakeClock } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { busyClock } from '../../busy-clock.js';

function start() {
  const fake = createFakeClock();
  const clock = busyClock(fake);
  const [pce, log] = [createPce({ clock }), []];
  function* job(name, steps) {
    try {
      for (let n = 0; n < steps; n++) yield (log.push(name), clock.spend(10));
      return name;
    } finally {
      log.push('.');
    }
  }
  return { fake, pce, log, job };
}

test('short work is done before the call returns', async () => {
  const { pce, log, job } = start();
  const result = pce.inSlices(job('a', 1));
  expect(log.join('')).toBe('a.');
  expect(await result).toBe('a');
});

test('timers run between the slices of long work, and jobs go one after another', async () => {
  const { fake, pce, log, job } = start();
  const results = Promise.all([pce.inSlices(job('a', 5)), pce.inSlices(job('b', 2))]);
  fake.after(0, () => log.push('|'));
  expect(log.join('')).toBe('aa');
  await fake.advance(0);
  expect(log.join('')).toBe('aaaa|a.bb.');
  expect(await results).toEqual(['a', 'b']);
});

test('many short jobs share one slice', async () => {
  const { fake, pce, log, job } = start();
  for (const name of 'abcd') void pce.inSlices(job(name, 1));
  expect(log.join('')).toBe('a.b');
  await fake.advance(0);
  expect(log.join('')).toBe('a.b.c.d.');
});

test('a job that throws fails alone', async () => {
  const { fake, pce, job } = start();
  function* failing() {
    yield* job('a', 3);
    throw new Error('no luck');
  }
  const results = Promise.allSettled([pce.inSlices(failing()), pce.inSlices(job('b', 1))]);
  await fake.advance(0);
  expect(await results).toMatchObject([{ reason: { message: 'no luck' } }, { value: 'b' }]);
});

test('closing ends the jobs, lets them clean up, and leaves no timer', async () => {
  const { fake, pce, log, job } = start();
  const results = Promise.allSettled([pce.inSlices(job('a', 9)), pce.inSlices(job('b', 1))]);
  await pce.close();
  expect(await results).toMatchObject([{ reason: { code: 'closed' } }, { reason: { code: 'closed' } }]);
  expect([log.join(''), fake.pending]).toEqual(['aa.', 0]);
  await expect(pce.inSlices(job('c', 1))).rejects.toMatchObject({ code: 'closed' });
});

test('a job may close its own PCE', async () => {
  const { pce, log, job } = start();
  function* closing() {
    void pce.close();
    yield* job('a', 9);
  }
  await expect(pce.inSlices(closing())).rejects.toMatchObject({ code: 'closed' });
  expect(log.join('')).toBe('a.');
});
