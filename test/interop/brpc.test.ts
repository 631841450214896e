// Figure 2 of RFC 7897, solved by three `pcepkit pce` processes that each load only their own AS.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createPcc, createPce, find } from 'pcepkit';
import { chainFailure } from 'pcepkit/brpc';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { domain, includeRoute } from 'pcepkit/domain';
import { Metric, paths } from 'pcepkit/paths';
import { topology, topologyToJson } from 'pcepkit/topology';
import { expect, it, onTestFinished } from 'vitest';
import { AS, figure2, routersOn, viewOf } from '../plugins/domain/figures.js';

const root = resolve(import.meta.dirname, '../..');

async function startPce(folder, network, options) {
  const [file, module] = ['json', 'mjs'].map((ending) => join(folder, `${options.id}.${ending}`));
  writeFileSync(file, topologyToJson(network));
  writeFileSync(
    module,
    `import { brpc } from 'pcepkit/brpc';\nexport default brpc(${JSON.stringify(options)});\n`,
  );
  const child = spawn(
    process.execPath,
    [join(root, 'dist/cli.js'), 'pce', '--listen', '127.0.0.1:0', '--topology', file, '--plugin', module],
    {
      env: { ...process.env, XDG_STATE_HOME: join(folder, options.id) },
    },
  );
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  const port = await new Promise((listening, failed) => {
    child.on('exit', () => failed(new Error(log)));
    child.stderr.on('data', (chunk) => {
      const found = /listening on 127.0.0.1:(\d+)/.exec((log += chunk));
      if (found) listening(Number(found[1]));
    });
  });
  return { child, id: options.id, domains: options.domains, host: '127.0.0.1', port };
}

it('three PCE processes find the path that one with the whole network finds, and say when one is gone', async () => {
  // Inside the package, so that the plugin modules can import it by name.
  mkdirSync(join(root, 'build'), { recursive: true });
  const folder = mkdtempSync(join(root, 'build/brpc-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const network = figure2();
  const started = [];
  for (const [index, as] of [AS.C, AS.B, AS.A].entries()) {
    const pces = started.map(({ id, domains, host, port }) => ({ id, domains, host, port }));
    started.push(
      await startPce(folder, viewOf(network, as), { id: `192.0.2.${3 - index}`, domains: [`AS${as}`], pces }),
    );
  }

  const pcc = createPcc({ plugins: [...builtins, domain({ peers: 'all' })] });
  onTestFinished(() => pcc.close());
  await pcc.connect({ port: started[2].port });
  const query = {
    source: network.node('in').routerId,
    destination: network.node('out').routerId,
    setupType: 0,
    metric: 'igp',
    objects: [includeRoute(`AS${AS.B} AS${AS.C}`)],
  };
  const [path] = (await pcc.use(paths).request(query)).paths;
  const whole = createPce({ plugins: [...builtins, topology({ network })] })
    .use(compute)
    .route(query);
  expect(routersOn(network, path.hops)).toBe('A1 A2 B1 B2 B3 C1 C2 out');
  expect([find(path.attributes, Metric).value, whole.cost]).toEqual([16, 16]);

  started[0].child.kill('SIGKILL');
  await once(started[0].child, 'exit');
  expect(chainFailure(await pcc.use(paths).request(query))).toEqual({
    cause: 'broken',
    pces: ['192.0.2.1', '192.0.2.2', '192.0.2.3'],
  });
});
