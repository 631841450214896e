// The options of the built-in plugins that concern a PCE and can be written as data.
import type { AssociationOptions } from 'pcepkit/association';
import type { BrpcOptions } from 'pcepkit/brpc';
import { builtins } from 'pcepkit/builtins';
import type { ComputeOptions } from 'pcepkit/compute';
import type { DomainOptions } from 'pcepkit/domain';
import type { ParentOptions } from 'pcepkit/hierarchy';
import type { LsOptions } from 'pcepkit/ls';
import type { ObjectivesOptions } from 'pcepkit/objectives';
import type { P2mpOptions } from 'pcepkit/p2mp';
import type { PathsOptions } from 'pcepkit/paths';
import type { PceccOptions } from 'pcepkit/pcecc';
import type { PceccSrOptions } from 'pcepkit/pcecc-sr';
import type { PlacementOptions } from 'pcepkit/placement';
import type { PolicyOptions } from 'pcepkit/policies';
import { LINK_METRICS } from 'pcepkit/search';
import type { SetupTypesOptions } from 'pcepkit/setup-types';
import type { SrMplsOptions } from 'pcepkit/sr-mpls';
import type { SrP2mpOptions } from 'pcepkit/sr-p2mp';
import type { SrPolicyOptions } from 'pcepkit/sr-policy';
import type { SyncPceOptions } from 'pcepkit/state-sync';
import type { StatefulPceOptions } from 'pcepkit/stateful';
import type { StatefulP2mpOptions } from 'pcepkit/stateful-p2mp';
import type { StoreOptions } from 'pcepkit/store';
import { z } from 'zod';
import { address, codePoints, count, listOf, milliseconds, section, text, truth, whole } from './values.js';

/** Lets the compiler hold each key and value to the plugin's own options. */
const optionsOf = <Options>(shape: { [Key in keyof Options]?: z.ZodType<Options[Key]> }): z.ZodRawShape =>
  shape as z.ZodRawShape;

const u16 = whole(0, 0xffff);
const label = whole(16, 0xfffff);
const addresses = z.union([listOf(address), z.literal('all')]);
const otherPce = { host: text.optional(), port: u16.optional(), localAddress: address.optional() };

const OPTIONS: Readonly<Record<string, z.ZodRawShape>> = {
  association: optionsOf<AssociationOptions>({
    ranges: listOf(z.strictObject({ type: u16, start: u16, count: u16 })),
    maxGroups: count,
    maxMembers: count,
  }),
  brpc: optionsOf<BrpcOptions>({
    id: address,
    domains: listOf(text),
    pces: listOf(z.strictObject({ id: address, domains: listOf(text), ...otherPce })),
    parent: z.strictObject(otherPce),
    timeoutMs: milliseconds,
  }),
  compute: optionsOf<ComputeOptions>({ metric: z.enum(LINK_METRICS), workLimit: count, landmarks: truth }),
  domain: optionsOf<DomainOptions>({ peers: addresses }),
  hierarchy: optionsOf<ParentOptions>({ children: addresses }),
  ls: optionsOf<LsOptions>({
    remote: truth,
    universe: whole(0, Number.MAX_SAFE_INTEGER).transform(BigInt),
    maxElements: count,
    maxAbsent: count,
    retainMs: milliseconds,
    flapLimit: count,
    flapHoldMs: milliseconds,
  }),
  objectives: optionsOf<ObjectivesOptions>({
    allowed: listOf(z.enum(['mcp', 'mlp', 'mbp', 'mbc', 'mll', 'mcc', 'spt', 'mct', 'msl', 'mss', 'msn'])),
    disclose: truth,
    advertise: truth,
    fallback: z.enum(['mcp', 'mlp', 'mbp']),
  }),
  p2mp: optionsOf<P2mpOptions>({ fragmentTimeoutMs: milliseconds, maxFragmentBytes: count }),
  paths: optionsOf<PathsOptions>({ syncTimeoutMs: milliseconds, maxPending: count }),
  pcecc: optionsOf<PceccOptions>({
    range: z.strictObject({ start: label, size: count }),
    stateTimeoutMs: milliseconds,
    maxInstructions: count,
    maxPerSecond: count,
  }),
  'pcecc-sr': optionsOf<PceccSrOptions>({
    setupType: whole(0, 255),
    srgbSize: count,
    lastHop: z.enum(['pop', 'explicit-null', 'swap']),
    holdMs: milliseconds,
  }),
  placement: optionsOf<PlacementOptions>({ dampingMs: milliseconds, revertMs: milliseconds }),
  policies: optionsOf<PolicyOptions>({ asn: whole(0, 0xffffffff) }),
  'setup-types': optionsOf<SetupTypesOptions>({ rsvp: truth }),
  'sr-mpls': optionsOf<SrMplsOptions>({ legacyCapability: truth }),
  'sr-p2mp': optionsOf<SrP2mpOptions>({
    associationType: u16,
    maxCandidates: count,
    maxLeaves: count,
    timeoutMs: milliseconds,
  }),
  'sr-policy': optionsOf<SrPolicyOptions>({ explicitNull: truth, invalidation: truth }),
  'state-sync': optionsOf<SyncPceOptions>({
    avoid: truth,
    incremental: truth,
    triggered: truth,
    resync: truth,
  }),
  stateful: optionsOf<StatefulPceOptions>({
    update: truth,
    initiate: truth,
    speakerId: text,
    retainMs: milliseconds,
    maxLspsPerPeer: count,
    maxLsps: count,
  }),
  'stateful-p2mp': optionsOf<StatefulP2mpOptions>({ maxLeavesPerPeer: count }),
  store: optionsOf<StoreOptions>({ reclaimMs: milliseconds }),
};

/** What the file says to one plugin. */
type GivenOptions = Record<string, unknown> & { codePoints?: z.output<typeof codePoints> };

/** By plugin name. A plugin from a module is given its options as they are. */
export const pluginOptions = z
  .object(
    Object.fromEntries(builtins.map(({ id }) => [id, section({ ...OPTIONS[id], codePoints }).optional()])),
  )
  .catchall(z.looseObject({ codePoints: codePoints.optional() }).nullable()) as z.ZodType<
  Record<string, GivenOptions | null>
>;
