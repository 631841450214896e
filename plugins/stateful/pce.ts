import {
  checkKeys,
  type ChildOf,
  isIpv6,
  type Pce,
  PcepError,
  type PcepObject,
  quote,
  type Session,
  synchronous,
  type WaitOptions,
} from 'pcepkit';
import {
  ATTRIBUTE_KEYS,
  attributeObjects,
  endPoints,
  Ero,
  type Hop,
  type PathAttributes,
} from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { allowedIn, type AttributeRules, Attributes, isKnown } from './attributes.js';
import { type CapabilityOptions, checkLimits, negotiateStateful, requireCapability } from './capability.js';
import { Lsp, SymbolicPathName } from './codecs.js';
import { Database, type LspChange, type LspFilter } from './database.js';
import { Initiation, Update } from './groups.js';
import { checkHops, isUp } from './lsp-rules.js';
import type { LspRecord, LspState } from './lsp-state.js';
import { type Intent, type Operation, trackOperations } from './operations.js';
import { receiveReports, type ReportContext } from './reports.js';
import { controlSync, type SyncControl } from './sync-control.js';

/** Options of {@link stateful} on a PCE. */
export interface StatefulPceOptions extends CapabilityOptions {
  /** PCE: how long the LSPs of a PCC that went away are remembered. Default 120,000. */
  readonly retainMs?: number;
  /** PCE: a PCC that reports more LSPs than this loses its session. Default 1,000,000. */
  readonly maxLspsPerPeer?: number;
  /** PCE: the same for all PCCs together, absent ones included. Default 4,000,000. */
  readonly maxLsps?: number;
  /** PCE: return false, or throw, to hand a delegation straight back. By default all are kept. */
  readonly acceptDelegation?: (lsp: LspState) => boolean;
}

/** A change to a delegated LSP. What is left out stays as it is. */
export interface LspUpdate extends PathAttributes {
  /** An empty list tells the PCC that there is no path. What it then does is its own policy. */
  readonly hops?: readonly Hop[];
  readonly administrative?: boolean;
  /** Further TLVs for the LSP object. */
  readonly tlvs?: readonly ChildOf<'lsp'>[];
}

/** Prepares for an update, calls `next` to send it, and clears up after it. */
export type UpdateInterceptor = (
  lsp: LspState,
  change: LspUpdate,
  next: () => Promise<LspState>,
) => Promise<LspState>;

/** An LSP for a PCC to create. */
export interface NewLsp extends LspUpdate {
  readonly name: string;
  /** Default: the PCC chooses. */
  readonly source?: string;
  readonly destination: string;
  readonly hops: readonly Hop[];
  /** Default: the one that `hops` belong to. */
  readonly setupType?: number;
}

/**
 * What `pce.use(stateful)` gives. A request resolves when the PCC has accepted it, which is not yet "up",
 * and is held back until the PCC has synchronised.
 */
export interface LspDatabase extends AttributeRules {
  readonly size: number;
  readonly sync: SyncControl;
  get(peer: string, name: string): LspState | undefined;
  /** By the PLSP-ID that it has on this session. */
  byId(session: Session, plspId: number): LspState | undefined;
  /** Those that match every part of `filter`. */
  all(filter?: LspFilter): LspState[];
  /** Returns a function that stops the watching. */
  watch(watcher: (change: LspChange, lsp: LspState) => void): () => void;
  isSynchronised(session: Session): boolean;
  whenSynchronised(session: Session, options?: WaitOptions): Promise<void>;
  /** Rejects if the LSP is removed, or goes down with an error. */
  whenUp(lsp: LspState, options?: WaitOptions): Promise<LspState>;
  /** Sends a PCUpd for a delegated LSP. */
  update(lsp: LspState, change: LspUpdate, options?: WaitOptions): Promise<LspState>;
  /** Asks a PCC to create an LSP, which is then delegated to this PCE. */
  initiate(session: Session, lsp: NewLsp, options?: WaitOptions): Promise<LspState>;
  /** Deletes a PCE-initiated LSP. */
  remove(lsp: LspState, options?: WaitOptions): Promise<void>;
  /** Deletes, with one request, every PCE-initiated LSP that this PCC has delegated to us. */
  removeAll(session: Session, options?: WaitOptions): Promise<void>;
  /** Gives the LSP back to its PCC, with the path that it has. */
  returnDelegation(lsp: LspState, options?: WaitOptions): Promise<LspState>;
  /** Takes control of a PCE-initiated LSP that has no PCE (RFC 8281 §6). */
  adopt(lsp: LspState, options?: WaitOptions): Promise<LspState>;
  /** An SRP-ID for a request that another plugin sends itself. A session has one series of them. */
  nextSrpId(session: Session): number;
  /** Puts work around every `update`. The interceptor that was added last runs first. */
  intercept(interceptor: UpdateInterceptor): void;
}

