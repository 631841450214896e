// Found by listing the folder, so that a new plugin is tested before anyone remembers to add it anywhere.
import { readdirSync } from 'node:fs';
import { definePlugin } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { testPlugin } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { roundsOf } from '../rounds.js';

const rounds = roundsOf(4);
/** These cannot start without settings such as certificates, so only their declarations are tested here. */
const NEED_SETTINGS = ['pceps'];

const modules = await Promise.all(
  readdirSync('plugins').map((name) => import(`../../plugins/${name}/index.ts`)),
);
const exported = modules.flatMap((module) => Object.values(module));
const plugins = [...new Set(exported.filter((value) => value?.spec && value.id === value.spec.name))].map(
  (plugin) => {
    const { name, requires, codecs } = plugin.spec;
    return NEED_SETTINGS.includes(name) ? definePlugin({ name, requires, codecs }) : plugin;
  },
);

test('the listing finds every built-in plugin', () => {
  expect(plugins.map(({ id }) => id)).toEqual(expect.arrayContaining(builtins.map(({ id }) => id)));
});

test.each(plugins.map((plugin) => [plugin.id, plugin]))('%s passes the plugin test', async (_, plugin) => {
  expect(await testPlugin(plugin, { alongside: plugins, rounds })).toBeGreaterThan(0);
});
