// A draft in our own terms, where gaps can still be told from values and be filled.
import { quote } from 'pcepkit';
import type { LinkAttributes, NodeAttributes } from '../elements.js';
import { AttributeReader, type Stated } from './attributes.js';
import { type Draft, type Entry, limitElements, mistake, type Value } from './draft.js';
import { LINK_VOCABULARY, type LinkKeys, NODE_VOCABULARY, type NodeKeys } from './keys.js';
import { lookOf, suggestion } from './spelling.js';
import { count, listed } from './wording.js';
import { withLinkSpeed } from './zoo.js';

export interface PlannedNode {
  readonly id: string;
  readonly attributes: Stated<NodeAttributes>;
  readonly pos: readonly number[] | undefined;
  readonly placeOf: (attribute: string) => number;
}

/** A link as the file has it: one direction, or both. */
export interface PlannedLink {
  readonly source: PlannedNode;
  readonly target: PlannedNode;
  readonly attributes: Stated<LinkAttributes>;
  /** What belongs to the way back alone. Undefined for a one-way link. */
  readonly reverse: Stated<Pick<LinkAttributes, 'sid' | 'srv6Sid'>> | undefined;
  readonly placeOf: (attribute: string) => number;
}

export interface Plan {
  readonly nodes: readonly PlannedNode[];
  readonly links: readonly PlannedLink[];
  readonly assumptions: string[];
}

/** Records a rule that touched `amount` nodes or links, unless that is none. */
export type Report = (amount: number, noun: string, sentence: (these: string) => string) => void;

/** Each direction of each link: the node it leaves, what holds its adjacency SID, and that SID's key. */
export function* adjacencies({
  links,
}: Plan): Generator<[from: PlannedNode, holder: { sid?: number }, link: PlannedLink, key: string]> {
  for (const link of links) {
    yield [link.source, link.attributes, link, 'sid'];
    if (link.reverse) yield [link.target, link.reverse, link, 'reverseSid'];
  }
}

function planNode(entry: Entry, reader: AttributeReader<NodeKeys>): PlannedNode {
  const { id, pos, ...attributes } = reader.read(entry);
  if (id === undefined) throw mistake(entry.at, 'this node has no "id"');
  return { id, attributes, pos, placeOf: (attribute) => reader.placeOf(entry, attribute) };
}

type Resolve = (end: Value) => PlannedNode;

function byPosition(nodes: readonly PlannedNode[]): Resolve {
  return ({ at, text = '' }) => {
    const node = /^\d+$/.test(text) ? nodes[Number(text)] : undefined;
    if (node) return node;
    throw mistake(at, `there is no node ${quote(text)}: they count from 0 to ${nodes.length - 1}`);
  };
}

function unknownNode({ at, text = '' }: Value, nodes: readonly PlannedNode[]): Error {
  const named = nodes.find(({ attributes }) => attributes.name === text);
  const ids = nodes.map(({ id }) => id);
  const hint = named ? `; links go by id, so did you mean ${quote(named.id)}?` : suggestion(text, ids);
  return mistake(at, `there is no node ${quote(text)}${hint}`);
}

function resolver(nodes: readonly PlannedNode[], indexed: boolean | undefined): Resolve {
  const byId = new Map<string, PlannedNode>();
  for (const node of nodes) {
    const look = lookOf(node.id);
    if (byId.has(look)) throw mistake(node.placeOf('id'), `there is already a node ${quote(node.id)}`);
    byId.set(look, node);
  }
  if (indexed) return byPosition(nodes);
  return (end) => {
    const node = byId.get(end.text!) ?? byId.get(lookOf(end.text!));
    if (node) return node;
    throw unknownNode(end, nodes);
  };
}

function planLink(
  entry: Entry,
  reader: AttributeReader<LinkKeys>,
  resolve: Resolve,
  oneWay: boolean,
): PlannedLink {
  const stated = reader.read(entry);
  const { source, target, directed = oneWay, reverseSid, reverseSrv6Sid, ...attributes } = stated;
  const placeOf = (attribute: string): number => reader.placeOf(entry, attribute);
  if (!source || !target) throw mistake(entry.at, `this link has no "${source ? 'target' : 'source'}"`);
  if (directed && reverseSid !== undefined) {
    throw mistake(placeOf('reverseSid'), 'a one-way link has no "reverseSid"; give the link back a "sid"');
  }
  if (directed && reverseSrv6Sid !== undefined)
    throw mistake(placeOf('reverseSrv6Sid'), 'a one-way link has no "reverseSrv6Sid"');
  const reverse = directed
    ? undefined
    : { ...('reverseSid' in stated && { sid: reverseSid }), srv6Sid: reverseSrv6Sid };
  return { source: resolve(source), target: resolve(target), attributes, reverse, placeOf };
}

/** A file that lists each direction but forgets to say "directed" shows up here. */
function parallels(links: readonly PlannedLink[]): string[] {
  const twoWay = links.filter(({ reverse }) => reverse);
  const pairs = twoWay.map(({ source: { id: a }, target: { id: b } }) =>
    a < b ? `${a.length} ${a}${b}` : `${b.length} ${b}${a}`,
  );
  const repeats = twoWay.length - new Set(pairs).size;
  return repeats ? [`Kept ${count(repeats, 'two-way link')} in parallel with an earlier one.`] : [];
}

export function planOf(draft: Draft): Plan {
  limitElements(draft.nodes.length + draft.links.length);
  const nodeReader = new AttributeReader<NodeKeys>(NODE_VOCABULARY);
  const linkReader = new AttributeReader<LinkKeys>(LINK_VOCABULARY);
  const nodes = draft.nodes.map((entry) => planNode(entry, nodeReader));
  const resolve = resolver(nodes, draft.indexed);
  const links = draft.links.map((entry) =>
    planLink(withLinkSpeed(entry), linkReader, resolve, draft.directed),
  );
  const assumptions = [
    ...(draft.assumptions ?? []),
    ...(draft.ignored?.length ? [`Ignored in the file: ${listed(draft.ignored)}.`] : []),
    ...nodeReader.assumptions(),
    ...linkReader.assumptions(),
    ...parallels(links),
  ];
  return { nodes, links, assumptions };
}
