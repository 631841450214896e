import { checkKeys, type ChildOf, find, type Pcc, PcepError, quote, type Session } from 'pcepkit';
import {
  ATTRIBUTE_KEYS,
  attributeObjects,
  type Hop,
  type PathAttributes,
  type RecordedHop,
  Request,
} from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { type AttributeRules, Attributes } from './attributes.js';
import { type CapabilityOptions, checkLimits, negotiateStateful } from './capability.js';
import { Lsp, type LspError, type Operational } from './codecs.js';
import { Delegation } from './delegation.js';
import { followInstructions } from './instructions.js';
import type { LocalLsp, LocalRecord } from './local-lsp.js';
import { type Forwarding, LocalTable, type LspExtension, type SyncPlan } from './local-table.js';

/** Options of {@link stateful} on a PCC. */
export interface StatefulPccOptions extends CapabilityOptions {
  /** PCC: how paths from a PCE reach the data plane. Without it the PCC only reports. */
  readonly forwarding?: Forwarding;
  /** PCC: how long a lost PCE keeps its delegations. Default 30,000. */
  readonly redelegationTimeoutMs?: number;
  /** PCC: how long what a PCE set outlives its control. Default 60,000; may be Infinity. */
  readonly stateTimeoutMs?: number;
  /** PCC: the most LSPs that PCEs may create. Default 100,000. */
  readonly maxInitiated?: number;
  /** PCC: the most requests of one PCE that may wait for the data plane. Default 100,000. */
  readonly maxPending?: number;
  /** PCC: the source of an initiated LSP that names none. Default: our address on the session. */
  readonly address?: string;
}

/** What a product tells the PCC about an LSP. What is left out stays as it is. */
export interface LocalUpdate extends PathAttributes {
  readonly hops?: readonly Hop[];
  readonly recordedHops?: readonly RecordedHop[];
  readonly administrative?: boolean;
  readonly operational?: Operational;
  /** Why it is down. A new `operational` state without one clears it. */
  readonly error?: LspError;
  readonly tlvs?: readonly ChildOf<'lsp'>[];
}

/** An LSP that the operator configured. It starts `down` unless said otherwise. */
export interface NewLocalLsp extends LocalUpdate {
  readonly name: string;
  readonly source: string;
  readonly destination: string;
  /** Default: the one that `hops` belong to. */
  readonly setupType?: number;
  /** Hand it to a PCE whenever one is there. */
  readonly delegate?: boolean;
}

/** What `pcc.use(stateful)` gives. Every change is reported to every stateful PCE. */
export interface LocalLsps extends AttributeRules {
  get(name: string): LocalLsp | undefined;
  byId(plspId: number): LocalLsp | undefined;
  all(): LocalLsp[];
  /** Records an LSP that the product has set up itself. `forwarding` is not called. */
  add(config: NewLocalLsp): LocalLsp;
  /** Records what the product has changed, or has seen happen. */
  update(lsp: LocalLsp, change: LocalUpdate): void;
  /** Forgets an LSP, and tells the PCEs that it is gone. */
  remove(lsp: LocalLsp): void;
  /** Hands the LSP to this PCE, or to the first that will have it. */
  delegate(lsp: LocalLsp, session?: Session): void;
  /** Takes it back. The PCE's path stays until the state timeout. */
  revoke(lsp: LocalLsp): void;
  /** Lets another plugin take part. */
  extend(extension: LspExtension): void;
  /** Whether an extension has reports of its own for a synchronisation. */
  readonly extended: boolean;
  /** A PLSP-ID for something that another plugin reports itself. */
  reserveId(): number;
  releaseId(plspId: number): void;
  /** Sends a PCE the LSPs and the end marker: for a session that an extension defers, or once more. */
  synchronise(session: Session, plan?: SyncPlan): Promise<void>;
  /** Tells one PCE of an LSP as it is, perhaps in answer to a request. */
  report(lsp: LocalLsp, session: Session, srpId?: number): void;
}

const UPDATE_KEYS = [
  'hops',
  'recordedHops',
  'administrative',
  'operational',
  'error',
  'tlvs',
  ...ATTRIBUTE_KEYS,
] as const;

