import { checkKeys, isIpv6, type Pcc, PcepError, type PcepObject, quote, type Session } from 'pcepkit';
import { UNLIMITED_PATHS } from 'pcepkit/multipath';
import { Objective } from 'pcepkit/objectives';
import { ATTRIBUTE_KEYS, attributeObjects, Lspa, type PathAttributes } from 'pcepkit/paths';
import { pcecc } from 'pcepkit/pcecc';
import { PCRpt, stateful } from 'pcepkit/stateful';
import { canonicalAddress } from 'pcepkit/topology';
import { associationFor, DEFAULT_PREFERENCE } from './candidate.js';
import { negotiateSrP2mp, replicates } from './capability.js';
import { Delegation } from './router/delegation.js';
import { createCarriers } from './groups.js';
import { SegmentInstaller } from './router/installer.js';
import { LocalIds } from './router/local-ids.js';
import { type Candidate, leavesOf, LocalTable, type Policy, stateOf } from './router/local-trees.js';
import { settingsOf, type SrP2mpOptions } from './options.js';
import { followRequests } from './router/requests.js';
import { type ReplicationSegment, segmentKind } from './segment.js';

/** A candidate path that the operator configures at its root. `metric` defaults to `te`. */
export interface NewLocalCandidate extends PathAttributes {
  /** Its symbolic path name. */
  readonly name: string;
  /** Default: a new policy. */
  readonly treeId?: number;
  /** Addresses to add to the leaves of the policy. */
  readonly leaves?: readonly string[];
  /** Default 100. */
  readonly preference?: number;
  readonly objective?: 'shortest' | 'cheapest';
  /** Asks for backup branches. */
  readonly protect?: boolean;
}

/** A candidate path at its root, as it was when it was asked for. */
export interface LocalCandidate {
  readonly name: string;
  readonly plspId: number;
  readonly treeId: number;
  readonly instanceId: number;
  readonly preference: number;
  /** A PCE created it. */
  readonly initiated: boolean;
  readonly state: 'down' | 'up' | 'active';
  readonly leaves: readonly string[];
}

/** What `pcc.use(srP2mp)` gives. Every change is reported to every PCE. */
export interface LocalTrees {
  /** The candidate paths that this router is the root of. */
  candidates(): LocalCandidate[];
  segments(): ReplicationSegment[];
  /** Configures a candidate path, and hands it to a PCE. */
  add(config: NewLocalCandidate): LocalCandidate;
  /** Tells of leaves that a multicast protocol has found, for a PCE's tree too. */
  join(treeId: number, leaves: readonly string[]): void;
  /** Takes back leaves that `add` or `join` gave. */
  leave(treeId: number, leaves: readonly string[]): void;
  /** Tells that a candidate path has failed, or works again. The best that works carries the traffic. */
  setFailed(name: string, failed: boolean): Promise<void>;
  /** Deletes a configured candidate path by its name, or by a number all those of that tree (draft §5). */
  remove(which: string | number): Promise<void>;
}

function viewOf(candidate: Candidate): LocalCandidate {
  const { lsp, policy, instanceId, rank, initiated } = candidate;
  const ids = { plspId: lsp.plspId, treeId: policy.treeId, instanceId };
  return {
    name: lsp.name,
    ...ids,
    preference: rank.preference,
    initiated,
    state: stateOf(candidate),
    leaves: leavesOf(candidate),
  };
}

function constraintsOf({ objective, protect, ...attributes }: NewLocalCandidate): PcepObject[] {
  const objects = attributeObjects(protect ? { excludeAny: 0, ...attributes } : attributes);
  return [
    ...objects.map((object) =>
      protect && object.kind === Lspa.kind ? { ...object, localProtection: true } : object,
    ),
    ...(objective ? [Objective({ code: objective === 'cheapest' ? 'mct' : 'spt' })] : []),
  ];
}

function addressesLike(root: string, leaves: readonly string[]): string[] {
  return leaves.map((leaf) => {
    const address = typeof leaf === 'string' ? canonicalAddress(leaf) : undefined;
    if (address && isIpv6(address) === isIpv6(root)) return address;
    throw new PcepError('bad-value', `a leaf must be an address like the root's ${root}, not ${quote(leaf)}`);
  });
}

