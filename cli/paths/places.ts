// The words of --via and --avoid.
import { quote } from 'pcepkit';
import type { Exclusion, Waypoint } from 'pcepkit/search';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';

const PREFIX = /^(strict|loose|maybe):/i;

export function nodeNamed(network: Topology, word: string): TopologyNode {
  const nodes = network.findAll(word);
  if (nodes.length === 1) return nodes[0]!;
  throw new Error(
    nodes.length ? `${quote(word)} names several nodes; use an id` : `there is no node ${quote(word)}`,
  );
}

/** Ids may hold spaces and commas, so a value is split only if it is not a node as it stands. */
function wordsOf(network: Topology, values: readonly string[]): { prefix: string; word: string }[] {
  const isWhole = (value: string): boolean =>
    value
      .replace(PREFIX, '')
      .split('--')
      .every((part) => network.findAll(part).length);
  return values
    .flatMap((value) =>
      isWhole(value) ? value : value.split(/\s+/).flatMap((part) => (isWhole(part) ? part : part.split(','))),
    )
    .filter(Boolean)
    .map((text) =>
      network.node(text)
        ? { prefix: '', word: text }
        : { prefix: PREFIX.exec(text)?.[1]!.toLowerCase() ?? '', word: text.replace(PREFIX, '') },
    );
}

/** `A--B` is every link between two nodes. */
function linksNamed(network: Topology, word: string): TopologyLink[] | undefined {
  const ends = word.split('--');
  if (ends.length !== 2 || network.findAll(word).length) return undefined;
  const [a, b] = ends.map((end) => nodeNamed(network, end));
  const links = [
    ...a!.outgoing.filter(({ target }) => target === b),
    ...b!.outgoing.filter(({ target }) => target === a),
  ];
  if (links.length) return links;
  throw new Error(`there is no link between ${quote(a!.id)} and ${quote(b!.id)}`);
}

export function waypointsOf(network: Topology, values: readonly string[]): Waypoint[] {
  return wordsOf(network, values).map(({ prefix, word }) => {
    if (prefix === 'maybe') throw new Error('"maybe:" is for --avoid');
    const links = linksNamed(network, word);
    return { ...(links ? { links } : { nodes: [nodeNamed(network, word)] }), strict: prefix === 'strict' };
  });
}

export function exclusionsOf(network: Topology, values: readonly string[]): Exclusion[] {
  return wordsOf(network, values).map(({ prefix, word }) => {
    if (prefix && prefix !== 'maybe') throw new Error(`"${prefix}:" is for --via`);
    const srlg = network.node(word) ? undefined : /^srlg:(\d+)$/i.exec(word)?.[1];
    const links = linksNamed(network, word);
    const what = srlg ? { srlgs: [Number(srlg)] } : links ? { links } : { nodes: [nodeNamed(network, word)] };
    return { ...what, desired: prefix === 'maybe' };
  });
}
