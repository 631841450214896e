import type { Clock } from '../clock.js';
import { Rota } from '../session/rota.js';

/** Long work as a generator, which yields wherever it can be left for a while. */
export type Steps<T> = Generator<void, T, void>;

interface Job {
  readonly steps: Steps<unknown>;
  resolve(value: unknown): void;
  reject(error: unknown): void;
}

/** Runs long work in slices. Jobs go one after another, so that only one holds memory and half-made decisions. */
export class Slicer {
  private readonly jobs = new Set<Job>();
  private readonly rota: Rota;
  private busy = false;
  private reason: Error | undefined;

  constructor(clock: Clock) {
    this.rota = new Rota(clock);
  }

  run<T>(steps: Steps<T>): Promise<T> {
    if (this.reason) return Promise.reject(this.reason);
    return new Promise((resolve, reject) => {
      this.jobs.add({ steps, resolve, reject });
      if (this.busy || this.jobs.size > 1) return;
      if (this.rota.isSpent) this.rota.join(this.turn);
      else this.rota.charge(this.turn);
    });
  }

  close(reason: Error): void {
    this.reason = reason;
    if (this.busy) return;
    for (const { steps, reject } of this.jobs) {
      reject(reason);
      steps.return(undefined);
    }
    this.jobs.clear();
    this.rota.leave(this.turn);
  }

  private readonly turn = (): void => {
    this.busy = true;
    for (const job of this.jobs) {
      if (!this.advance(job)) break;
      this.jobs.delete(job);
    }
    this.busy = false;
    if (this.reason) this.close(this.reason);
    else if (this.jobs.size) this.rota.join(this.turn);
  };

  /** Says whether the job has ended. */
  private advance({ steps, resolve, reject }: Job): boolean {
    try {
      while (!this.reason && !this.rota.turnIsOver) {
        const { done, value } = steps.next();
        if (!done) continue;
        resolve(value);
        return true;
      }
      return false;
    } catch (thrown) {
      reject(thrown);
      return true;
    }
  }
}
