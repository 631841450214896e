import { quote } from 'pcepkit';
import { type Draft, type Entry, entry, mistake } from './draft.js';
import { draftOf, type SndlibLink } from './sndlib-network.js';
import { attributeOf, descend, refuseStrangers, type XmlElement } from './xml.js';

const LINK_PARTS = [
  'source',
  'target',
  'routingcost',
  'setupcost',
  'preinstalledmodule',
  'additionalmodules',
];

function only(parent: XmlElement, ...path: string[]): XmlElement | undefined {
  const [first, second] = descend(parent, ...path);
  if (second) throw mistake(second.at, `the element ${quote(second.name)} is given twice`);
  return first;
}

function membersOf(list: XmlElement | undefined, name: string): readonly XmlElement[] {
  if (list) refuseStrangers(list, [name]);
  return list?.children ?? [];
}

function nodeOf(node: XmlElement, kind = ''): Entry {
  refuseStrangers(node, ['coordinates']);
  const [id, x, y] = [
    attributeOf(node, 'id'),
    only(node, 'coordinates', 'x'),
    only(node, 'coordinates', 'y'),
  ];
  if (/^geographical$/i.test(kind)) return entry(node.at, { id, longitude: x, latitude: y });
  return entry(node.at, { id, pos: x && y && !kind ? { at: x.at, items: [x, y] } : undefined });
}

function linkOf(link: XmlElement): SndlibLink {
  refuseStrangers(link, LINK_PARTS);
  return {
    at: link.at,
    name: attributeOf(link, 'id'),
    source: only(link, 'source'),
    target: only(link, 'target'),
    installed: only(link, 'preinstalledmodule', 'capacity'),
    routingCost: only(link, 'routingcost'),
    modules: descend(link, 'additionalmodules', 'addmodule', 'capacity'),
  };
}

export function readSndlibXml(root: XmlElement): Draft {
  const structure = only(root, 'networkstructure');
  if (!structure) throw mistake(root.at, 'this SNDlib network has no networkStructure');
  refuseStrangers(structure, ['nodes', 'links']);
  const nodeList = only(structure, 'nodes');
  const kind = nodeList && attributeOf(nodeList, 'coordinatestype')?.text;
  const unused = root.children.filter((child) => child !== structure && child.name !== 'meta');
  const network = {
    nodes: membersOf(nodeList, 'node').map((node) => nodeOf(node, kind)),
    links: membersOf(only(structure, 'links'), 'link').map(linkOf),
    unit: only(root, 'meta', 'unit'),
    ignored: [
      ...unused.filter(({ children }) => children.length).map(({ name }) => name),
      ...(kind && !/^geographical$/i.test(kind) ? ['coordinates'] : []),
    ],
  };
  return draftOf(network, 'sndlib-xml');
}
