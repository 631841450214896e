import type { NodeAttributes } from '../elements.js';
import type { Plan, PlannedNode, Report } from './plan.js';

const EARTH_RADIUS_KM = 6371;
/** Light travels about 200,000 km/s in glass. */
const MICROSECONDS_PER_KM = 5;

/** The haversine formula, which stays accurate over short distances. */
function kilometres(a: NodeAttributes, b: NodeAttributes): number {
  const radians = Math.PI / 180;
  const haversine = (degrees: number): number => Math.sin((degrees * radians) / 2) ** 2;
  const narrowing = Math.cos(a.latitude! * radians) * Math.cos(b.latitude! * radians);
  const sum = haversine(b.latitude! - a.latitude!) + narrowing * haversine(b.longitude! - a.longitude!);
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(sum, 1)));
}

/** Positions are degrees if they all fit the globe, unless they fit the unit square of a layout program. */
export function fillCoordinates({ nodes }: Plan, report: Report): void {
  const placed = nodes.filter(({ pos, attributes }) => pos && !('latitude' in attributes));
  const fit = (width: number, height: number): boolean =>
    placed.every(({ pos }) => Math.abs(pos![0]!) <= width && Math.abs(pos![1]!) <= height);
  if (fit(0, 0)) return;
  if (fit(1, 1) || !fit(180, 90)) {
    return report(placed.length, 'node', (these) => `Ignored the positions of ${these}: not degrees.`);
  }
  for (const { pos, attributes } of placed) [attributes.longitude, attributes.latitude] = pos!;
  report(placed.length, 'node', (these) => `Read the positions of ${these} as longitude and latitude.`);
}

const isLocated = ({ attributes: { latitude, longitude } }: PlannedNode): boolean =>
  latitude !== undefined && longitude !== undefined;

export function fillDelays({ links }: Plan, report: Report): void {
  const lacking = (): Plan['links'] => links.filter(({ attributes }) => !('delay' in attributes));
  const measurable = lacking().filter(({ source, target }) => isLocated(source) && isLocated(target));
  for (const { source, target, attributes } of measurable) {
    const delay = MICROSECONDS_PER_KM * kilometres(source.attributes, target.attributes);
    attributes.delay = Math.max(Math.round(delay), 1);
  }
  report(measurable.length, 'link', (these) => `Gave ${these} the delay of fibre along the great circle.`);

  const rest = lacking();
  const known = links.flatMap(({ attributes }) => attributes.delay ?? []);
  const mean = Math.ceil(known.reduce((sum, delay) => sum + delay, 0) / (known.length || 1));
  for (const { attributes } of rest) attributes.delay = mean;
  report(rest.length, 'link', (these) =>
    known.length
      ? `Gave ${these} without coordinates at both ends the mean delay of the others, ${mean} microseconds.`
      : `Gave ${these} the delay 0: the file has no delays and no coordinates to go by.`,
  );
}
