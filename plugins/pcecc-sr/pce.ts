import { type Pce, PcepError, quote } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { pcecc, PceccErrors, Reconciler, Rounds } from 'pcepkit/pcecc';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { negotiatePceccSr, routerIdsIn } from './capability.js';
import { PCECC_SR } from './codecs.js';
import { Domain, type Member, pairText } from './domain.js';
import { Goals } from './goals.js';
import { guardPaths } from './guard.js';
import { sidKind } from './instruction.js';
import { DEFAULT_SRGB, type PceccSrOptions } from './options.js';
import { type Plan, Planner } from './planner.js';
import { publish } from './publisher.js';
import { isNode, keyOf, type SidRecord, SIDS, storedSids } from './records.js';
import { Slots } from './slots.js';

/** A SID, and how far it has got. */
export interface SidStatus extends SidRecord {
  /** Path computation may use it. */
  readonly usable: boolean;
  /** The ids of the PCECC-SR routers that should hold it and have not acknowledged it. */
  readonly missingAt: readonly string[];
}

/** What `pce.use(pceccSr)` gives. */
export interface SidController {
  /** Every SID in the store. A standby has the same. */
  sids(): SidStatus[];
  /** Why nodes or adjacencies have no SID, such as a range that is used up. */
  problems(): PcepError[];
}

function checkOptions({ srgbSize = 1, holdMs = 0, lastHop = 'pop' }: PceccSrOptions): void {
  const fail = (name: string, wanted: string, value: unknown): never => {
    throw new PcepError('bad-option', `${name} must be ${wanted}, not ${quote(value)}`);
  };
  if (!Number.isInteger(srgbSize) || srgbSize < 1) fail('srgbSize', 'a whole number from 1', srgbSize);
  if (!(holdMs >= 0)) fail('holdMs', '0 or more', holdMs);
  if (!['pop', 'explicit-null', 'swap'].includes(lastHop))
    fail('lastHop', 'pop, explicit-null or swap', lastHop);
}

export function setUpPce(pce: Pce, options: PceccSrOptions): SidController {
  const { setupType = PCECC_SR, srgbSize = DEFAULT_SRGB.size, holdMs = 120_000, lastHop = 'pop' } = options;
  checkOptions(options);
  const [controller, computer, state, network] = [
    pce.use(pcecc),
    pce.use(compute),
    pce.use(store),
    pce.use(topology),
  ];
  const channel = controller.open(sidKind(pce, setupType));
  const domain = new Domain(pce, channel, srgbSize);
  const slots = new Slots(network);
  const planner = new Planner(pce.clock, domain, controller.labels, { ...options, holdMs });
  const goals = new Goals(lastHop, controller.nextCcId);
  const rounds = new Rounds(pce, round);
  const reconciler = new Reconciler(pce, channel, rounds);
  const setGaps = guardPaths(pce);
  let problems: Plan['problems'] = new Map();
  let stored = storedSids(state).size > 0;
  let metRouters = false;
  let hadMembers = false;
  let closed = false;

  function showAcknowledged(): void {
    const hasFailed = (member: Member, record: SidRecord): boolean =>
      reconciler.hasFailed(member.session, goals.keyAt(member, record));
    setGaps(publish(slots, domain, storedSids(state), hasFailed));
  }

  function instruct(member: Member, records: ReadonlyMap<string, SidRecord>, plan: Plan): void {
    reconciler.reconcile(member.session, {
      ...goals.of(member, domain.sizeOf(member.node), records, plan),
      failed(goal, { code }) {
        if (code !== PceccErrors.CannotAllocate.kind) return;
        for (const [key, record] of records) if (goals.keyAt(member, record) === goal) planner.lost.add(key);
      },
    });
  }

  async function round(): Promise<void> {
    domain.learnRouterIds();
    // Routers that take only labels must not cost a walk over the network each time that one of them comes or goes.
    if (!stored && !(hadMembers ||= domain.members().length > 0)) return;
    showAcknowledged();
    if (!state.leading) return;
    const plan = await controller.labels.transact((transaction) =>
      planner.plan(slots.all(), storedSids(state), transaction),
    );
    if (closed) return;
    for (const [key, error] of plan.problems)
      if (problems.get(key)?.message !== error.message) pce.reportError(error);
    problems = plan.problems;
    // A SID that has changed must leave the topology before it leaves the routers.
    showAcknowledged();
    const records = storedSids(state);
    for (const member of domain.members()) if (member.session.state === 'up') instruct(member, records, plan);
    if (plan.againMs < Infinity) rounds.ask(plan.againMs);
  }

  /** A PCE that has never met a PCECC router does no work at all. */
  const ask = (): void => void ((stored || metRouters) && rounds.ask());

  negotiatePceccSr(pce, setupType);
  computer.addSetup(setupType, computer.setupOf(SR_MPLS));
  computer.locate(({ peerOpen }) => routerIdsIn(peerOpen).find((id) => network.find(id)));
  controller.routers.watch(() => {
    metRouters = true;
    ask();
  });
  // Another PCE's doing is undone slowly, so that two that do not share a store cannot flood the routers.
  channel.watch((_, now) => (state.leading && now && !now.cci.byPcc ? rounds.askLater() : rounds.ask()));
  const stops = [
    network.watch(({ type }) => type !== 'link-booked' && ask()),
    state.watch(SIDS, () => {
      stored = true;
      ask();
    }),
    state.watchLeading(() => {
      planner.restart();
      ask();
    }),
  ];
  // The topology may outlive this PCE, and go to another, which must not take our SIDs for configured ones.
  pce.on('close', () => {
    closed = true;
    stops.forEach((stop) => stop());
    for (const slot of stored ? slots.all() : []) slots.show(slot, undefined);
  });

  return {
    problems: () => [...problems.values()],
    sids() {
      const holdings = domain
        .members()
        .map((member) => ({ id: member.node.id, held: domain.holdings(member) }));
      const usable = new Map(
        slots.all().map(({ node, fec, given, shown }) => [fec && keyOf(node.id, fec), given ?? shown]),
      );
      return [...storedSids(state)].map(([key, record]) => ({
        ...record,
        usable: usable.get(key) === record.sid,
        missingAt: holdings
          .filter(
            ({ id, held }) =>
              (isNode(record) || id === record.router) && !held.has(pairText(record.fec, record.sid)),
          )
          .map(({ id }) => id),
      }));
    },
  };
}
