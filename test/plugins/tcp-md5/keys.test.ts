// What the kernel does with the keys is in test/interop/tcp-md5.test.ts.
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { tcpMd5 } from 'pcepkit/tcp-md5';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli/run.js';

test.each([
  [{}, 'at least one address'],
  [undefined, 'at least one address'],
  [{ '::1': 'k', hunter2: '192.0.2.1' }, 'entry 2 of "keys" is not for an address'],
  [{ '192.0.2.1/24': 'hunter2' }, 'no host bits'],
  [{ '192.0.2.1': 'hunter2'.repeat(12) }, 'needs a key of 1 to 80 octets'],
  [{ '192.0.2.1': '' }, 'needs a key of 1 to 80 octets'],
  [{ '192.0.2.1': undefined }, 'needs a key of 1 to 80 octets'],
  [{ '192.0.2.1': 'hunter2', '192.0.2.1/32': 'hunter2' }, 'repeats the prefix'],
])('bad keys (%#) are refused without being shown', async (keys, message) => {
  const error = await (async () => tcpMd5({ keys }))().catch((thrown) => thrown);
  expect([error.code, error.message]).toEqual(['bad-option', expect.stringContaining(message)]);
  expect(inspect(error)).not.toContain('hunter2');
});

test('printing the transport shows no key', () => {
  expect(inspect(tcpMd5({ keys: { '::1': 'hunter2' } }), { depth: null })).not.toMatch(/hunter2|104,\s+117/);
});

test.each([
  ['darwin', 'it needs Linux, and this is darwin'],
  ['linux', 'run "npm install koffi"'],
])('on %s without koffi, listen says what is lacking', (platform, message) => {
  const cwd = folderWith({
    'main.mjs': `
      import { createPce } from 'pcepkit';
      import { tcpMd5 } from 'pcepkit/tcp-md5';
      Object.defineProperty(process, 'platform', { value: '${platform}' });
      const pce = createPce({ transport: tcpMd5({ keys: { '127.0.0.1': 'k' } }) });
      await pce.listen({ port: 0 }).catch((error) => console.log(error.code, error.message));
      await pce.close();`,
  });
  const needed = (file) => !/\.(cjs|c?ts)$/.test(file);
  for (const name of ['dist', 'package.json'])
    cpSync(name, join(cwd, 'node_modules/pcepkit', name), { recursive: true, filter: needed });
  const { stdout } = spawnSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' });
  expect(stdout).toMatch(/^bad-option TCP-MD5: /);
  expect(stdout).toContain(message);
});