export function setUpPcc(pcc: Pcc, options: StatefulPccOptions): LocalLsps {
  const { forwarding, redelegationTimeoutMs = 30_000, address } = options;
  const { maxInitiated = 100_000, maxPending = 100_000 } = options;
  const { stateTimeoutMs = Math.max(60_000, redelegationTimeoutMs) } = options;
  checkLimits({ redelegationTimeoutMs, maxInitiated, maxPending });
  if (!(stateTimeoutMs >= redelegationTimeoutMs))
    throw new PcepError('bad-option', 'stateTimeoutMs cannot be less than redelegationTimeoutMs');
  const attributes = new Attributes();
  const table = new LocalTable(pcc);
  const delegation = new Delegation(pcc, table, forwarding, { redelegationTimeoutMs, stateTimeoutMs });

  function recordOf(lsp: LocalLsp): LocalRecord {
    if (!lsp) throw new PcepError('bad-value', `expected an LSP, not ${quote(lsp)}`);
    const record = table.byId.get(lsp.plspId);
    if (record === lsp) return record;
    throw new PcepError('bad-state', `${quote(lsp.name)} is not an LSP of this PCC`);
  }

  function needForwarding(): void {
    if (!forwarding)
      throw new PcepError('bad-option', 'to delegate, give the stateful plugin a "forwarding" option');
  }

  function releasable(lsp: LocalLsp): LocalRecord {
    if (lsp.initiated && lsp.delegatedTo)
      throw new PcepError('bad-state', `${quote(lsp.name)} stays with the PCE that controls it`);
    return recordOf(lsp);
  }

  function apply(record: LocalRecord, change: LocalUpdate): void {
    const {
      hops = record.hops,
      administrative = record.administrative,
      operational = record.operational,
      tlvs = record.tlvs,
    } = change;
    const recordedHops = change.recordedHops ?? (change.hops ? undefined : record.recordedHops);
    const error = change.error ?? (change.operational === undefined ? record.error : undefined);
    const next = {
      hops,
      recordedHops,
      administrative,
      operational,
      error,
      tlvs,
      attributes: attributes.settle(attributes.apply(record.attributes, change)),
    };
    table.validate(record, next);
    Object.assign(record, next);
    // The operator's word also counts once the PCE's path is gone.
    const { configured } = record;
    record.configured = configured && {
      hops: change.hops ?? configured.hops,
      administrative: change.administrative ?? configured.administrative,
      tlvs: change.tlvs ?? configured.tlvs,
      attributes: attributes.settle(attributes.apply(configured.attributes, change)),
    };
  }

  const announce = (record: LocalRecord): void => void (record.life === 'live' && table.report(record));

  negotiateStateful(pcc, forwarding ? options : { ...options, update: false, initiate: false });
  followInstructions(pcc, { table, delegation, attributes, forwarding, maxInitiated, maxPending, address });
  // RFC 8231 §5.8.3.
  pcc.beforeSend(Request, (objects) => {
    const record = table.byId.get(find(objects, Lsp)?.plspId ?? 0);
    if (record?.delegatedTo)
      throw new PcepError('bad-state', `revoke ${quote(record.name)} before asking for its path`);
  });
  pcc.on('up', (session) => {
    // A plugin loaded earlier may have closed it already.
    if (session.state !== 'up') return;
    const deferred = table.extensions.some(({ defers }) => defers?.(session));
    if (deferred) table.deferred.add(session);
    delegation.arrived(session);
    return deferred ? undefined : table.synchronise(session);
  });

  return {
    distinguish: attributes.distinguish,
    inferDestination: attributes.inferDestination,
    synchronise: (session, plan) => table.synchronise(session, plan),
    report: (lsp, session, srpId) => table.reportTo(session, lsp as LocalRecord, srpId ? { srpId } : {}),
    byId: (plspId) => (table.byId.get(plspId)?.life === 'live' ? table.byId.get(plspId) : undefined),
    extend: (extension) => void table.extensions.push(extension),
    get extended() {
      return table.extensions.some(({ holdsState }) => holdsState?.());
    },
    reserveId() {
      const plspId = table.freeId();
      table.reserved.add(plspId);
      return plspId;
    },
    releaseId: (plspId) => void table.reserved.delete(plspId),
    get: (name) => (table.byName.get(name)?.life === 'live' ? table.byName.get(name) : undefined),
    all: () => [...table.byId.values()].filter(({ life }) => life === 'live'),
    add(config) {
      checkKeys('a new LSP', config, [
        'name',
        'source',
        'destination',
        'setupType',
        'delegate',
        ...UPDATE_KEYS,
      ]);
      const {
        name,
        source,
        destination,
        hops = [],
        administrative = true,
        tlvs = [],
        delegate = false,
      } = config;
      if (delegate) needForwarding();
      const setupType = config.setupType ?? pcc.use(setupTypes).of(hops);
      const path = { hops, administrative, tlvs, attributes: attributeObjects(config) };
      const record = table.create({ name, source, destination, setupType, initiated: false, ...path });
      try {
        apply(record, {
          operational: config.operational,
          error: config.error,
          recordedHops: config.recordedHops,
        });
      } catch (thrown) {
        table.remove(record);
        throw thrown;
      }
      record.life = 'live';
      record.wantsPce = delegate;
      if (delegate) delegation.place(record);
      table.report(record);
      return record;
    },
    update(lsp, change) {
      checkKeys('an update', change, UPDATE_KEYS);
      apply(recordOf(lsp), change);
      announce(recordOf(lsp));
    },
    remove: (lsp) => table.remove(recordOf(lsp)),
    delegate(lsp, session) {
      needForwarding();
      const record = releasable(lsp);
      if (session && (session.state !== 'up' || !delegation.canTake(session, record))) {
        throw new PcepError('not-negotiated', `${session.peer} cannot take ${quote(lsp.name)}`);
      }
      record.wantsPce = true;
      record.declinedBy = [];
      if (session) delegation.grant(record, session);
      else if (!record.delegatedTo) delegation.place(record);
      announce(record);
    },
    revoke(lsp) {
      const record = releasable(lsp);
      record.wantsPce = false;
      delegation.place(record);
      announce(record);
    },
  };
}
