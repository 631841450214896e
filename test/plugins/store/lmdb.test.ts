import { open } from 'lmdb';
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from 'pcepkit/store';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli/run.js';
import { closing, conforms } from './conformance.js';
import { contentsOf } from './folders.js';

conforms(() => {
  const folder = join(folderWith({}), 'new', 'state.d');
  return () => openStore(folder);
});

test('a folder that is open is refused, and its owner carries on', async () => {
  const folder = folderWith({});
  const store = closing(await openStore(folder));
  await expect(openStore(folder)).rejects.toThrow('another PCE has it open');
  await store.commit({ a: 1 });
  await expect(openStore(folder)).rejects.toThrow('another PCE has it open');
});

test('a folder whose creation was cut short is finished', async () => {
  const folder = folderWith({ 'format.json.new': '{"for', 'data.mdb': '' });
  await (await openStore(folder)).close();
  expect(Object.keys(contentsOf(folder))).toEqual(['data.mdb', 'format.json', 'lock.mdb']);
  expect(readFileSync(join(folder, 'format.json'), 'utf8')).toBe('{"format":"pcepkit-state","version":1}');
});

const marker = (text) => (folder) => writeFileSync(join(folder, 'format.json'), text);
const edit = (change) => (folder) => {
  const file = join(folder, 'data.mdb');
  writeFileSync(file, change(readFileSync(file, 'latin1')), 'latin1');
};

test.each([
  ['a newer format', marker('{"format":"pcepkit-state","version":2}'), 'version 2'],
  ['the marker of another program', marker('{"format":"other"}'), 'another program'],
  ['a broken marker', marker('{"form'), 'damaged'],
  ['no marker', (folder) => rmSync(join(folder, 'format.json')), 'not a pcepkit store'],
  ['no data', (folder) => rmSync(join(folder, 'data.mdb')), 'data.mdb is missing'],
  ['empty data', edit(() => ''), 'damaged'],
  ['data that is text', edit((text) => 'x'.repeat(text.length)), 'damaged'],
  ['data cut short', (folder) => truncateSync(join(folder, 'data.mdb'), 8192), 'damaged'],
  ['one digit changed', edit((text) => text.replaceAll('16001', '16002')), 'checksum'],
  [
    'a record that another program added',
    async (folder) => {
      const db = open(folder, {});
      await db.put('theirs', 1);
      await db.close();
    },
    'checksum',
  ],
])('a folder with %s is refused and left as it is', async (_, damage, words) => {
  const folder = folderWith({});
  const store = await openStore(folder);
  await store.commit({ 'sids/ams': 16001 });
  await store.close();
  await damage(folder);
  const before = contentsOf(folder);
  await expect(openStore(folder)).rejects.toMatchObject({
    code: 'bad-store',
    message: expect.stringContaining(words),
  });
  expect(contentsOf(folder)).toEqual(before);
});

test('a file in place of the folder is an error that names it', async () => {
  await expect(openStore(join(folderWith({ plain: '' }), 'plain'))).rejects.toThrow(
    /cannot open the state in .*plain/,
  );
});
