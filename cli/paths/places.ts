// The words of --via and --avoid: those of a domain sequence, and the names that only a topology file has.
import { quote } from 'pcepkit';
import { type Domain, DomainWalk, parseDomainWord, routeWords } from 'pcepkit/domain';
import type { Exclusion, Waypoint } from 'pcepkit/search';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';

const MARK = /^(strict|loose|avoid|maybe):/i;

/** A word, and what it names. */
interface Named {
  readonly word: string;
  readonly mark: string | undefined;
  readonly domain?: Domain;
  readonly srlgs?: readonly number[];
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
  const links = [
    ...a.outgoing.filter(({ target }) => target === b),
    ...b.outgoing.filter(({ target }) => target === a),
  ];
  if (links.length) return { nodes: [a, b], links };
  throw new Error(`there is no link between ${quote(a.id)} and ${quote(b.id)}`);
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

function exclusionOf(walk: DomainWalk, { mark, domain, srlgs, nodes, links }: Named): Exclusion {
  const what = domain ? walk.exclude(domain) : srlgs ? { srlgs } : links.length ? { links } : { nodes };
  return { ...what, desired: mark === 'maybe' };
}

export function waypointsOf(
  network: Topology,
  from: string,
  to: string,
  values: readonly string[],
): Waypoint[] {
  const walk = new DomainWalk(network, network.find(from));
  const waypoints: Waypoint[] = [];
  const avoid: Exclusion[] = [];
  for (const named of namedIn(network, values)) {
    const { word, mark, domain, nodes, links } = named;
    if (mark === 'avoid' || mark === 'maybe') avoid.push(exclusionOf(walk, named));
    else if (named.srlgs) throw new Error(`a path cannot go via ${quote(word)}; it can avoid it`);
    else if (domain) waypoints.push({ ...walk.enter(domain, mark === 'loose'), avoid: avoid.splice(0) });
    else {
      const strict = mark === 'strict';
      const over = walk.visit(named, { loose: !strict, overLink: links.length > 0 });
      waypoints.push({
        ...(links.length ? { links } : { nodes }),
        strict,
        over: over && [...over, ...links],
        avoid: avoid.splice(0),
      });
    }
  }
  const destination = network.find(to);
  const last =
    walk.finish(destination) ?? (avoid.length && destination ? { nodes: [destination] } : undefined);
  return last ? [...waypoints, { ...last, avoid }] : waypoints;
}

export function exclusionsOf(network: Topology, from: string, values: readonly string[]): Exclusion[] {
  const walk = new DomainWalk(network, network.find(from));
  return namedIn(network, values).map((named) => {
    if (named.mark === 'strict' || named.mark === 'loose') throw new Error(`"${named.mark}:" is for --via`);
    return exclusionOf(walk, named);
  });
}
