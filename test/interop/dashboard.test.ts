// The dashboard in headless Chromium, in front of a real PCE.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { NETWORK } from '../cli/networks.js';
import { pcepkit } from '../cli/run.js';
import { eventually, serve, serveDemo, startPce } from '../cli/serve.js';
import { useChromium } from './chromium.js';
import { describeWith, sharedFile, sharedPath, tool } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const press = (page, name) => page.getByRole('button', { name }).first().click();
const turnTo = (page, name) => page.getByRole('tab', { name }).click();
const shows = (locator, text) => eventually(async () => expect(await locator.innerText()).toMatch(text));

async function fillIn(page, values) {
  for (const [label, value] of Object.entries(values))
    await page.getByLabel(label, { exact: true }).fill(value);
}

/** The drawing is a canvas, so this asks cytoscape for the names of what matches, and where it is in the window. */
const drawn = (page, selector) =>
  page.evaluate((wanted) => {
    const container = document.getElementById('graph');
    const { left, top } = container.getBoundingClientRect();
    return container._cyreg.cy.$(wanted).map((element) => {
      const ends = element.isNode() ? element : element.connectedNodes();
      const { x, y } = element.isNode() ? element.renderedPosition() : element.renderedMidpoint();
      const name = ends
        .map((node) => node.data('place').node)
        .sort()
        .join('-');
      return { name, x: left + x, y: top + y, colour: element.data('colour') };
    });
  }, selector);

const one = async (page, name) => (await drawn(page, '*')).find((element) => element.name === name);
const marks = (page, selector, names) =>
  eventually(async () => expect((await drawn(page, selector)).map(({ name }) => name).sort()).toEqual(names));

async function clickOn(page, name) {
  const { x, y } = await one(page, name);
  await page.mouse.click(x, y);
}

