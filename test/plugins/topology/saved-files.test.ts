import { readdirSync } from 'node:fs';
import { readTopology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { endsOf, fixture, fixturePath, jsonOf, native } from './support.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

const SAVES = {
  'with a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'as a string with a byte-order mark': (text) => `\ufeff${text}`,
  'as UTF-16LE': (text) => utf16(`\ufeff${text}`),
  'as UTF-16BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'as UTF-16LE without a mark': utf16,
  'as UTF-16BE without a mark': (text) => utf16(text).swap16(),
  'as Latin-1': (text) => Buffer.from(text, 'latin1'),
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with CR': (text) => text.replaceAll('\n', '\r'),
  'with blank lines and trailing spaces': (text) => `\n\n${text.replaceAll('\n', ' \n\n')}`,
  'with tabs': (text) => text.replaceAll('  ', '\t'),
  'without a last line break': (text) => text.trimEnd(),
  'with a DOS end mark': (text) => `${text}\x1a`,
  'with comments': (text) =>
    text[0] === '<'
      ? text.replaceAll('>\n', '><!-- <x> -->\n')
      : `# a: [b]\n${text.replaceAll('\n', '\n# c\n')}`,
};

describe.each(readdirSync(fixturePath('')))('%s gives the same', (file) => {
  test.each(Object.entries(SAVES))('%s', async (_, save) => {
    expect(await jsonOf(save(fixture(file)))).toBe(await jsonOf(fixture(file)));
  });
});

test.each([
  ['native.json', 'comments', /\n/g, ' // a "b"\n/* c */'],
  ['native.json', 'trailing commas', /(?<=[\d\]}"])\s*([\]}])/g, ',$1'],
  ['native.json', 'numbers in quotes', /(?<=: )[\d.]+/g, '"$&"'],
  ['native.json', 'upper-case keys', /"\w+":/g, (key) => key.toUpperCase()],
  ['native.json', 'snake_case keys', /(?<="[a-z]+)[A-Z]/g, (letter) => `_${letter.toLowerCase()}`],
  ['native.yaml', 'kebab-case keys', /(?<= [a-z]+)[A-Z]/g, (letter) => `-${letter.toLowerCase()}`],
  ['native.yaml', 'no-break spaces', /: /g, ':\xa0'],
  ['native.yaml', 'document marks', /[^]+/, '---\n$&---\n'],
  ['networkx.json', 'whole numbers with a point', /"source": \d/g, '$&.0'],
  ['lakes.gml', 'upper-case keys', /graph|node|edge|source/g, (key) => key.toUpperCase()],
  ['lakes.graphml', 'a namespace prefix', /<(\/?)(?=\w)/g, '<$1g:'],
  ['lakes.graphml', 'a document type', /<graphml/, '<!DOCTYPE graphml SYSTEM "graphml.dtd">$&'],
  ['lakes.sndlib.txt', 'no header and no spaces in brackets', /^\?.*|(?<=\() | (?=\))/g, ''],
  ['lakes.repetita.txt', 'lower-case titles', /NODES|EDGES/g, (title) => title.toLowerCase()],
])('%s gives the same with %s', async (file, _, pattern, replacement) => {
  const changed = fixture(file).replace(pattern, replacement);
  expect(changed).not.toBe(fixture(file));
  expect(await jsonOf(changed)).toBe(await jsonOf(fixture(file)));
});

test('XML is read in the encoding that it declares', async () => {
  const xml =
    '<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><node id="\xa3\xf3d\xbc"/></graph></graphml>';
  expect((await readTopology(Buffer.from(xml, 'latin1'))).nodes()[0].id).toBe('Łódź');
});

test('a stray Windows byte is reported, and leaves the UTF-8 around it alone', async () => {
  const topology = await readTopology(Buffer.from('nodes: [Gen\xc3\xa8ve, \x8aibenik, K\xf6ln]', 'latin1'));
  expect(topology.nodes().map(({ id }) => id)).toEqual(['Genève', 'Šibenik', 'Köln']);
  expect(topology.assumptions[0]).toBe('Read the bytes that are not UTF-8 as Latin-1 (Windows-1252).');
});

test('a link finds an id that it spells with a separate accent or with spaces around', async () => {
  const text = native(['Genève', 'Bern'], [{ source: 'Gene\u0300ve', target: ' Bern ', directed: true }]);
  expect(endsOf(await readTopology(text))).toEqual(['Genève>Bern']);
});
