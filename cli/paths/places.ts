// The words of --via and --avoid: those of a domain sequence, and the names that only a topology file has.
import { parseAddress, quote } from 'pcepkit';
import { placeOfHop } from 'pcepkit/compute';
import {
  type Domain,
  DomainWalk,
  formatDomain,
  holdsNode,
  includeRoute,
  isGlobal,
  parseDomainWord,
  routeWords,
} from 'pcepkit/domain';
import type { Exclusion, Waypoint } from 'pcepkit/search';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';

const MARK = /^(strict|loose|avoid|maybe):/i;

/** A word, and what it names. */
interface Named {
  readonly word: string;
  readonly mark: string | undefined;
  readonly domain?: Domain;
  readonly srlgs?: readonly number[];
  /** It is an address that is looked up in the current AS. */
  readonly local?: boolean;
  readonly nodes: readonly TopologyNode[];
  readonly links: readonly TopologyLink[];
}

function nodeNamed(network: Topology, word: string): TopologyNode {
  const nodes = network.findAll(word);
  if (nodes.length === 1) return nodes[0]!;
  throw new Error(
    nodes.length
      ? `${quote(word)} names several nodes; use an id`
      : `${quote(word)} is not a node, an AS or an area`,
  );
}

/** `A--B` is every link between two nodes. */
function linksBetween(network: Topology, ends: readonly string[]): Pick<Named, 'nodes' | 'links'> {
  const [a, b] = ends.map((end) => nodeNamed(network, end)) as [TopologyNode, TopologyNode];
  const links = [...network.linksBetween(a, b), ...network.linksBetween(b, a)];
  if (links.length) return { nodes: [a, b], links };
  throw new Error(`there is no link between ${quote(a.id)} and ${quote(b.id)}`);
}

/** A router, an interface or a prefix, as a PCE would read it in an IRO. */
function addressed(network: Topology, word: string): Pick<Named, 'nodes' | 'links' | 'local'> | undefined {
  const [address = '', suffix] = word.split(/(?=[/#])/);
  if (network.node(word) || !parseAddress(address)) return undefined;
  const { place, overLink } = placeOfHop(network, includeRoute(word).subobjects[0]!)!;
  const local = suffix?.startsWith('#') || !isGlobal(address);
  if (suffix && !(overLink ? place.links : place.nodes).length)
    throw new Error(`${quote(word)} names nothing in this topology`);
  return place.nodes.length ? { nodes: place.nodes, links: overLink ? place.links : [], local } : undefined;
}

/** A domain comes first if the network has ASes or areas; in one that has none, `AS1` can only be a node. */
function lookUp(network: Topology, text: string): Named {
  const mark = network.node(text) ? undefined : MARK.exec(text)?.[1]!.toLowerCase();
  const word = mark ? text.slice(mark.length + 1) : text;
  const named = { word, mark, nodes: [], links: [] };
  const domain = parseDomainWord(word);
  const inUse = (node: TopologyNode): boolean =>
    domain!.area === undefined ? node.as === domain!.as : node.areas.includes(domain!.area);
  if (domain && (!network.findAll(word).length || network.nodes().some(inUse))) return { ...named, domain };
  const place = addressed(network, word);
  if (place) return { ...named, ...place };
  const srlg = /^srlg:(\d+)$/i.exec(word)?.[1];
  if (network.findAll(word).length) return { ...named, nodes: [nodeNamed(network, word)] };
  if (srlg) return { ...named, srlgs: [Number(srlg)] };
  const ends = word.split('--');
  return {
    ...named,
    ...(ends.length === 2 ? linksBetween(network, ends) : { nodes: [nodeNamed(network, word)] }),
  };
}

/** Ids may hold spaces and commas, so a value is split only if it is not a node as it stands. */
function namedIn(network: Topology, values: readonly string[]): Named[] {
  const isWhole = (text: string): boolean =>
    text
      .replace(MARK, '')
      .split('--')
      .every((part) => network.findAll(part).length);
  const split = (value: string): string[] => {
    const parts = value.trim().split(/\s+/);
    return parts.some(isWhole)
      ? parts.flatMap((part) => (isWhole(part) ? part : routeWords(part)))
      : routeWords(value);
  };
  return values
    .flatMap((value) => (isWhole(value) ? value : split(value)))
    .map((text) => lookUp(network, text));
}

/** A domain that the file does not have is more likely a slip than a wish, above all in an exclusion. */
function checked(network: Topology, walk: DomainWalk, { as = walk.as, area }: Domain): Domain {
  const name = formatDomain({ as, area });
  if (network.nodes().some((node) => holdsNode({ as, area }, node)))
    return area === undefined ? { as } : { area };
  const other = area && network.nodes().find((node) => node.areas.includes(area));
  const hint = other ? `; an area belongs to the AS before it in --via, such as AS${other.as}` : '';
  throw new Error(`no router is in ${name}${hint}`);
}

function exclusionOf(
  network: Topology,
  walk: DomainWalk,
  { mark, domain, srlgs, nodes, links }: Named,
): Exclusion {
  const what = domain
    ? walk.exclude(checked(network, walk, domain))
    : srlgs
      ? { srlgs }
      : links.length
        ? { links }
        : { nodes };
  return { ...what, desired: mark === 'maybe' };
}

function waypointOf(network: Topology, walk: DomainWalk, named: Named): Waypoint {
  const { word, mark, domain, local } = named;
  if (named.srlgs) throw new Error(`a path cannot go via ${quote(word)}; it can avoid it`);
  if (domain) return walk.enter(checked(network, walk, domain), mark === 'loose');
  // A private address that only one router has needs no AS before it.
  const { nodes, links } = walk.resolve(named, !local || named.nodes.length === 1);
  if (!nodes.length)
    throw new Error(`${quote(word)} names several nodes; put its AS before it, or use an id`);
  const strict = mark === 'strict';
  const over = walk.visit({ nodes, links }, { loose: !strict, overLink: links.length > 0 });
  return { ...(links.length ? { links } : { nodes }), strict, over: over && [...over, ...links] };
}

export function waypointsOf(
  network: Topology,
  from: string,
  to: string,
  values: readonly string[],
): Waypoint[] {
  const [source, destination] = [network.find(from), network.find(to)];
  const words = namedIn(network, values);
  // The search says which end is unknown.
  if (!source || !destination) return [];
  const walk = new DomainWalk(network, source);
  const waypoints: Waypoint[] = [];
  const avoid: Exclusion[] = [];
  for (const named of words) {
    if (named.mark === 'avoid' || named.mark === 'maybe') {
      walk.settle(waypoints);
      avoid.push(exclusionOf(network, walk, named));
    } else waypoints.push({ ...waypointOf(network, walk, named), avoid: avoid.splice(0) });
  }
  const last = walk.finish(destination) ?? (avoid.length ? { nodes: [destination] } : undefined);
  return last ? [...waypoints, { ...last, avoid }] : waypoints;
}

export function exclusionsOf(network: Topology, from: string, values: readonly string[]): Exclusion[] {
  const source = network.find(from);
  if (!source) return [];
  const walk = new DomainWalk(network, source);
  return namedIn(network, values).map((named) => {
    if (named.mark === 'strict' || named.mark === 'loose') throw new Error(`"${named.mark}:" is for --via`);
    return exclusionOf(network, walk, named);
  });
}
