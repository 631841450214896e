import { expect, test } from 'vitest';
import { pcepkit } from './run.js';
import { eventually, serve, serveDemo } from './serve.js';

test('shows a request, a delegation, an update, an initiation and a failure, and exits', async () => {
  const { status, stdout, stderr } = await pcepkit(['demo']);
  expect([status, stderr]).toEqual([0, '']);
  const part = (heading) => stdout.split('\n\n').find((text) => text.startsWith(heading));
  expect(part('Request')).toMatch(/lon > par > zrh > mil.*SIDs \[16007\][^]*NO-PATH/);
  expect(part('Delegation')).toMatch(/backup: .* 40 Gb\/s booked/);
  expect(part('Update')).toContain('web: lon > par > zrh > mil, SIDs [16003, 16007]');
  expect(part('Initiation')).toMatch(/replica: ber > fra > par, .*up/);
  expect(part('Failure')).toMatch(/web: lon > ams > fra > zrh > mil, .*moved by the PCE/);
  expect(part('Failure')).toMatch(/replica: .*left alone/);
  expect(part('Failure')).not.toContain('lon > par');
});

const failLink = (url, index) =>
  fetch(`${url}/api/demo/links/${index}`, {
    method: 'PUT',
    headers: { 'content-type': 'application/json' },
    body: '{"up":false}',
  });

test('--serve keeps running behind the dashboard, and moves an LSP off a link that is failed', async () => {
  const { url, stop } = await serveDemo();
  const items = async (path) => (await (await fetch(`${url}/api/${path}`)).json()).items;
  const route = async () => (await items('lsps?name=trading'))[0].path;
  expect(await (await fetch(url)).text()).toContain('dashboard/main.js');
  const { nodes, branches } = await eventually(route);
  expect(nodes).toEqual(['lon', 'ams', 'fra']);
  expect((await failLink(url, branches[0])).status).toBe(204);
  expect(await items('topology/links?up=false')).toHaveLength(2);
  await eventually(async () => expect((await route()).nodes).toEqual(['lon', 'par', 'fra']));
  expect(await stop()).toMatchObject({ status: 0, stderr: '' });
});

test('a real PCE has no way to fail a link', async () => {
  const { url } = await serve('--topology', 'net.json', '--http', '0');
  expect((await failLink(url, 0)).status).toBe(404);
});

test('--http without --serve is bad usage', async () => {
  expect(await pcepkit(['demo', '--http', '0'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--serve'),
  });
});
