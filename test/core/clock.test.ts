import { createPce } from 'pcepkit';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test('the system clock waits out a delay too long for one timeout', () => {
  const callback = vi.fn();
  createPce().clock.after(2 ** 32, callback);
  vi.advanceTimersByTime(2 ** 32 - 1);
  expect(callback).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(callback).toHaveBeenCalledOnce();
});

test('a cancelled or endless delay holds no timer', () => {
  const { clock } = createPce();
  clock.after(Infinity, () => {});
  const cancel = clock.after(2 ** 32, () => {});
  vi.advanceTimersByTime(2 ** 31);
  cancel();
  expect(vi.getTimerCount()).toBe(0);
});
