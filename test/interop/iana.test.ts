// Compares our table of names with the registry file that IANA publishes.
import { XMLParser } from 'fast-xml-parser';
import { readFileSync } from 'node:fs';
import { createCodec, ErrorObject, UnknownMessage, UnknownObject, UnknownTlv } from 'pcepkit';
import { iana } from 'pcepkit/iana';
import { expect, test } from 'vitest';
import { REGISTRIES } from '../../plugins/iana/registries.js';
import { describeWith, sharedFile, sharedPath } from './support.js';

const FILE = ['specs', 'iana-pcep-numbers.xml'];
const isAssigned = (text) => !/^(Unassigned|Reserved)($|\.)/.test(text);

/** The registered descriptions, with the keys that our table uses. */
function assignmentsOf(records) {
  const assigned = {};
  for (const record of records) {
    const cells = Object.entries(record).filter(([name]) => name !== 'xref' && !name.startsWith('@'));
    const texts = cells.map(([, cell]) => (cell['#text'] ?? cell).replace(/\s+/g, ' '));
    const [number, general, second, particular] = texts.length === 4 ? texts : [texts[0], texts.at(-1)];
    if (isAssigned(general)) assigned[number] ??= general;
    if (particular && isAssigned(particular) && !second.includes('-'))
      assigned[`${number}/${second}`] = particular;
  }
  return assigned;
}

const wordsOf = (text) => text.toLowerCase().match(/[a-z0-9]+/g);

/** From 0 to 1: how many of our name's words the description has. */
function likeness(name, description) {
  const theirs = wordsOf(description);
  return wordsOf(name).filter((word) => theirs.includes(word)).length / wordsOf(name).length;
}

describeWith("IANA's registries", [sharedFile(...FILE)], () => {
  const parser = new XMLParser({
    ignoreAttributes: false,
    parseTagValue: false,
    isArray: (name) => name === 'record',
  });
  const { registry } = parser.parse(readFileSync(sharedPath(...FILE), 'utf8')).registry;
  const published = registry
    .map((one) => [one['@_id'], assignmentsOf(one.record ?? [])])
    .filter(([, assigned]) => Object.keys(assigned).length);

  test('every registry with an assignment is in the table, and no other', () => {
    expect(Object.keys(REGISTRIES).sort()).toEqual(published.map(([id]) => id).sort());
  });

  // Names are shortened, so each must resemble its own description, and no other number's more.
  test.each(published)('%s has the same numbers, each with its own name', (id, assigned) => {
    expect(Object.keys(REGISTRIES[id]).sort()).toEqual(Object.keys(assigned).sort());
    const strays = Object.entries(REGISTRIES[id]).filter(([key, name]) => {
      const [short] = id === 'of' ? name.split(',') : [name];
      const own = likeness(short, assigned[key]);
      const siblings = Object.keys(assigned).filter(
        (other) => other.replace(/\d+$/, '') === key.replace(/\d+$/, ''),
      );
      return own === 0 || siblings.some((other) => likeness(short, assigned[other]) > own);
    });
    expect(strays).toEqual([]);
  });

  test.each([
    ['pcep-messages', (type) => UnknownMessage({ type })],
    ['pcep-objects', (number, type = 1) => UnknownObject({ class: number, type })],
    ['pcep-tlv-type-indicators', (type) => UnknownTlv({ type })],
    ['pcep-error-object', (type, value = 0) => ErrorObject({ type, value })],
  ])('everything in %s prints in words with no other plugin', (id, make) => {
    const codec = createCodec([iana]);
    const keys = Object.keys(new Map(published).get(id));
    expect(
      keys.filter((key) => !codec.describe(make(...key.split('/').map((part) => parseInt(part))))),
    ).toEqual([]);
  });
});
