import type { ValidationError, X2jOptions } from 'fast-xml-parser';
import { printable, quote } from 'pcepkit';
import { MAX_DEPTH, mistake, type Value } from './draft.js';
import { decodeEntities } from './entities.js';

/** Names are in lower case and have no namespace prefix. An element is also the value of its text. */
export interface XmlElement extends Value {
  readonly name: string;
  readonly text: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: readonly XmlElement[];
}

/** The parser's form: `{ NAME: children, ':@': attributes }` or `{ '#text': text }`. */
type Parsed = Record<string | symbol, unknown>;

const OPTIONS: X2jOptions = {
  preserveOrder: true,
  captureMetaData: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  transformAttributeName: (name) => `@${name.toLowerCase()}`,
  removeNSPrefix: true,
  parseTagValue: false,
  ignorePiTags: true,
  jPath: false,
  maxNestedTags: MAX_DEPTH,
  entityDecoder: {
    decode: decodeEntities,
    addInputEntities() {},
    setExternalEntities() {},
    setXmlVersion() {},
    reset() {},
  },
};

function elementsOf(nodes: readonly Parsed[], place: symbol): XmlElement[] {
  return nodes
    .filter((node) => !('#text' in node))
    .map((node) => {
      const [name = ''] = Object.keys(node);
      const content = node[name] as Parsed[];
      return {
        at: (node[place] as { startIndex: number }).startIndex,
        name: name.toLowerCase(),
        text: content.map((part) => part['#text'] ?? '').join(''),
        attributes: (node[':@'] ?? {}) as XmlElement['attributes'],
        children: elementsOf(content, place),
      };
    });
}

function malformed(text: string, { line, col = 1, msg }: ValidationError['err']): Error {
  if (/^(Unclosed tag|Invalid '\[)/.test(msg)) {
    return mistake(text.length, 'the file is cut short: an XML element is still open');
  }
  let start = 0;
  while (--line > 0) start = text.indexOf('\n', start) + 1;
  return mistake(start + col - 1, `bad XML: ${printable(msg.slice(0, 200))}`);
}

export async function parseXml(source: string): Promise<XmlElement> {
  const entity = source.indexOf('<!ENTITY');
  if (entity >= 0) throw mistake(entity, 'XML entity declarations are not read; write the text out');
  // The declaration has served its purpose, and would be refused after a blank line.
  const text = source.replace(/<\?xml\s[^<>]*>/, (declaration) => declaration.replace(/./g, ' '));
  const { XMLParser, XMLValidator } = await import('fast-xml-parser');
  const verdict = XMLValidator.validate(text);
  if (verdict !== true) throw malformed(text, verdict.err);
  try {
    const nodes = new XMLParser(OPTIONS).parse(text) as Parsed[];
    return elementsOf(nodes, XMLParser.getMetaDataSymbol() as symbol)[0]!;
  } catch (error) {
    throw mistake(undefined, `bad XML: ${printable((error as Error).message.slice(0, 200))}`);
  }
}

export function attributeOf({ at, attributes }: XmlElement, name: string): Value | undefined {
  const text = attributes[`@${name}`];
  return text === undefined ? undefined : { at, text };
}

/** Every element that this path of names leads to. */
export function descend(parent: XmlElement | undefined, ...path: string[]): XmlElement[] {
  return path.reduce(
    (parents, name) => parents.flatMap(({ children }) => children.filter((child) => child.name === name)),
    parent ? [parent] : [],
  );
}

/** Both schemas are closed, so any other element is a slip that would lose something. */
export function refuseStrangers({ name, children }: XmlElement, names: readonly string[]): void {
  const stranger = children.find((child) => !names.includes(child.name));
  if (!stranger) return;
  throw mistake(stranger.at, `${quote(name)} may hold ${names.join(', ')}, but not ${quote(stranger.name)}`);
}
