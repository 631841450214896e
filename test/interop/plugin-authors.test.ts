// Does what a plugin's author does, outside the repository and against the packed tarball.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { toHex } from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { pack, sh, SLOW_MS } from './packing.js';

let root;
let tarball;

/** The code blocks of a page in one language, with our tarball in place of the reader's. */
function blocksOf(page, language) {
  const blocks = readFileSync(page, 'utf8').matchAll(
    new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\`$`, 'gm'),
  );
  return [...blocks].map(([, code]) => code.replace(/\/path\/to\/\S+/, () => `'${tarball}'`));
}

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), 'pcepkit-authors-'));
  tarball = await pack(root);
}, SLOW_MS);
afterAll(() => rmSync(root, { recursive: true }));

/** A router that is nothing but hex. Gives a function that writes, and resolves with the next message. */
function scriptedRouter(port) {
  const socket = connect(port, '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  const chunks = socket[Symbol.asyncIterator]();
  let held = Buffer.alloc(0);
  return async (text) => {
    socket.write(hex(text));
    while (held.length < 4 || held.length < held.readUInt16BE(2))
      held = Buffer.concat([held, (await chunks.next()).value]);
    const message = held.subarray(0, held.readUInt16BE(2));
    held = held.subarray(message.length);
    return toHex(message);
  };
}

describe('the example package', () => {
  const PLUGINS = ['--plugin', 'pcepkit/vendor', '--plugin', './dist/index.js'];
  let folder;
  let commands;

  beforeAll(async () => {
    folder = join(root, 'acme');
    const filter = (path) => !['node_modules', 'dist'].includes(basename(path));
    cpSync('examples/acme-plugin', folder, { recursive: true, filter });
    commands = blocksOf(join(folder, 'README.md'), 'sh')[0].split('\n');
    await sh(`${commands[0]}\nnpm run build`, folder);
  }, SLOW_MS);

  async function startPce() {
    const args = ['pce', '--listen', '127.0.0.1:0', '--topology', 'network.yaml', ...PLUGINS];
    const env = { ...process.env, XDG_STATE_HOME: mkdtempSync(join(root, 'state-')) };
    const child = spawn(process.execPath, ['node_modules/.bin/pcepkit', ...args], { cwd: folder, env });
    const exited = once(child, 'close');
    onTestFinished(async () => {
      child.kill();
      await exited;
    });
    let log = '';
    return new Promise((resolve, reject) => {
      child.stderr.on('data', (chunk) => {
        const [, port] = /listening on 127\.0\.0\.1:(\d+)\D/.exec((log += chunk)) ?? [];
        if (port) resolve(Number(port));
      });
      exited.then(() => reject(new Error(log)));
    });
  }

  const request = (id, vendorObject = '') => `
    20 03 ${vendorObject ? '0028' : '001c'}
    02 12 000c 00000000 0000000${id}  # RP
    ${vendorObject}
    04 12 000c c0000201 c0000209      # ams to vie`;
  const STATEFUL = '0010 0004 00000000';
  const REACH = '22 12 000c 00007ed9 00001388';
  const hop = (address) => `0108${address}2000`;

  test('type-checks and passes its own tests', async () => {
    expect(await sh(commands[1], folder)).toMatch(/pass 3\b/);
  });

  test('gives decode its object and its TLV', async () => {
    const report = `200a0020 20100010 00001000 fff80003 62616b00 ${REACH}`;
    const printed = await sh(`echo ${report} | npx pcepkit decode ${PLUGINS.join(' ')}`, folder);
    expect(printed).toContain(
      '    acme-customer name=bak\n  vendor-object mandatory\n    acme-reach micros=5000\n',
    );
  });

  test('changes the path that pce computes', async () => {
    const exchange = scriptedRouter(await startPce());
    expect(
      await exchange(`20010018 01100014 201e7800 ${STATEFUL} fff70000  # Open with the capability`),
    ).toContain('fff70000');
    expect(await exchange('20020004')).toBe('20020004');
    expect(await exchange(request(1))).toContain(`0710000c${hop('c0000209')}`);
    expect(await exchange(request(2, REACH))).toContain(`07100014${hop('c0000205')}${hop('c0000209')}`);
  });

  test('is not used with a router that lacks the capability', async () => {
    const exchange = scriptedRouter(await startPce());
    await exchange(`20010014 01100010 201e7800 ${STATEFUL}`);
    await exchange('20020004');
    expect(await exchange(request(1, REACH))).toMatch(/^2006.*0d10000800000404.*2212000c00007ed900001388/);
  });
});

test(
  'the guide works as written',
  async () => {
    const [page, folder] = ['docs/plugin-guide.md', join(root, 'link-floor')];
    const [setUp, check, use] = blocksOf(page, 'sh');
    const [plugin, tests] = blocksOf(page, 'ts');
    mkdirSync(folder);
    await sh(setUp, folder);
    writeFileSync(join(folder, 'link-floor.ts'), plugin);
    writeFileSync(join(folder, 'link-floor.test.ts'), tests);
    expect(await sh(check, folder)).toMatch(/pass 3\b/);
    expect(await sh(use, folder)).toBe(blocksOf(page, 'text').at(-1));

    writeFileSync(join(folder, 'link-floor.ts'), plugin.replace('65529', '16'));
    await expect(sh(check, folder)).rejects.toThrow(
      /PluginTestError[^]*"stateful-capability"|"stateful-capability"[^]*PluginTestError/,
    );
  },
  SLOW_MS,
);
