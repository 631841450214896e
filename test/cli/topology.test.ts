import { expect, test } from 'vitest';
import { NETWORK, withNetwork } from './networks.js';
import { pcepkit } from './run.js';

test('summarises a file, and says what was assumed', async () => {
  const { status, stdout } = await withNetwork(['topology', 'net.json']);
  expect([status, ...stdout.replace(/: +/g, ': ').trim().split('\n')]).toEqual([
    0,
    expect.stringMatching(/^format: /),
    'nodes: 6',
    'links: 12 directed: 6 two-way, 0 one-way',
    'separate parts: 2',
    'ASes: 2',
    'SRLGs: 1',
    'IGP metric: 1 to 3',
    'delay: 100 µs to 1000 µs',
    'bandwidth: 10 Gb/s to 400 Gb/s',
    expect.stringMatching(/^assumed: .*node SID/),
    expect.stringMatching(/^assumed: .*adjacency SID/),
  ]);
});

test('counts one-way links, and copes with no links and with no bandwidth', async () => {
  const summary = async (links) =>
    (
      await withNetwork(['topology', 'net.json'], {
        network: { directed: true, nodes: NETWORK.nodes, links },
      })
    ).stdout;
  expect(await summary([])).toMatch(/links: +0 directed/);
  const one = await summary([{ source: 'a', target: 'b' }]);
  expect(one).toContain('1 directed: 0 two-way, 1 one-way');
  expect(one).not.toMatch(/Infinity|NaN/);
});

test('--json prints the native format, which reads back from standard input as it is', async () => {
  const { stdout } = await withNetwork(['topology', 'net.json', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ directed: true, links: { length: 12 } });
  expect(await pcepkit(['topology', '-', '--json'], { input: stdout })).toEqual({
    status: 0,
    stdout,
    stderr: '',
  });
});

test('--no-assume fills no gaps', async () => {
  const { stdout, stderr } = await withNetwork(['topology', 'net.json', '--json', '--no-assume']);
  expect([JSON.parse(stdout).links.filter(({ sid }) => sid), stderr]).toEqual([[], '']);
});

test('a mistake is status 2, with the file and what is wrong', async () => {
  const network = { ...NETWORK, links: [{ source: 'a', target: 'q' }] };
  const result = await withNetwork(['topology', 'net.json'], { network });
  expect(result).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/"q".*net\.json:1:\d+/),
  });
});
