import { Topology } from 'pcepkit/topology';

const CITIES = {
  lon: [51.51, -0.13],
  ams: [52.37, 4.9],
  par: [48.86, 2.35],
  fra: [50.11, 8.68],
  ber: [52.52, 13.4],
  zrh: [47.38, 8.54],
  mil: [45.46, 9.19],
  vie: [48.21, 16.37],
} as const;

/** The ends, the IGP metric, the delay in microseconds, and Gb/s. */
const LINKS = [
  ['lon', 'ams', 10, 2300, 100],
  ['lon', 'par', 10, 2200, 100],
  ['ams', 'fra', 10, 2300, 100],
  ['ams', 'ber', 20, 3600, 100],
  ['par', 'fra', 15, 3000, 100],
  ['par', 'zrh', 20, 3100, 100],
  ['fra', 'ber', 15, 2700, 100],
  ['fra', 'zrh', 10, 1900, 10],
  ['fra', 'vie', 20, 3800, 100],
  ['zrh', 'mil', 10, 1400, 100],
  ['ber', 'vie', 25, 3300, 100],
  ['mil', 'vie', 20, 4000, 100],
] as const;

/** A made-up European backbone. */
export function demoNetwork(): Topology {
  const network = new Topology();
  Object.entries(CITIES).forEach(([id, [latitude, longitude]], i) => {
    network.addNode(id, { routerId: `192.0.2.${i + 1}`, sid: 16001 + i, msd: 5, latitude, longitude });
  });
  for (const [a, b, igpMetric, delay, gigabits] of LINKS) {
    for (const [from, to] of [
      [a, b],
      [b, a],
    ] as const) {
      const sid = 24000 + network.node(from)!.outgoing.length;
      network.addLink(from, to, { igpMetric, delay, bandwidth: gigabits * 1e9, sid });
    }
  }
  return network;
}
