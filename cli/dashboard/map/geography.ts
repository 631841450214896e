// Places nodes by their coordinates.
import type { Position } from 'cytoscape';
import type { Network } from '../network.js';

export type Projection = (longitude: number, latitude: number) => Position;

/** The size of the drawing, so that a zoom near 1 shows all of it. */
const EXTENT = 1000;
const GOLDEN_ANGLE = 2.4;

const mercator: Projection = (longitude, latitude) => ({
  x: longitude,
  y: (-Math.asinh(Math.tan((Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180)) * 180) / Math.PI,
});

const spanOf = (values: readonly number[]): number =>
  values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));

/** Puts each node that has no place among its neighbours, and those with none of these in a row below. */
function placeOthers({ nodes, links }: Network, places: Map<string, Position>): void {
  for (let before = -1; before !== places.size;) {
    before = places.size;
    const near = new Map<string, Position[]>();
    for (const { source, target } of links.values()) {
      for (const [one, other] of [
        [source, target],
        [target, source],
      ] as const)
        if (!places.has(one) && places.has(other))
          near.set(one, [...(near.get(one) ?? []), places.get(other)!]);
    }
    for (const [id, around] of near) {
      const mean = (axis: 'x' | 'y'): number => around.reduce((sum, at) => sum + at[axis], 0) / around.length;
      places.set(id, { x: mean('x'), y: mean('y') });
    }
  }
  const lowest = [...places.values()].reduce((a, b) => (b.y > a.y ? b : a));
  [...nodes.keys()]
    .filter((id) => !places.has(id))
    .forEach((id, i) =>
      places.set(id, { x: lowest.x + 30 * (i % 20), y: lowest.y + 60 + 30 * Math.floor(i / 20) }),
    );
}

/** The routers of one site spiral out from it. */
function spread(places: Map<string, Position>): void {
  const crowds = new Map<string, number>();
  const gap = Math.min(24, 150 / Math.sqrt(places.size));
  for (const [id, { x, y }] of places) {
    const site = `${Math.round(x)} ${Math.round(y)}`;
    const rank = crowds.get(site) ?? 0;
    crowds.set(site, rank + 1);
    const [radius, angle] = [gap * Math.sqrt(rank), GOLDEN_ANGLE * rank];
    places.set(id, { x: x + radius * Math.cos(angle), y: y + radius * Math.sin(angle) });
  }
}

/** Undefined if too few nodes have coordinates, or all have the same. */
export function locate(network: Network): { places: Map<string, Position>; project: Projection } | undefined {
  const located = [...network.nodes.values()].filter(
    ({ latitude, longitude }) => latitude !== undefined && longitude !== undefined,
  );
  if (!located.length || located.length < network.nodes.size / 3) return undefined;
  const raw = located.map(({ longitude, latitude }) => mercator(longitude!, latitude!));
  const span = Math.max(spanOf(raw.map(({ x }) => x)), spanOf(raw.map(({ y }) => y)));
  if (!span) return undefined;
  const project: Projection = (longitude, latitude) => {
    const { x, y } = mercator(longitude, latitude);
    return { x: ((x - raw[0]!.x) * EXTENT) / span, y: ((y - raw[0]!.y) * EXTENT) / span };
  };
  const places = new Map(located.map(({ id, longitude, latitude }) => [id, project(longitude!, latitude!)]));
  placeOthers(network, places);
  spread(places);
  return { places, project };
}
