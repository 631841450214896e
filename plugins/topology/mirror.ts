// Carries the differences between two versions of a network over to a topology that is in use.
import { LINK_KEYS, NODE_KEYS } from './checks.js';
import type { LinkAttributes, NodeAttributes, TopologyLink, TopologyNode } from './elements.js';
import { BLANK_LINK, BLANK_NODE } from './records.js';
import type { Topology } from './topology.js';

/** How many elements came, changed and went. */
export interface ChangeCounts {
  added: number;
  changed: number;
  removed: number;
}

/** What a new version changed. Each direction of a link counts. */
export interface Differences {
  readonly nodes: ChangeCounts;
  readonly links: ChangeCounts;
}

const pick = <T extends object>(from: T, keys: readonly (keyof T)[]): T =>
  Object.fromEntries(keys.map((key) => [key, from[key]])) as T;

const nodeAttributes = (node: TopologyNode): NodeAttributes => pick<NodeAttributes>(node, NODE_KEYS);

const linkAttributes = (link: TopologyLink): LinkAttributes => ({
  ...pick<LinkAttributes>(link, LINK_KEYS),
  teMetric: link.ownTeMetric ? link.teMetric : undefined,
});

function changesBetween<T extends object>(before: T, after: T): T | undefined {
  const keys = (Object.keys(after) as (keyof T)[]).filter(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]),
  );
  return keys.length ? pick(after, keys) : undefined;
}

const interfacesOf = (link: LinkAttributes): string[] => [
  ...(link.sourceAddresses ?? []),
  ...(link.targetAddresses ?? []),
  ...(link.sourceInterface === undefined ? [] : [`#${link.sourceInterface}`]),
];

/** Ways to tell which of several parallel links is meant, the surest first. */
const LIKENESSES: readonly ((old: LinkAttributes, next: LinkAttributes) => boolean)[] = [
  (old, next) => !changesBetween(old, next),
  (old, next) => interfacesOf(old).some((one) => interfacesOf(next).includes(one)),
  (old, next) => old.name !== undefined && old.name === next.name,
  (old, next) => !interfacesOf(old).length || !interfacesOf(next).length,
];

/**
 * Gives a function that brings `network` up to date with each new version of a source, such as a file. Only what
 * differs from the version before is touched, so bookings stay, and so does what others have added or changed.
 */
export function createMirror(network: Topology): (version: Topology) => Differences {
  let nodes = new Map<string, NodeAttributes>();
  let links = new Map<TopologyLink, LinkAttributes>();

  function putNodes(version: Topology, counts: ChangeCounts): void {
    const before = nodes;
    nodes = new Map(version.nodes().map((node) => [node.id, nodeAttributes(node)]));
    for (const id of before.keys()) {
      if (nodes.has(id) || !network.node(id)) continue;
      network.removeNode(id);
      counts.removed++;
    }
    for (const [id, attributes] of nodes) {
      if (!network.node(id)) {
        network.addNode(id, attributes);
        counts.added++;
        continue;
      }
      const changes = changesBetween(before.get(id) ?? nodeAttributes(BLANK_NODE), attributes);
      if (!changes) continue;
      network.changeNode(id, changes);
      counts.changed++;
    }
  }

  function putLinks(version: Topology, counts: ChangeCounts): void {
    const before = links;
    links = new Map();
    let unmatched = version.links().map((link) => ({
      source: network.node(link.source.id)!,
      target: network.node(link.target.id)!,
      attributes: linkAttributes(link),
    }));
    // Our own links come first. One that a router reported before the source had it is not added twice.
    for (const own of [true, false]) {
      const stated = (link: TopologyLink): LinkAttributes => before.get(link) ?? linkAttributes(link);
      for (const isLike of LIKENESSES) {
        unmatched = unmatched.filter(({ source, target, attributes }) => {
          const link = network
            .linksBetween(source, target)
            .find((one) => !links.has(one) && before.has(one) === own && isLike(stated(one), attributes));
          if (!link) return true;
          links.set(link, attributes);
          const changes = changesBetween(before.get(link) ?? linkAttributes(BLANK_LINK), attributes);
          if (changes) network.changeLink(link, changes);
          if (changes) counts.changed++;
          return false;
        });
      }
    }
    for (const link of before.keys()) {
      if (links.has(link)) continue;
      if (network.has(link)) network.removeLink(link);
      counts.removed++;
    }
    for (const { source, target, attributes } of unmatched)
      links.set(network.addLink(source, target, attributes), attributes);
    counts.added += unmatched.length;
  }

  return (version) => {
    const none = (): ChangeCounts => ({ added: 0, changed: 0, removed: 0 });
    const differences = { nodes: none(), links: none() };
    putNodes(version, differences.nodes);
    putLinks(version, differences.links);
    return differences;
  };
}
