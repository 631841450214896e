import type { Pce } from 'pcepkit';
import type { LspState } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { Allocator } from './allocator.js';
import { type Binder, createBinder } from './binder.js';
import { negotiatePcecc } from './capability.js';
import { CcIds } from './cc-ids.js';
import { Channel } from './channel.js';
import { requireIdentifiers } from './identifiers.js';
import type { Instruction, InstructionKind } from './instruction.js';
import { type LabelPath, lspKey, storedPaths } from './label-paths.js';
import { LspKeeper } from './lsp-keeper.js';
import { type PceccOptions, settingsOf } from './options.js';
import { RateLimit } from './rate.js';
import { Routers } from './routers.js';
import { routeLikeRsvp } from './routing.js';

/** What `pce.use(pcecc)` gives. */
export interface CentralController extends Binder {
  readonly labels: Allocator;
  readonly routers: Routers;
  /** The labels of an LSP of setup type 2. During make-before-break it has two paths. */
  pathsOf(lsp: LspState): LabelPath[];
  /** A CC-ID for a new CCI object. */
  nextCcId(): number;
  /** Adds a kind of instruction, under the rate limit and the rule that only the leader sends. */
  open<T extends Instruction>(kind: InstructionKind<T>): Channel<T>;
}

export function setUpPce(pce: Pce, options: PceccOptions): CentralController {
  const settings = settingsOf(options);
  const routers = new Routers(pce, settings.stateTimeoutMs);
  const labels = new Allocator(pce.use(store), pce.use(topology), settings);
  const context = { pce, settings, routers, rate: new RateLimit(pce.clock, settings), ccIds: new CcIds() };
  pce.on('close', labels.close);
  negotiatePcecc(pce);
  requireIdentifiers(pce);
  routeLikeRsvp(pce, routers);
  new LspKeeper(context, labels);

  return {
    ...createBinder(context, labels),
    labels,
    routers,
    pathsOf({ session, name }) {
      const ingress = session && routers.nodeOf(session);
      return ingress ? storedPaths(pce.use(store), lspKey(ingress.id, name)) : [];
    },
    nextCcId: () => context.ccIds.next(),
    open: (kind) => new Channel(context, kind),
  };
}