const UPDATE_KEYS = ['hops', 'administrative', 'tlvs', ...ATTRIBUTE_KEYS] as const;

export function setUpPce(pce: Pce, options: StatefulPceOptions): LspDatabase {
  const { retainMs = 120_000, maxLspsPerPeer = 1_000_000, maxLsps = 4_000_000, acceptDelegation } = options;
  checkLimits({ retainMs, maxLspsPerPeer, maxLsps });
  const types = pce.use(setupTypes);
  const database = new Database(pce, retainMs);
  const attributes = new Attributes();
  const operations = trackOperations(pce);
  const awaitingSync = new WeakMap<Session, Set<() => void>>();

  const isSynchronised = (session: Session): boolean =>
    session.state === 'up' && !!database.of(session.peer)?.synchronised;

  /** Runs `work` now or at the end of the synchronisation. Returns a function that calls it off. */
  function onceSynchronised(session: Session, work: () => void): () => void {
    if (!awaitingSync.has(session))
      throw new PcepError('not-negotiated', `${session.peer} is not a stateful PCC`);
    if (isSynchronised(session)) work();
    else awaitingSync.get(session)!.add(work);
    return () => void awaitingSync.get(session)!.delete(work);
  }

  function sessionOf(lsp: LspState): Session {
    if (!lsp) throw new PcepError('bad-value', `expected an LSP, not ${quote(lsp)}`);
    if (lsp.session) return lsp.session;
    throw new PcepError('bad-state', `${quote(lsp.name)} is removed, or its PCC ${lsp.peer} is away`);
  }

  function delegated(lsp: LspState): LspRecord {
    requireCapability(sessionOf(lsp), 'update');
    if (!lsp.delegated) throw new PcepError('bad-state', `${quote(lsp.name)} is not delegated to this PCE`);
    return lsp as LspRecord;
  }

  /** `make` runs only when the request can go, so that it sees the LSP as it is by then. */
  function perform(
    session: Session,
    what: string,
    wait: WaitOptions,
    make: () => Operation,
  ): Promise<LspRecord> {
    checkKeys('a wait', wait, ['timeoutMs', 'signal']);
    return session.wait<LspRecord>(`the answer to ${what}`, wait, (waiter) => {
      let forget = (): void => {};
      const callOff = onceSynchronised(session, () => {
        try {
          forget = operations(session).start(make(), waiter);
        } catch (thrown) {
          waiter.reject(thrown);
        }
      });
      return () => {
        callOff();
        forget();
      };
    });
  }

  const concerning = (target: LspRecord, group: Operation['group'], ...objects: PcepObject[]): Operation => ({
    group,
    target,
    setupType: target.setupType,
    objects,
  });

  /** What the LSP will be like once the PCC has done all that we asked. */
  function expected(record: LspRecord): Intent {
    const { newest, administrative } = record;
    const { hops, attributes } = newest.operational === 'down' ? record : newest;
    return operations(record.session!).intentFor(record) ?? { hops, attributes, administrative };
  }

  /** RFC 8231 §6.2: an update repeats every parameter that should stay. */
  function updateOf(record: LspRecord, change: LspUpdate, delegate: boolean): Operation {
    const session = sessionOf(record);
    const base = expected(record);
    const { hops = base.hops, administrative = base.administrative, tlvs } = change;
    types.require(session, record.setupType);
    checkHops(types, record, change.hops ?? []);
    const head = [Lsp({ plspId: record.plspId, delegate, administrative, tlvs }), Ero({ subobjects: hops })];
    const kept = allowedIn(session, Update, attributes.settle(base.attributes).filter(isKnown));
    const rest = attributes.apply(
      kept.map((object) => ({ ...object, mandatory: false })),
      change,
    );
    return {
      ...concerning(record, Update, ...head, ...rest),
      intent: { hops, administrative, attributes: rest },
    };
  }

  /** RFC 8231 §5.7.3 suggests an empty update, but FRR ignores the D flag and would clear the path. */
  const returnOf = (record: LspRecord): Operation => ({ ...updateOf(record, {}, false), intent: undefined });

  function setReturn(record: LspRecord, returnId: number | undefined): void {
    record.returnId = returnId;
    record.delegated = returnId === undefined;
  }

  function decline(record: LspRecord): void {
    try {
      record.returnId = operations(record.session!).send(returnOf(record));
    } catch (thrown) {
      pce.reportError(thrown, record.session);
    }
  }

  let update: LspDatabase['update'] = async (lsp, change, wait = {}) =>
    perform(sessionOf(lsp), `the update of ${quote(lsp.name)}`, wait, () =>
      updateOf(delegated(lsp), change, true),
    );

  negotiateStateful(pce, options);
  pce.on('up', (session) => {
    // A plugin loaded earlier may have closed it already.
    if (session.state !== 'up') return;
    database.arrive(session);
    awaitingSync.set(session, new Set());
  });
  pce.on('down', (session) => awaitingSync.has(session) && database.leave(session));
  const context: ReportContext = {
    database,
    destinationIn: (objects) => attributes.destinationIn(objects),
    operations,
    maxLspsPerPeer,
    maxLsps,
    onDelegated(record) {
      try {
        if (synchronous('acceptDelegation', acceptDelegation?.(record)) !== false) return;
      } catch (thrown) {
        pce.reportError(thrown, record.session);
      }
      setReturn(record, 0);
      if (record.session && isSynchronised(record.session)) decline(record);
    },
    onSynchronised(session) {
      // RFC 8231 §5.6: no update goes out during the synchronisation, not even to decline a delegation.
      for (const record of database.of(session.peer)?.byId.values() ?? [])
        if (record.returnId === 0) decline(record);
      const waiting = [...awaitingSync.get(session)!];
      awaitingSync.get(session)!.clear();
      for (const work of waiting) work();
    },
  };
  receiveReports(pce, context);

  return {
    distinguish: attributes.distinguish,
    inferDestination: attributes.inferDestination,
    sync: controlSync(context),
    get size() {
      return database.size;
    },
    get: (peer, name) => database.of(peer)?.byName.get(name),
    byId: (session, plspId) =>
      session.state === 'up' ? database.of(session.peer)?.byId.get(plspId) : undefined,
    all: (filter = {}) => database.all(filter),
    watch: (watcher) => database.watch(watcher),
    isSynchronised,
    whenSynchronised: (session, wait = {}) =>
      session.wait<void>('the end of the synchronisation', wait, ({ resolve }) =>
        onceSynchronised(session, resolve),
      ),

    async whenUp(lsp, wait = {}) {
      return sessionOf(lsp).wait<LspState>(`${quote(lsp.name)} to be up`, wait, ({ resolve, reject }) => {
        const isReady = (): boolean => isUp((lsp as LspRecord).newest.operational);
        const look = (change: LspChange): void => {
          if (change === 'removed')
            reject(new PcepError('cancelled', `${quote(lsp.name)} was removed`, { fromPeer: true }));
          else if (lsp.error !== undefined)
            reject(
              new PcepError('peer-error', `${quote(lsp.name)} failed: ${lsp.error}`, { fromPeer: true }),
            );
          else if (isReady()) resolve(lsp);
        };
        // An LSP that is up may still show why an earlier update was refused.
        if (isReady()) resolve(lsp);
        else look('changed');
        return database.watch(look, lsp);
      });
    },

    async update(lsp, change, wait) {
      sessionOf(lsp);
      checkKeys('an update', change, UPDATE_KEYS);
      return update(lsp, change, wait);
    },
    nextSrpId: (session) => operations(session).nextId(),
    intercept(interceptor) {
      const below = update;
      update = async (lsp, change, wait) => interceptor(lsp, change, () => below(lsp, change, wait));
    },

    async initiate(session, lsp, wait = {}) {
      if (!session) throw new PcepError('bad-value', `expected a session, not ${quote(session)}`);
      checkKeys('a new LSP', lsp, ['name', 'source', 'destination', 'setupType', ...UPDATE_KEYS]);
      const { name, destination, hops, administrative = true, setupType = types.of(hops) } = lsp;
      return perform(session, `the creation of ${quote(name)}`, wait, () => {
        requireCapability(session, 'initiate');
        types.require(session, setupType);
        if (!name || !destination)
          throw new PcepError('bad-value', 'a new LSP needs a name and a destination');
        if (database.of(session.peer)!.byName.has(name))
          throw new PcepError('bad-state', `${session.peer} already has an LSP named ${quote(name)}`);
        checkHops(types, { name, setupType, hops: [] }, hops);
        const { source = isIpv6(destination) ? '::' : '0.0.0.0' } = lsp;
        const object = Lsp({
          plspId: 0,
          delegate: true,
          administrative,
          tlvs: [SymbolicPathName({ name }), ...(lsp.tlvs ?? [])],
        });
        const objects = [
          object,
          endPoints(source, destination),
          Ero({ subobjects: hops }),
          ...attributeObjects(lsp),
        ];
        return { group: Initiation, target: name, setupType, objects, takes: true };
      });
    },

    async remove(lsp, wait = {}) {
      await perform(sessionOf(lsp), `the deletion of ${quote(lsp.name)}`, wait, () => {
        requireCapability(sessionOf(lsp), 'initiate');
        // FRR refuses a deletion without the D flag.
        return {
          ...concerning(delegated(lsp), Initiation, Lsp({ plspId: lsp.plspId, delegate: true })),
          removes: true,
        };
      });
    },

    removeAll: (session, wait = {}) =>
      session.wait<void>('the deletion of all initiated LSPs', wait, ({ resolve, reject }) => {
        const stops: (() => void)[] = [];
        const callOff = onceSynchronised(session, () => {
          try {
            requireCapability(session, 'initiate');
            const left = new Set(database.all({ peer: session.peer, initiated: true, delegated: true }));
            const objects = [Lsp({ plspId: 0, delegate: true })];
            const setupType = types.shared(session)[0]!;
            const srpId = operations(session).send({ group: Initiation, setupType, objects, removes: true });
            stops.push(
              operations(session).onFailure(srpId, reject),
              database.watch(
                (change, lsp) => void (change === 'removed' && left.delete(lsp) && !left.size && resolve()),
              ),
            );
            if (!left.size) resolve();
          } catch (thrown) {
            reject(thrown);
          }
        });
        return () => [callOff, ...stops].forEach((stop) => stop());
      }),

    async returnDelegation(lsp, wait = {}) {
      return perform(sessionOf(lsp), `the return of ${quote(lsp.name)}`, wait, () => {
        const record = delegated(lsp);
        const mark = (returnId: number | undefined): void => {
          setReturn(record, returnId);
          database.announce('changed', record);
        };
        const onRefused = (): void => void (record.returnId && mark(undefined));
        return { ...returnOf(record), onSent: mark, onRefused };
      });
    },

    async adopt(lsp, wait = {}) {
      return perform(sessionOf(lsp), `the adoption of ${quote(lsp.name)}`, wait, () => {
        requireCapability(sessionOf(lsp), 'initiate');
        return {
          ...concerning(lsp as LspRecord, Initiation, Lsp({ plspId: lsp.plspId, delegate: true })),
          takes: true,
        };
      });
    },
  };
}
