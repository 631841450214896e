import { createCodec, createPcc, createPce, definePlugin } from 'pcepkit';
import { expect, test } from 'vitest';
import { thrownBy } from '../support.js';

const named = (name, ...requires) => definePlugin({ name, requires });
const echo = definePlugin({ name: 'echo', pce: (_, options) => ({ ...options }), pcc: () => 'the PCC side' });

test('plugins are set up once each, after those that they require', () => {
  const order = [];
  const logging = (name, ...requires) => definePlugin({ name, requires, pce: () => order.push(name) });
  const base = logging('base');
  createPce({ plugins: [logging('top', 'middle', base), logging('middle', base), base, base] });
  expect(order).toEqual(['base', 'middle', 'top']);
});

test('each speaker gets its own side of a plugin, with its own state', () => {
  const [first, second] = [createPce({ plugins: [echo] }), createPce({ plugins: [echo] })];
  expect(first.use(echo)).toBe(first.use(echo));
  expect(first.use(echo)).not.toBe(second.use(echo));
  expect(createPcc({ plugins: [echo] }).use(echo)).toBe('the PCC side');
  expect([first.has(echo), createPce().has(echo)]).toEqual([true, false]);
});

test('a plugin with options replaces the same one without, in either order', () => {
  for (const plugins of [
    [echo, echo({ n: 1 })],
    [echo({ n: 1 }), echo],
  ]) {
    expect(createPce({ plugins }).use(echo)).toEqual({ n: 1 });
  }
});

test.each([
  [[named('a', 'b')], 'missing-plugin', 'plugin "a" requires "b", which is not loaded'],
  [[named('a', 'b'), named('b', 'c'), named('c', 'b')], 'cyclic-plugins', '"b" requires "c" requires "b"'],
  [[named('a'), named('a')], 'clash', '"a" is the name of two different plugins'],
  [[echo({}), echo({})], 'clash', '"echo" is given options twice'],
  [[echo, undefined], 'bad-option', 'plugins[1] is not a plugin'],
])('a list of plugins that cannot load says why (%#)', (plugins, code, message) => {
  for (const error of [thrownBy(() => createCodec(plugins)), thrownBy(() => createPcc({ plugins }))]) {
    expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
  }
});

test('using a plugin that is missing, or that is using us, names both', () => {
  const using = (name, other) => definePlugin({ name, pce: (pce) => pce.use(named(other)) });
  expect(() => createPce({ plugins: [using('a', 'b')] })).toThrow('a uses plugin "b", which is not loaded');
  expect(() => createPce({ plugins: [using('a', 'b'), using('b', 'a')] })).toThrow(
    '"b" and "a" use each other',
  );
});

test.each([
  [{}, 'needs a name'],
  [{ name: 'a', setup() {} }, 'its sides are "pce" and "pcc"'],
  [{ name: 'a', codecs: [undefined] }, 'codecs[0] of plugin "a"'],
  [{ name: 'a', requires: ['b', undefined] }, 'requires[1] of plugin "a"'],
])('a mistaken plugin is refused where it is defined (%#)', (spec, message) => {
  expect(() => definePlugin(spec)).toThrow(message);
});
