import { quote } from 'pcepkit';
import { type Draft, type Entry, type Field, field, MAX_EXPANSION, mistake } from './draft.js';
import { fold } from './spelling.js';
import { count } from './wording.js';
import { attributeOf, descend, refuseStrangers, type XmlElement } from './xml.js';

interface Key {
  readonly name: string;
  readonly fallback: XmlElement | undefined;
}

/** The keys that apply to one kind of element. */
interface Keys {
  readonly byId: ReadonlyMap<string | undefined, Key>;
  readonly defaults: readonly Field[];
}

interface Contents {
  readonly nodes: XmlElement[];
  readonly edges: [edge: XmlElement, directed: boolean][];
  readonly data: XmlElement[];
  nested: number;
}

function keysFor(root: XmlElement, kind: string, users: number): Keys {
  const byId = new Map<string | undefined, Key>();
  for (const key of descend(root, 'key')) {
    const [id, scope = 'all', name, drawing] = ['id', 'for', 'attr.name', 'yfiles.type'].map(
      (attribute) => attributeOf(key, attribute)?.text,
    );
    if (fold(scope) !== kind && fold(scope) !== 'all') continue;
    if (byId.has(id)) throw mistake(key.at, `the key ${quote(id)} is declared twice`);
    byId.set(id, { name: name ?? drawing ?? id ?? '', fallback: descend(key, 'default')[0] });
  }
  const defaults = [...byId.values()].flatMap(({ name, fallback }) =>
    fallback ? field(name, fallback) : [],
  );
  const size = defaults.reduce((sum, { key, value }) => sum + key.length + value.text!.length + 1, 0);
  if (size * users > MAX_EXPANSION) throw mistake(defaults[0]!.at, 'the defaults stand for too much text');
  return { byId, defaults };
}

/** yEd keeps a node's label among its graphics. */
function drawnLabel(data: XmlElement): XmlElement | undefined {
  return data.children.flatMap((shape) => descend(shape, 'nodelabel')).find(({ text }) => text);
}

function fieldOf(data: XmlElement, keys: Keys, owner: string): Field {
  const id = attributeOf(data, 'key')?.text;
  const key = keys.byId.get(id);
  if (!key) throw mistake(data.at, `no key ${quote(id ?? '')} is declared for this ${owner}`);
  return field(key.name, data);
}

/** The element's own attributes win over data of the same name, and data wins over defaults. */
function entryOf(element: XmlElement, keys: Keys): Entry {
  refuseStrangers(element, ['data', 'desc', 'port', 'graph']);
  const own = Object.entries(element.attributes).map(([name, text]) =>
    field(name.slice(1), { at: element.at, text }),
  );
  const data = descend(element, 'data');
  const stated = data.map((one) => fieldOf(one, keys, element.name));
  const labels = data.flatMap((one) => drawnLabel(one) ?? []).map((label) => field('label', label));
  const taken = new Set<string>();
  const fields = [own, stated, labels, keys.defaults].flatMap((layer) => {
    const fresh = layer.filter(({ key }) => !taken.has(key.toLowerCase()));
    for (const { key } of fresh) taken.add(key.toLowerCase());
    return fresh;
  });
  return { at: element.at, fields };
}

function isDirected(graph: XmlElement): boolean {
  const stated = attributeOf(graph, 'edgedefault')?.text ?? 'undirected';
  if (/^(un)?directed$/i.test(stated)) return fold(stated) === 'directed';
  throw mistake(graph.at, `edgedefault must be "directed" or "undirected", not ${quote(stated)}`);
}

function gather(graph: XmlElement, contents: Contents): Contents {
  refuseStrangers(graph, ['node', 'edge', 'data', 'desc']);
  const directed = isDirected(graph);
  for (const child of graph.children) {
    if (child.name === 'node') contents.nodes.push(child);
    else if (child.name === 'edge') contents.edges.push([child, directed]);
    else if (child.name === 'data') contents.data.push(child);
    for (const inner of descend(child, 'graph')) gather(inner, contents).nested++;
  }
  return contents;
}

function linkOf([edge, directed]: Contents['edges'][number], keys: Keys): Entry {
  const { at, fields } = entryOf(edge, keys);
  if (fields.some(({ key }) => key.toLowerCase() === 'directed')) return { at, fields };
  return { at, fields: [...fields, field('directed', { at, text: String(directed) })] };
}

export function readGraphml(root: XmlElement): Draft {
  refuseStrangers(root, ['key', 'graph', 'data', 'desc']);
  const [graph, second] = descend(root, 'graph');
  if (!graph) throw mistake(root.at, 'this GraphML has no graph');
  if (second) throw mistake(second.at, 'a second graph starts here; a file holds one topology');
  const { nodes, edges, data, nested } = gather(graph, { nodes: [], edges: [], data: [], nested: 0 });
  const nodeKeys = keysFor(root, 'node', nodes.length);
  const edgeKeys = keysFor(root, 'edge', edges.length);
  const graphKeys = keysFor(root, 'graph', 1);
  return {
    format: 'graphml',
    directed: isDirected(graph),
    nodes: nodes.map((node) => entryOf(node, nodeKeys)),
    links: edges.map((edge) => linkOf(edge, edgeKeys)),
    ignored: data.map((one) => fieldOf(one, graphKeys, 'graph').key),
    assumptions: nested ? [`Flattened ${count(nested, 'nested graph')}; each group stays a node.`] : [],
  };
}
