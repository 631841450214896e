import type { Clock } from '../clock.js';
import { messageOf, PcepError } from '../errors.js';
import type { Waiter, WaitOptions } from './session.js';

const DEFAULT_TIMEOUT_MS = 30_000;

/** The promises that wait on one session. */
export class Waits {
  private readonly open = new Set<(reason: PcepError) => void>();

  constructor(
    private readonly clock: Clock,
    private readonly report: (error: PcepError) => void,
    private readonly maxWaiting = 1_000_000,
  ) {}

  add<T>(
    what: string,
    options: WaitOptions,
    start: (waiter: Waiter<T>) => (gaveUp: boolean) => void,
  ): Promise<T> {
    const { timeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
    const aborted = (): PcepError =>
      new PcepError('aborted', `stopped waiting for ${what}`, { cause: signal!.reason });
    return new Promise<T>((resolve, reject) => {
      if (signal?.aborted) throw aborted();
      if (!(timeoutMs >= 0))
        throw new PcepError('bad-option', `timeoutMs must be 0 or more, not ${timeoutMs}`);
      if (this.open.size >= this.maxWaiting)
        throw new PcepError('over-limit', `cannot wait for ${what}: maxWaiting is ${this.maxWaiting}`);
      let cleanUp: ((gaveUp: boolean) => void) | undefined = undefined;
      // It runs in a timer or while the session ends, where a throw would stop far more than one request.
      const tidy = (gaveUp: boolean): void => {
        try {
          cleanUp?.(gaveUp);
        } catch (cause) {
          this.report(
            new PcepError('handler-failed', `the clean-up for ${what} threw: ${messageOf(cause)}`, { cause }),
          );
        }
      };
      const finish = (settle: () => void, gaveUp = false): void => {
        if (!this.open.delete(onClose)) return;
        cancelTimer();
        signal?.removeEventListener('abort', onAbort);
        settle();
        tidy(gaveUp);
      };
      const onAbort = (): void => finish(() => reject(aborted()), true);
      const onClose = (cause: PcepError): void =>
        finish(() =>
          reject(new PcepError('closed', `the session ended before ${what}: ${cause.message}`, { cause })),
        );
      const cancelTimer = this.clock.after(timeoutMs, () =>
        finish(() => reject(new PcepError('timeout', `waited ${timeoutMs} ms for ${what}`)), true),
      );
      this.open.add(onClose);
      signal?.addEventListener('abort', onAbort);
      try {
        cleanUp = start({
          resolve: (value) => finish(() => resolve(value)),
          reject: (error) => finish(() => reject(error)),
        });
        if (!this.open.has(onClose)) tidy(false);
      } catch (thrown) {
        finish(() => reject(thrown));
      }
    });
  }

  rejectAll(reason: PcepError): void {
    for (const onClose of this.open) onClose(reason);
  }
}
