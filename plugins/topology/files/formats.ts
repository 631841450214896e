import { type Draft, mistake } from './draft.js';
import { readGml } from './gml.js';
import { readGraphml } from './graphml.js';
import { JSON_COMMENT, parseJson } from './json.js';
import { readNodeLink } from './node-link.js';
import { readRepetita } from './repetita.js';
import { readRocketfuel } from './rocketfuel.js';
import { Scanner } from './scanner.js';
import { readSndlib } from './sndlib.js';
import { readSndlibXml } from './sndlib-xml.js';
import { parseXml } from './xml.js';
import { parseYaml, withPlainSpaces } from './yaml.js';

type Reader = (text: string) => Draft | Promise<Draft>;

const readJson: Reader = (text) => readNodeLink(parseJson(text), 'json');
const readYaml: Reader = async (text) => readNodeLink(await parseYaml(text), 'yaml');

const readXml: Reader = async (text) => {
  const root = await parseXml(text);
  if (root.name === 'graphml') return readGraphml(root);
  if (root.name === 'network') return readSndlibXml(root);
  throw mistake(root.at, 'this XML is neither GraphML nor an SNDlib network');
};

const refuseDemands: Reader = () => {
  throw mistake(undefined, 'this is a REPETITA demands file, with traffic but no links; use its graph file');
};

/** How each format starts. The first that matches is taken. */
const OPENINGS: readonly (readonly [RegExp, Reader])[] = [
  [/^</, readXml],
  [/^\{\s*(?!\s|["}/#]|$)/, readYaml],
  [/^[{[]/, readJson],
  [/^(\?SNDlib|(META|NODES)\s*\()/i, readSndlib],
  [/^NODES([ \t]+\d+)?[ \t]*(#|\n|$)/i, readRepetita],
  [/^DEMANDS([ \t]+\d+)?[ \t]*(#|\n|$)/i, refuseDemands],
  [/^(\w+\s+("[^"]*"|[\d.]+)\s+(#.*\n\s*)*){0,8}graph\s*(#.*\n\s*)*\[/i, readGml],
  [/^(---|%YAML|["']?(nodes|links|edges|directed)["']?\s*:)/i, readYaml],
  [/^\S*[^\s:][ \t]+\S*[^\s:][ \t]+[+-]?[\d.]+[ \t]*(#|\n|$)/, readRocketfuel],
  [/^[^\s:][^\n:]*:(\s|$)/, readYaml],
];

/** Tells the format from how the text starts, after any comments. Places then refer to the text it gives. */
export function recognise(text: string): { text: string; read: Reader } {
  const { at, next } = new Scanner(text, JSON_COMMENT);
  if (next === undefined) throw mistake(undefined, 'the file is empty');
  const head = text.slice(at, at + 2048);
  if (head.startsWith('```'))
    throw mistake(at, 'this is a Markdown code fence; remove each line that starts with ```');
  const read = OPENINGS.find(([opening]) => opening.test(head))?.[1];
  if (read) return { text: read === readYaml ? withPlainSpaces(text) : text, read };
  throw mistake(
    at,
    'this is not a topology in JSON, YAML, GraphML, GML, SNDlib, Rocketfuel or REPETITA form',
  );
}
