// Where a PCE keeps its state, and the plugins that use it.
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import type { AnyPlugin, Endpoint, Pce } from 'pcepkit';
import { intents } from 'pcepkit/intents';
import { placement, type PlacementOptions } from 'pcepkit/placement';
import { backEndOf, type Store, store } from 'pcepkit/store';
import type { Logger } from 'pino';
import { withOptions } from '../plugins.js';

/** Checks a location, and makes that of a folder absolute. */
export const stateAt = (location: string, absolute: (path: string) => string): string =>
  backEndOf(location) === 'folder' ? absolute(location) : location;

/** A folder for each listening address, so that PCEs can run side by side. */
export function defaultState({ host = '127.0.0.1', port = 4189 }: Partial<Endpoint>): string {
  // A port that differs from run to run would never find its state again.
  if (port === 0) return 'memory';
  // The XDG Base Directory Specification has a relative path ignored.
  const { XDG_STATE_HOME: home = '' } = process.env;
  const base = isAbsolute(home) ? home : join(homedir(), '.local', 'state');
  return join(base, 'pcepkit', `${host.replace(/[^\w.-]/g, '_')}-${port}`);
}

/** Adds the state, and keeps placement off explicit paths. */
export function withState(
  plugins: readonly AnyPlugin[],
  backing: Store | undefined,
  pce: () => Pce,
): AnyPlugin[] {
  return withOptions<PlacementOptions>(
    withOptions(plugins, store, () => ({ backing })),
    placement,
    ({ manages }) => ({ manages: (lsp) => !pce().use(intents).pins(lsp) && manages?.(lsp) !== false }),
  );
}

/** Gives a function that stops it. */
export function logState(backing: Store, location: string, log: Logger): () => void {
  const role = (): string => (backing.leading ? 'this PCE leads' : 'this PCE is a standby');
  log.info(
    location === 'memory'
      ? 'state is in memory, and ends with this process'
      : `state is in ${location}; ${role()}`,
  );
  return backing.watchLeading((leading) => log.info({ event: 'leader', leading }, role()));
}