export function setUpPcc(pcc: Pcc, options: SrP2mpOptions): LocalTrees {
  const settings = settingsOf(options);
  const { associationType } = settings;
  const router = pcc.use(pcecc);
  const carriers = createCarriers(pcc);
  const ids = new LocalIds(pcc.use(stateful));
  const table = new LocalTable(pcc, settings, ids, router.table, carriers.candidates);
  const delegation = new Delegation(pcc, table, router.stateTimeoutMs);
  const keeper = router.keep(
    segmentKind(carriers.segments, true),
    new SegmentInstaller(pcc, router, ids, table),
  );
  let configured = 0;

  async function synchronise(session: Session): Promise<void> {
    for (const candidate of table.byId.values()) {
      if (session.state !== 'up') return;
      delegation.offer(candidate);
      table.reportTo(session, candidate, 0, true);
      if (session.congested) await session.drained();
    }
  }

  function policyOf(treeId: number): Policy {
    const policy = table.policies.get(treeId);
    if (policy) return policy;
    throw new PcepError('bad-state', `this PCC is the root of no tree ${quote(treeId)}`);
  }

  function candidateOf(name: string): Candidate {
    const candidate = [...table.byId.values()].find(({ lsp }) => lsp.name === name);
    if (candidate) return candidate;
    throw new PcepError('bad-state', `this PCC has no candidate path ${quote(name)}`);
  }

  function checkRoom(policy: Policy | undefined, discovered: readonly string[]): void {
    for (const { given } of policy?.candidates ?? [{ given: [] }]) table.checkSize(given, discovered);
  }

  function discover(policy: Policy, leaves: readonly string[]): void {
    checkRoom(policy, leaves);
    policy.discovered = leaves;
    for (const candidate of policy.candidates) table.report(candidate);
  }

  negotiateSrP2mp(pcc, associationType, Math.min(settings.maxBranches, UNLIMITED_PATHS));
  followRequests({ pcc, associationType, ids, table, delegation, keeper, carrier: carriers.candidates });
  pcc.use(stateful).extend({
    synchronise: (session) => (table.byId.size && replicates(session) ? synchronise(session) : undefined),
    holdsState: () => table.byId.size > 0,
  });

  return {
    candidates: () => [...table.byId.values()].map(viewOf),
    segments: () => keeper.all(),

    add(config) {
      const own = ['name', 'treeId', 'leaves', 'preference', 'objective', 'protect'] as const;
      checkKeys('a candidate path', config, [...own, ...ATTRIBUTE_KEYS]);
      const { name, treeId = 0, preference = DEFAULT_PREFERENCE } = config;
      const known = table.policies.get(treeId);
      const root = known?.root ?? router.addresses[0];
      if (!root) throw new PcepError('bad-option', 'to be a root, give the pcecc plugin "addresses"');
      const leaves = [
        ...new Set([...(known?.discovered ?? []), ...addressesLike(root, config.leaves ?? [])]),
      ];
      const rank = {
        preference,
        origin: 'configuration',
        asn: 0,
        address: root,
        discriminator: ++configured,
      } as const;
      const constraints = constraintsOf(config);
      // What does not fit is refused now, and not in the middle of a synchronisation.
      pcc.codec.encode(
        PCRpt({
          objects: [associationFor(associationType, { root, treeId, instanceId: 0 }, rank), ...constraints],
        }),
      );
      checkRoom(known, leaves);
      const candidate = table.create(
        name,
        { root, treeId },
        { initiated: false, constraints, rank, given: [], administrative: true },
      );
      delegation.offer(candidate);
      discover(candidate.policy, leaves);
      return viewOf(candidate);
    },

    join(treeId, leaves) {
      const policy = policyOf(treeId);
      discover(policy, [...new Set([...policy.discovered, ...addressesLike(policy.root, leaves)])]);
    },

    leave(treeId, leaves) {
      const policy = policyOf(treeId);
      const leaving = new Set(addressesLike(policy.root, leaves));
      discover(
        policy,
        policy.discovered.filter((leaf) => !leaving.has(leaf)),
      );
    },

    setFailed: async (name, failed) => table.change(candidateOf(name), () => ({ failed })),

    async remove(which) {
      const candidates = typeof which === 'number' ? [...policyOf(which).candidates] : [candidateOf(which)];
      const foreign = candidates.find(({ initiated }) => initiated);
      if (foreign) throw new PcepError('bad-state', `${quote(foreign.lsp.name)} is for its PCE to delete`);
      for (const candidate of candidates) await table.remove(candidate);
    },
  };
}
