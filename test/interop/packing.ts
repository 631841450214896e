import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const SLOW_MS = 300_000;

/** Gives standard output, or fails with all that was printed. */
export async function sh(command, cwd) {
  const env = { ...process.env, npm_config_prefer_offline: 'true', npm_config_audit: 'false', NO_COLOR: '1' };
  const { stdout } = await promisify(execFile)('sh', ['-ec', command], { cwd, env }).catch(
    ({ stdout, stderr }) => {
      throw new Error(`${command}\n${stdout}${stderr}`);
    },
  );
  return stdout;
}

/** Packs the present build into `folder`, and gives the tarball's path. */
export async function pack(folder) {
  // Some versions of npm run "prepare" despite --ignore-scripts, which would rebuild dist under other tests.
  const staged = join(folder, 'package');
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const folders = manifest.files
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) => pattern.split('/')[0]);
  for (const path of new Set([...folders, 'README.md', 'LICENSE']))
    cpSync(path, join(staged, path), { recursive: true });
  writeFileSync(join(staged, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  await sh('npm pack --ignore-scripts --pack-destination ..', staged);
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
}
