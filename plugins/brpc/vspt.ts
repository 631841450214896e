// A tree of branches on the wire (RFC 5441 §6).
import { type Element, findAll, is, type PcepObject } from 'pcepkit';
import { type Domain, formatDomain, holdsNode, isGlobal } from 'pcepkit/domain';
import { addressHop, Ero, type Hop, intendedValue, Metric, type PathReply } from 'pcepkit/paths';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import type { Topology, TopologyNode } from 'pcepkit/topology';
import { type Accounts, bestOf, type Branch, type Measure } from './branches.js';
import type { Job, Turn } from './job.js';

/** Stands for the SID of an entry that has none. The PCE before us reads only the NAI. */
const EXPLICIT_NULL = 0;

/** A branch starts with its entry. In a list of segments, that is the entry's own SID with its NAI. */
export function branchObjects({ entry, hops, values }: Branch, setupType: number): PcepObject[] {
  const address = entry.routerId ?? entry.addresses[0];
  if (address === undefined) return [];
  const first =
    setupType === SR_MPLS ? SrHop({ label: entry.sid ?? EXPLICIT_NULL, nai: address }) : addressHop(address);
  return [
    Ero({ subobjects: [first, ...hops] }),
    ...[...values].map(([type, value]) => Metric({ type, value })),
  ];
}

function addressOf(hop: Element): string | undefined {
  const nai = is(hop, SrHop) ? hop.nai : undefined;
  const address: unknown =
    (typeof nai === 'object' ? nai.remote : nai) ??
    Reflect.get(hop, 'address') ??
    Reflect.get(hop, 'routerId');
  return typeof address === 'string' ? address : undefined;
}

/** The routers that a hop of an ERO or RRO may lead to. */
export function ownersOf(topology: Topology, hop: Element): readonly TopologyNode[] {
  const address = addressOf(hop);
  return address === undefined ? [] : topology.owners(address);
}

function valuesOf(
  { hops, attributes }: PathReply['paths'][number],
  { measures }: Accounts,
): Map<Measure, number> {
  const given = findAll(attributes, Metric).filter(
    ({ type, value }) => measures.includes(type as Measure) && value >= 0 && value < Infinity,
  );
  // A PCE may echo a bound beside the value that it computed, which then comes last and counts.
  const ordered = given.toSorted((a, b) => +b.bound - +a.bound);
  const values = new Map(ordered.map(({ type, value }) => [type as Measure, intendedValue(value)]));
  return measures.includes('sidDepth') ? values.set('sidDepth', hops.length - 1) : values;
}

/** §4.2: a PCE that keeps its hops to itself may give only the entry, from which the destination is a loose hop. */
function hopsAfter(
  entry: TopologyNode,
  hops: readonly Hop[],
  { request, station }: Job,
): readonly Hop[] | undefined {
  const { destination } = request.endPoints;
  if (hops.length > 1) return hops.slice(1);
  if (station.topology.findAll(destination).includes(entry)) return [];
  return request.setupType === SR_MPLS
    ? undefined
    : [Object.assign(addressHop(destination), { loose: true })];
}

/** Why a path of the PCE for `domain` cannot be believed. */
function flawOf(hops: readonly Hop[], domain: Domain, { request, station }: Job): string | undefined {
  const comesBack = (hop: Hop): boolean =>
    ownersOf(station.topology, hop).some(
      (node) => node.as !== domain.as && station.holds(node) && isGlobal(addressOf(hop)!),
    );
  if (!hops.length) return 'an empty path';
  if (hops.some((hop) => is(hop, SrHop) !== (request.setupType === SR_MPLS)))
    return 'a path of another setup type';
  return hops.some(comesBack) ? 'a path that comes back to us' : undefined;
}

/** The branches of the next PCE's reply that start at a router which we know. Throws if the reply makes no sense. */
export function branchesIn(
  { paths }: PathReply,
  job: Job,
  { run, rest }: Turn,
  accounts: Accounts,
): Branch[] {
  const { topology, relay } = job.station;
  const { domain, entry: only } = rest[0]!;
  const gate = domain.as === run.at(-1)!.domain.as ? domain : { as: domain.as };
  const branches = paths.flatMap((path) => {
    const values = valuesOf(path, accounts);
    const isPriced = [accounts.metric, ...accounts.bounds.keys()].every((type) => values.has(type));
    const flaw = flawOf(path.hops, domain, job) ?? (isPriced ? undefined : 'paths without their costs');
    if (flaw) throw relay.broken(`the PCE for ${formatDomain(domain)} gave ${flaw}`);
    const entry = ownersOf(topology, path.hops[0]!).find((node) =>
      only ? node === only : holdsNode(gate, node),
    );
    if (!entry) return [];
    // Nothing is left to travel if the destination is an address of the entry that we do not know.
    const hops =
      path.hops.length === 1 && !values.get(accounts.metric) ? [] : hopsAfter(entry, path.hops, job);
    return hops ? { entry, hops, values } : [];
  });
  return bestOf(branches, accounts);
}
