/** The part of a lease that we trust. The rest allows for clocks that run at different rates. */
const TRUSTED = 0.8;

/** When a request was sent. The monotonic clock stands still while a machine sleeps, so the wall clock counts too. */
export interface Instant {
  readonly monotonic: number;
  readonly wall: number;
}

export const instant = (): Instant => ({ monotonic: performance.now(), wall: Date.now() });

/** Our own reckoning of a lease. It counts from when we asked, which is before etcd began to count. */
export class Tenure {
  private over = false;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly seconds: number,
    private asked: Instant,
    private readonly onLapse: () => void,
  ) {
    this.renew(asked);
  }

  /** Once false it stays so. It needs no timer, so it is right at once after a pause. */
  get holds(): boolean {
    return !(this.over ||= this.leftMs <= 0);
  }

  renew(asked: Instant): void {
    clearTimeout(this.timer);
    if (this.holds) this.asked = asked;
    this.timer = setTimeout(this.onLapse, this.over ? 0 : this.leftMs);
  }

  end(): void {
    this.over = true;
    clearTimeout(this.timer);
  }

  private get leftMs(): number {
    const { monotonic, wall } = instant();
    return this.seconds * 1000 * TRUSTED - Math.max(monotonic - this.asked.monotonic, wall - this.asked.wall);
  }
}
