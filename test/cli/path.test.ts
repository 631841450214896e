import { expect, test } from 'vitest';
import { NETWORK, withNetwork } from './networks.js';

const path = (flags, options) =>
  withNetwork(
    ['path', '--topology', 'net.json', '--from', 'a', '--to', 'd', ...flags.split(' ').filter(Boolean)],
    options,
  );
const json = async (flags) => JSON.parse((await path(`${flags} --json`)).stdout);
const routesOf = (result) =>
  (result.paths ?? [result])
    .map(({ nodes }) => nodes.join(''))
    .sort()
    .join(' ');

test('prints the route and its cost', async () => {
  expect(await path('')).toMatchObject({
    status: 0,
    stdout: 'a > b > d\n  cost 2 by igp; te 2, hops 2, delay 2000 µs\n',
  });
});

test('--json has the cost and the ids, and keeps assumptions off standard output', async () => {
  const { stdout, stderr } = await path('--metric delay --json');
  expect(JSON.parse(stdout)).toMatchObject({
    found: true,
    cost: 1100,
    nodes: ['a', 'c', 'd'],
    metrics: { igp: 4 },
  });
  expect(stderr).toMatch(/^assumed: .*adjacency SID/m);
});

test.each([
  ['--bandwidth 40G', 'acd'],
  ['--metric Latency', 'acd'],
  ['--max delay=1.5ms', 'acd'],
  ['--max delay=1999,hops=2 --max delay=5s', 'acd'],
  ['--exclude-any 0x1', 'acd'],
  ['--metric delay --include-all 1', 'abd'],
  ['--metric delay --include-any 0b11', 'abd'],
  ['--objective mbp', 'aed'],
  ['--via c', 'acd'],
  ['--via strict:192.0.2.5', 'aed'],
  ['--via c--d', 'acd'],
  ['--via loose:AS64501,AS64500', 'aed'],
  ['--via avoid:b,d', 'acd'],
  ['--avoid b,c', 'aed'],
  ['--avoid a--b', 'acd'],
  ['--avoid srlg:7', 'aed'],
  ['--avoid maybe:b --avoid c,e', 'abd'],
  ['--objective residual --avoid AS64501', 'acd'],
  ['-k 5', 'abd acd aed'],
  ['--diverse node', 'abd acd'],
  ['--diverse link,srlg', 'abd aed'],
])('%s gives %s', async (flags, routes) => {
  expect(routesOf(await json(flags))).toBe(routes);
});

test('--sr gives the SIDs, with adjacencies where the path leaves the AS', async () => {
  expect((await path('--sr --metric delay')).stdout).toContain('SIDs 16003 (node c), 16004 (node d)');
  expect((await json('--sr --via e')).segments.map(({ type }) => type)).toEqual(['adjacency', 'adjacency']);
  expect(routesOf(await json('--msd 1 --metric delay'))).toBe('abd');
});

test.each([
  ['--bandwidth 1T', 'there is no path from "a" to "d" with a bandwidth of 1 Tb/s'],
  ['--to z', 'no links lead from "a" to "z"'],
  ['--to nowhere', 'there is no node "nowhere"'],
  ['--diverse srlg -k 3', 'no set of them is diverse'],
])('%s is no path: status 1 and the cause', async (flags, cause) => {
  expect(await path(flags)).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining(cause) });
});

test('--json names the constraints that leave no path', async () => {
  expect(await json('--bandwidth 200G --max igp=5')).toMatchObject({
    found: false,
    constraints: ['bandwidth', 'bounds.igp'],
  });
});

test.each([
  ['--metric speed', 'igp, te, delay'],
  ['--bandwidth lots', 'such as 10G'],
  ['--max hops=2ms', 'a hops bound without "ms"'],
  ['--max delay', 'METRIC=VALUE'],
  ['--priority 8', 'from 0 to 7'],
  ['--via nowhere', '"nowhere" is not a node'],
  ['--avoid a--d', 'no link between "a" and "d"'],
  ['--topology missing.json', 'missing.json'],
  ['--max delay=1500 --work-limit 1', 'Raise --work-limit'],
])('%s is status 2, and says why', async (flags, cause) => {
  expect(await path(flags)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test('a name from the file cannot drive the terminal', async () => {
  const network = {
    ...NETWORK,
    nodes: NETWORK.nodes.map((node) => ({ ...node, name: `${node.id}\x1b[2J` })),
  };
  expect((await path('', { network })).stdout).toContain('b (b\\u001b[2J)');
});
