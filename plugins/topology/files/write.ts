import { printable } from 'pcepkit';
import { LINK_KEYS, NODE_KEYS } from '../checks.js';
import type { TopologyLink, TopologyNode } from '../elements.js';
import { BLANK_LINK, BLANK_NODE } from '../records.js';
import type { Topology } from '../topology.js';

type Written = Record<string, unknown>;

/** The attributes that differ from their defaults. */
function stated<T>(element: T, blank: T, keys: readonly (keyof T & string)[]): Written {
  const written: Written = {};
  for (const key of keys) {
    const value = element[key];
    const empty = Array.isArray(value) && !value.length && blank[key];
    if (value !== blank[key] && !empty) written[key] = value;
  }
  return written;
}

/** Without its dot, an IS-IS area of one octet would be read as an OSPF area number. */
const areaText = (area: string): string => (area.includes('.') ? area : `${area}.`);

function nodeJson(node: TopologyNode): Written {
  const written: Written = { id: node.id, ...stated(node, BLANK_NODE, NODE_KEYS) };
  if (written.areas) written.areas = node.areas.map(areaText);
  written.routerId ??= null;
  written.sid ??= null;
  return written;
}

function linkJson(link: TopologyLink, limited: boolean): Written {
  const { source, target, igpMetric, teMetric, delay, area, unreserved } = link;
  return {
    source: source.id,
    target: target.id,
    igpMetric,
    delay,
    bandwidth: limited ? null : undefined,
    ...stated(link, BLANK_LINK, LINK_KEYS),
    teMetric: link.ownTeMetric ? teMetric : undefined,
    area: area && areaText(area),
    unreserved: unreserved?.map((rate) => (rate < Infinity ? rate : 'unlimited')),
  };
}

function listText(elements: readonly Written[]): string {
  return elements.length
    ? `[\n${elements.map((one) => `    ${printable(JSON.stringify(one))}`).join(',\n')}\n  ]`
    : '[]';
}

/**
 * The text of a native file with `"directed": true`, one node or link to a line. It leaves no gap to fill,
 * so it reads back as an equal topology. Bookings are not part of it.
 */
export function topologyToJson(topology: Topology): string {
  const links = topology.links();
  const limited = links.some(({ bandwidth }) => bandwidth < Infinity);
  const nodeText = listText(topology.nodes().map(nodeJson));
  const linkText = listText(links.map((link) => linkJson(link, limited)));
  return `{\n  "directed": true,\n  "nodes": ${nodeText},\n  "links": ${linkText}\n}\n`;
}
