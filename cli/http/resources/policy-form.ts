// A policy as people write it, and the intent that it is stored as.
import { find, findAll, is, parseAddress, type PcepObject, printable, quote } from 'pcepkit';
import { excludeRoute, formatRoute, includeRoute, parseDomainWord, routeWords } from 'pcepkit/domain';
import { Xro } from 'pcepkit/exclusions';
import type { Intent, IntentStatus } from 'pcepkit/intents';
import { Bandwidth, bitsPerSecond, intendedValue, Iro, Lspa, Metric } from 'pcepkit/paths';
import { LINK_METRICS } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { SRV6 } from 'pcepkit/srv6';
import type { Topology } from 'pcepkit/topology';
import { z } from 'zod';
import { nodeNamed } from '../api.js';
import { Refusal } from '../refusal.js';
import { constraints } from './paths.js';

const SETUPS = { 'sr-mpls': SR_MPLS, srv6: SRV6, 'rsvp-te': RSVP_TE } as const;
const word = z.int().min(0).max(0xffffffff);
const label = z.int().min(16).max(0xfffff);
const priority = z.int().min(0).max(7).optional();

/** It goes into a URL, where `.` and `..` mean something else. */
const storedName = z
  .string()
  .min(1)
  .max(255)
  .refine(
    (name) => printable(name) === name && !/^\.\.?$/.test(name),
    'expected printable text other than . and ..',
  );

export const PolicyForm = z.strictObject({
  headEnd: z.string().min(1).describe('A node, a peer, or the address of a router that has yet to connect'),
  name: storedName,
  endpoint: z.string().min(1).describe('A node or an address'),
  colour: word.optional().describe('Without one it is a plain PCE-initiated LSP'),
  preference: word.optional(),
  bindingSid: z
    .union([label, z.string()], 'expected a label from 16 to 1048575, an IPv6 address or "any"')
    .optional(),
  setup: z.enum(['sr-mpls', 'srv6', 'rsvp-te']).optional().describe('Default sr-mpls'),
  ...constraints,
  bounds: z
    .partialRecord(z.enum(LINK_METRICS), z.number().min(0))
    .optional()
    .describe('Delays are in microseconds'),
  setupPriority: priority,
  holdPriority: priority,
  via: z.array(z.string()).optional().describe('Nodes, ASes and areas to pass, in order'),
  avoid: z.array(z.string()).optional().describe('The same, or `srlg:7`, to keep off'),
  labels: z
    .array(z.int().min(0).max(0xfffff))
    .min(1)
    .optional()
    .describe('An explicit path, which is never moved'),
});
export type PolicyForm = z.output<typeof PolicyForm>;

const MARK = /^(?:(?:strict|loose|avoid|maybe):)?/i;

/** PCEP names a node by an address. */
function addressOf(network: Topology, key: string): string {
  if (parseAddress(key) && !network.node(key)) return key;
  const { routerId } = nodeNamed(network, key);
  if (routerId) return routerId;
  throw new Refusal(400, 'unknown-node', `${quote(key)} has no router ID`);
}

function routeText(network: Topology, places: readonly string[]): string {
  const spell = (text: string): string => {
    const mark = network.node(text) ? '' : MARK.exec(text)![0];
    const place = text.slice(mark.length);
    const isNode = network.node(place) ?? !(parseDomainWord(place) ?? /^srlg:|^[\d.:a-f]+[/#]/i.exec(place));
    return mark + (isNode ? addressOf(network, place) : place);
  };
  const isWhole = (text: string): boolean => network.findAll(text.replace(MARK, '')).length > 0;
  return places
    .flatMap((text) => (isWhole(text) ? text : routeWords(text)))
    .map(spell)
    .join(' ');
}

const isStated = (object: PcepObject): boolean =>
  [Bandwidth, Lspa, Iro, Xro].some(({ kind }) => kind === object.kind) ||
  (is(object, Metric) && LINK_METRICS.some((metric) => metric === object.type));

/** `before` keeps what a program gave the intent, and a form has no words for. */
export function intentOf(network: Topology, form: PolicyForm, before?: IntentStatus): Intent {
  const { endpoint, colour, preference, bindingSid, setup, via, avoid, labels, ...attributes } = form;
  if (colour === undefined && (preference ?? bindingSid) !== undefined)
    throw new Refusal(400, 'bad-request', 'a preference or a binding SID needs a colour');
  if (labels && (setup ?? 'sr-mpls') !== 'sr-mpls')
    throw new Refusal(400, 'bad-request', `labels are for sr-mpls, not ${setup}`);
  const old = before && formOf(network, before);
  return {
    ...attributes,
    source: before?.source,
    destination: addressOf(network, endpoint),
    setupType: setup ? SETUPS[setup] : old?.setup ? undefined : before?.setupType,
    administrative: before?.administrative,
    tlvs: before?.tlvs,
    hops: labels?.map((one) => SrHop({ label: one })) ?? (old?.labels ? undefined : before?.hops),
    objects: [
      ...(via?.length ? [includeRoute(routeText(network, via))] : []),
      ...(avoid?.length ? [excludeRoute(routeText(network, avoid))] : []),
      ...(before?.objects.filter((object) => !isStated(object)) ?? []),
    ],
    policy: colour === undefined ? undefined : { ...before?.policy, colour, preference, bindingSid },
  };
}

export function formOf(network: Topology, intent: IntentStatus): PolicyForm {
  const { headEnd, name, destination, objects, hops, policy, setupType } = intent;
  const nodeAt = (address: string): string => {
    const [node, other] = network.owners(address);
    return node?.routerId === address && !other ? node.id : address;
  };
  const places = (route: ReturnType<typeof includeRoute> | Xro | undefined): string[] | undefined =>
    route &&
    routeWords(formatRoute(route.subobjects)).map(
      (text) => MARK.exec(text)![0] + nodeAt(text.replace(MARK, '')),
    );
  const [lspa, bandwidth] = [find(objects, Lspa), find(objects, Bandwidth)];
  const metrics = findAll(objects, Metric).filter(isStated);
  const bounds = metrics.filter(({ bound }) => bound).map(({ type, value }) => [type, intendedValue(value)]);
  const labels = hops?.map((hop) => (is(hop, SrHop) ? hop.label : undefined));
  return {
    headEnd,
    name,
    endpoint: nodeAt(destination),
    colour: policy?.colour,
    preference: policy?.preference,
    bindingSid: policy?.bindingSid,
    setup: (Object.keys(SETUPS) as (keyof typeof SETUPS)[]).find((one) => SETUPS[one] === setupType),
    metric: metrics.find(({ bound }) => !bound)?.type as PolicyForm['metric'],
    bandwidth: bandwidth && bitsPerSecond(bandwidth),
    bounds: bounds.length ? Object.fromEntries(bounds) : undefined,
    excludeAny: lspa?.excludeAny || undefined,
    includeAny: lspa?.includeAny || undefined,
    includeAll: lspa?.includeAll || undefined,
    setupPriority: lspa?.setupPriority,
    holdPriority: lspa?.holdPriority === lspa?.setupPriority ? undefined : lspa?.holdPriority,
    via: places(find(objects, Iro)),
    avoid: places(find(objects, Xro)),
    labels: labels?.every((one) => one !== undefined) ? labels : undefined,
  };
}
