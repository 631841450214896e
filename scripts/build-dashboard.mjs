// Bundles cli/dashboard into dist/dashboard, with the libraries that it uses and their licences.
import { build } from 'esbuild';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { feature } from 'topojson-client';

const outdir = 'dist/dashboard';
const { metafile } = await build({
  entryPoints: ['cli/dashboard/main.ts', 'cli/dashboard/style.css'],
  outdir,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  metafile: true,
  logLevel: 'warning',
});

// Natural Earth's coasts, as rings of longitudes and latitudes in turn.
const world = JSON.parse(readFileSync('node_modules/world-atlas/land-50m.json', 'utf8'));
const rings = feature(world, world.objects.land).features[0].geometry.coordinates.flat();
const land = rings.map((ring) => {
  let previous = ring[0][0];
  return ring.flatMap(([longitude, latitude]) => {
    // A coast that crosses the date line goes on past 180°, not back across the map.
    previous = longitude + 360 * Math.round((previous - longitude) / 360);
    return [previous, latitude].map((degrees) => Number(degrees.toFixed(2)));
  });
});
// Which side of the date line a ring starts on is chance.
for (const ring of land) {
  const longitudes = ring.filter((_, i) => i % 2 === 0);
  const turns = Math.round(longitudes.reduce((a, b) => a + b) / longitudes.length / 360);
  for (let i = 0; turns && i < ring.length; i += 2) ring[i] = Number((ring[i] - 360 * turns).toFixed(2));
}
writeFileSync(`${outdir}/land.json`, JSON.stringify(land));

const bundled = Object.keys(metafile.outputs[`${outdir}/main.js`].inputs).flatMap(
  (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
);
const licences = [...new Set([...bundled, 'node_modules/world-atlas'])].map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split('/').at(-1)}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
});
writeFileSync(`${outdir}/LICENSES.txt`, licences.join('\n\n'));

// The page is written last, so a build that failed leaves it stale.
for (const name of ['icon.svg', 'index.html']) copyFileSync(`cli/dashboard/${name}`, `${outdir}/${name}`);
