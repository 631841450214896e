import { createFakeClock } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { Agenda } from '../../../plugins/placement/agenda.js';

/** An agenda whose work is four steps of 6 ms. `during` runs in the first of them. */
function busy(during) {
  const clock = createFakeClock();
  const log = [];
  let spent = 0;
  const agenda = new Agenda({ after: clock.after, now: () => clock.now() + spent }, 100, function* () {
    for (let step = 0; step < 4; step++, spent += 6) {
      if (log.push(step) === 1) during({ agenda, clock, log });
      yield;
    }
  });
  agenda.ask();
  return { clock, log };
}

test('long work lets other timers run between its slices', async () => {
  const { clock, log } = busy(({ clock, log }) => clock.after(0, () => log.push('keepalive')));
  await clock.advance(100);
  expect(log).toEqual([0, 1, 2, 'keepalive', 3]);
});

test('work that is asked for meanwhile waits for the next round', async () => {
  const { clock, log } = busy(({ agenda }) => agenda.ask());
  await clock.advance(199);
  expect(log).toEqual([0, 1, 2, 3]);
  await clock.advance(1);
  expect(log).toHaveLength(8);
});

test('closing stops the work, and leaves no timer', async () => {
  const { clock, log } = busy(({ agenda }) => agenda.close());
  await clock.advance(100);
  expect([log, clock.pending]).toEqual([[0], 0]);
});
