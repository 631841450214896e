// The built package, bundled as a user would and run in Chromium.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { REPORT } from '../cli/messages.js';
import { NETWORK } from '../cli/networks.js';
import { useChromium } from './chromium.js';
import { describeWith, tool } from './support.js';

const PROGRAM = `
  import { createCodec, fromHex, toHex } from 'pcepkit';
  import { builtins } from 'pcepkit/builtins';
  import { PathFinder } from 'pcepkit/search';
  import { readTopology } from 'pcepkit/topology';

  const codec = createCodec(builtins);
  window.decode = (hex) => codec.decode(fromHex(hex));
  window.roundTrip = (hex) => toHex(codec.encode(window.decode(hex)));
  window.search = async (network, spec) => {
    const path = new PathFinder(await readTopology(network)).path(spec);
    return path.found ? [path.cost, ...path.nodes.map(({ id }) => id)] : path.message;
  };`;

describeWith('in a browser', [tool('chromium')], () => {
  const open = useChromium();

  test('the codec and a path search run', async () => {
    const { outputFiles, metafile } = await build({
      stdin: { contents: PROGRAM, resolveDir: process.cwd() },
      // Without the paths of tsconfig.json, the package's name leads to dist.
      tsconfigRaw: {},
      bundle: true,
      format: 'esm',
      platform: 'browser',
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs)).toContain('dist/search.js');
    const server = createServer(({ url }, reply) =>
      url === '/'
        ? reply
            .setHeader('content-type', 'text/html')
            .end('<meta charset="utf-8"><script type="module" src="/program.js"></script>')
        : reply.setHeader('content-type', 'text/javascript').end(outputFiles[0].text),
    ).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const page = await open(`http://127.0.0.1:${server.address().port}`);

    const hex = REPORT.toString('hex');
    const { kind, objects } = await page.evaluate((text) => window.decode(text), hex);
    expect(kind).toBe('PCRpt');
    expect(objects[0]).toMatchObject({ kind: 'lsp', plspId: 5, tlvs: [{ name: 'to-berlin-#1cafe' }] });
    expect(await page.evaluate((text) => window.roundTrip(text), hex)).toBe(hex);

    const search = (spec) =>
      page.evaluate(
        (given) => window.search(...given),
        [JSON.stringify(NETWORK), { from: 'a', to: 'd', ...spec }],
      );
    expect(await search({})).toEqual([2, 'a', 'b', 'd']);
    expect(await search({ bandwidth: 200e9 })).toEqual([6, 'a', 'e', 'd']);
    expect(await search({ to: 'z' })).toContain('no links lead');
  });
});
