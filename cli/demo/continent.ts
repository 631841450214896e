import { type LoadedTopology, readTopology } from 'pcepkit/topology';

/** By AS: the id, the name, the latitude and the longitude. */
const CITIES: Readonly<Record<number, readonly (readonly [string, string, number, number])[]>> = {
  64500: [
    ['dub', 'Dublin', 53.35, -6.26],
    ['man', 'Manchester', 53.48, -2.24],
    ['lon', 'London', 51.51, -0.13],
    ['ams', 'Amsterdam', 52.37, 4.9],
    ['par', 'Paris', 48.86, 2.35],
    ['fra', 'Frankfurt', 50.11, 8.68],
    ['zrh', 'Zürich', 47.38, 8.54],
  ],
  64501: [
    ['ham', 'Hamburg', 53.55, 9.99],
    ['cph', 'Copenhagen', 55.68, 12.57],
    ['ber', 'Berlin', 52.52, 13.4],
    ['waw', 'Warsaw', 52.23, 21.01],
    ['prg', 'Prague', 50.08, 14.44],
    ['vie', 'Vienna', 48.21, 16.37],
    ['vno', 'Vilnius', 54.69, 25.28],
  ],
  64502: [
    ['lis', 'Lisbon', 38.72, -9.14],
    ['mad', 'Madrid', 40.42, -3.7],
    ['bod', 'Bordeaux', 44.84, -0.58],
    ['bcn', 'Barcelona', 41.39, 2.17],
    ['mrs', 'Marseille', 43.3, 5.37],
  ],
  64503: [
    ['mil', 'Milan', 45.46, 9.19],
    ['rom', 'Rome', 41.9, 12.5],
    ['zag', 'Zagreb', 45.81, 15.98],
    ['beg', 'Belgrade', 44.79, 20.45],
    ['buh', 'Bucharest', 44.43, 26.1],
    ['sof', 'Sofia', 42.7, 23.32],
  ],
};

/** By bandwidth. */
const LINKS = {
  '100G': `lon-ams lon-par ams-fra par-fra fra-zrh par-zrh ams-ham ham-ber fra-prg ber-prg prg-vie ber-waw
    zrh-mil par-bod bod-mad mad-bcn bcn-mrs mrs-mil par-mrs vie-zag mil-zag lon-man zag-beg`,
  '40G': `dub-man dub-lon ham-cph cph-ber cph-vno waw-vno waw-vie lis-mad lis-bod mil-rom mrs-rom rom-sof
    beg-sof beg-buh sof-buh waw-buh zrh-vie man-ams`,
};

/** A made-up backbone of four ASes. The reader works out the delays and hands out the SIDs. */
export function continent(): Promise<LoadedTopology> {
  const nodes = Object.entries(CITIES)
    .flatMap(([as, cities]) =>
      cities.map(([id, name, latitude, longitude]) => ({ id, name, as, latitude, longitude })),
    )
    .map((node, i) => ({ ...node, routerId: `192.0.2.${i + 1}`, msd: 10 }));
  const links = Object.entries(LINKS).flatMap(([bandwidth, pairs]) =>
    pairs.split(/\s+/).map((pair) => {
      const [source, target] = pair.split('-');
      return { source, target, bandwidth, igpMetric: bandwidth === '100G' ? 10 : 25 };
    }),
  );
  return readTopology(JSON.stringify({ nodes, links }));
}

/** What its routers ask for: a name, the ends, and Gb/s. */
export const DEMANDS = [
  ['trading', 'lon', 'fra', 45],
  ['backup', 'ams', 'zrh', 40],
  ['video', 'mad', 'ams', 30],
  ['cdn-fill', 'fra', 'waw', 55],
  ['voice', 'dub', 'rom', 5],
  ['research', 'cph', 'mil', 22],
  ['storage', 'par', 'bcn', 35],
  ['peering', 'vie', 'sof', 34],
  ['mobile', 'lis', 'par', 12],
  ['transit', 'vno', 'ber', 16],
] as const;

export const TREE = {
  name: 'live-tv',
  root: 'lon',
  leaves: ['dub', 'mad', 'rom', 'cph', 'waw', 'buh'],
  objective: 'cheapest',
  bandwidth: 2e9,
} as const;