describeWith('the dashboard', [tool('chromium')], () => {
  const open = useChromium();

  test('creates a policy, fails a link and sees the path move', async () => {
    const { url } = await serveDemo();
    const page = await open(url);
    await turnTo(page, 'Policies');
    await press(page, 'New policy');
    await fillIn(page, { Name: 'gold', Colour: '7', 'Head-end': 'Paris', Endpoint: 'mil', Bandwidth: '1G' });
    await page.getByLabel('Minimise').selectOption('delay');
    await press(page, 'Create');
    await shows(page.locator('.chosen'), /gold\s+up[^]*Paris › Zürich › Milan/);
    await marks(page, 'edge.route', ['mil-zrh', 'par-zrh']);

    await clickOn(page, 'par-zrh');
    await press(page, 'Fail this link');
    await marks(page, 'edge[!up]', ['par-zrh']);
    await marks(page, 'edge.route', ['fra-par', 'fra-zrh', 'mil-zrh']);
    await shows(page.locator('.chosen'), 'Paris › Frankfurt › Zürich › Milan');

    await press(page, 'Restore this link');
    await marks(page, 'edge[!up]', []);
    await press(page, 'Delete');
    // The question outlasts a change to the list.
    await pcepkit(['policy', 'delete', 'lis', 'low-latency', '--http', url]);
    await page.getByText('low-latency').waitFor({ state: 'detached' });
    await press(page, 'Really delete');
    await marks(page, 'edge.route', []);
    await shows(page.locator('#figures'), '0 policies');
  });

  test('lights a tree, follows it round a failed link, and moves it back on request', async () => {
    const page = await open((await serveDemo()).url);
    const lit = async () => (await drawn(page, 'edge.route')).map(({ name }) => name).sort();
    await turnTo(page, 'Trees');
    await press(page, 'live-tv');
    await marks(page, 'node.end', ['buh', 'cph', 'dub', 'lon', 'mad', 'rom', 'waw']);
    const before = await lit();
    expect(before).toContain('dub-lon');
    await clickOn(page, 'dub-lon');
    await press(page, 'Fail this link');
    await eventually(async () => expect(await lit()).toContain('dub-man'));
    expect(await lit()).not.toContain('dub-lon');
    await press(page, 'Restore this link');
    await marks(page, 'edge[!up]', []);
    await press(page, 'Reoptimise');
    await eventually(async () => expect(await lit()).toContain('dub-lon'));
  });

  test('places nodes by their coordinates, and colours them by domain and links by load', async () => {
    const page = await open((await serveDemo()).url);
    await shows(page.locator('#legend'), /AS64500[^]*AS64503/);
    const [lon, par, mad, waw] = await Promise.all(['lon', 'par', 'mad', 'waw'].map((id) => one(page, id)));
    expect([lon.y < par.y, par.y < mad.y, mad.x < par.x, par.x < waw.x]).toEqual([true, true, true, true]);
    expect(lon.colour).toBe(par.colour);
    expect(new Set([lon, mad, waw].map(({ colour }) => colour)).size).toBe(3);
    // Idle, 30% and 85%.
    await eventually(async () => {
      const links = await Promise.all(['lis-mad', 'bod-lis', 'ams-fra'].map((name) => one(page, name)));
      expect(new Set(links.map(({ colour }) => colour)).size).toBe(3);
    });
  });

  test('tries a path, says why there is none, and follows a reloaded topology', async () => {
    const { url, cwd, hangUp } = await serve('--topology', 'net.json', '--http', '0');
    const page = await open(url);
    await turnTo(page, 'Try a path');
    await fillIn(page, { From: 'a', To: 'd' });
    await press(page, 'Find path');
    await shows(page.locator('.result'), /a › b › d[^]*16004/);
    await marks(page, 'edge.route', ['a-b', 'b-d']);
    await clickOn(page, 'a-b');
    await shows(page.locator('#card'), '10 Gb/s');
    expect(await page.getByText('Fail this link').count()).toBe(0);

    writeFileSync(join(cwd, 'net.json'), JSON.stringify({ ...NETWORK, links: NETWORK.links.slice(1) }));
    hangUp();
    await marks(page, 'edge.route', ['a-c', 'c-d']);
    for (const [Bandwidth, words] of [
      ['1T', /No path[^]*bandwidth of 1 Tb\/s/],
      ['lots', 'bandwidth: expected bits per second'],
    ]) {
      await fillIn(page, { Bandwidth });
      await press(page, 'Find path');
      await shows(page.locator('.result'), words);
    }
  });

  test("shows a session's messages as fields beside their octets, and names as text", async () => {
    const markup = '<img src=x onerror=alert(1)>';
    const nodes = NETWORK.nodes.map((node) => ({ ...node, name: `${markup}${node.id}` }));
    const { url, router } = await startPce(['--listen', '0', '--http', '0', '--topology', 'named.json'], {
      'named.json': JSON.stringify({ ...NETWORK, nodes }),
    });
    const page = await open(url);
    const a = await router('a');
    await a.setUp({ name: `${markup}\u202e`, destination: '192.0.2.4' });
    await shows(page.locator('.rows'), `${markup}\\u202e`);
    await marks(page, 'node[?session]', ['a']);
    await turnTo(page, 'Sessions');
    await press(page, `${markup}a`);
    await page.locator('.tree li', { hasText: 'symbolic-path-name' }).hover();
    await shows(page.locator('.tree .lit'), markup);
    const lit = await page.locator('.octets .lit').allInnerTexts();
    // Type 17, the length, and the name.
    expect(lit.join('')).toMatch(`0011001f${Buffer.from(markup).toString('hex')}`);
    expect(await page.locator('main img').count()).toBe(0);

    await a.close();
    await shows(page.locator('.messages'), 'Close');
    await shows(page.locator('.chosen'), 'down');
    await marks(page, 'node[?session]', []);
  });

  test('asks for the token, and finds the PCE again after a restart', async () => {
    vi.stubEnv('PCEPKIT_TOKEN', 'sesame');
    const { url, stop } = await serve('--http', '0');
    const page = await open(url);
    for (const Token of ['wrong', 'sesame']) {
      await fillIn(page, { Token });
      await press(page, 'Open');
      if (Token === 'wrong') await page.getByText('That token is wrong').waitFor();
    }
    await shows(page.locator('#hint'), 'The topology is empty');
    await stop();
    await shows(page.locator('#connection'), 'no connection');
    await serve('--http', new URL(url).port, '--topology', 'net.json');
    await marks(page, 'node', [...'abcdez']);
    await shows(page.locator('#connection'), 'live');
  });
});

const KDL = ['corpus', 'topologies', 'Kdl.graphml'];

describeWith('the dashboard on a large network', [tool('chromium'), sharedFile(...KDL)], () => {
  const open = useChromium();

  test('draws 754 routers with few names, pages their sessions and finds one', async () => {
    const page = await open((await serveDemo(['--topology', sharedPath(...KDL)])).url);
    await eventually(async () => expect(await drawn(page, 'node[?session]')).toHaveLength(754));
    expect(await drawn(page, 'edge')).toHaveLength(899);
    expect((await drawn(page, '.named')).length).toBeLessThan(150);
    await turnTo(page, 'Sessions');
    await press(page, 'Show more');
    await shows(page.locator('.footer'), '200 of 754');
    await fillIn(page, { 'Find a node': 'indianapolis' });
    await page.keyboard.press('Enter');
    await marks(page, '.picked.named', ['408']);
  });
});
