// Keeps the page up to date: the PCE says what kind of thing changed, and the parts that show it read it again.
import { type Topic, TOPICS } from '../http/feed.js';
import { readChanges } from './api.js';

/** A part of the page, and what makes it stale. */
export interface View {
  readonly topics: readonly Topic[];
  refresh(changed: ReadonlySet<string>): Promise<void>;
}

const RETRY_MS = 2000;
const REST_MS = 150;
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Never ends. `tell` hears of trouble, and of its end with undefined. */
export async function keepLive(
  views: () => readonly View[],
  tell: (trouble?: string) => void,
): Promise<never> {
  const stale = new Set<string>();
  let [busy, connected] = [false, false];

  async function catchUp(): Promise<void> {
    busy = true;
    while (stale.size && connected && !document.hidden) {
      const [changed, start] = [new Set(stale), performance.now()];
      stale.clear();
      try {
        for (const view of views())
          if (view.topics.some((topic) => changed.has(topic))) await view.refresh(changed);
        if (connected) tell();
        // However much changes, the page and the PCE are left idle for half of the time.
        await pause(Math.min(RETRY_MS, Math.max(REST_MS, performance.now() - start)));
      } catch (thrown) {
        if (connected) tell((thrown as Error).message);
        for (const topic of changed) stale.add(topic);
        await pause(RETRY_MS);
      }
    }
    busy = false;
  }

  function note(topics: readonly string[]): void {
    for (const topic of topics) stale.add(topic);
    if (!busy) void catchUp();
  }

  function opened(): void {
    connected = true;
    note(TOPICS);
  }

  document.addEventListener('visibilitychange', () => note([]));
  for (;;) {
    await readChanges(opened, note).catch(() => {});
    connected = false;
    tell('no connection to the PCE');
    await pause(RETRY_MS);
  }
}
