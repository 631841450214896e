// Asking a parent PCE for the domain sequence (RFC 7897 §4.6).
import { type Element, find, is, type PcepObject } from 'pcepkit';
import { placeOfHop } from 'pcepkit/compute';
import { covers, domainOf, formatRoute, includeRoute } from 'pcepkit/domain';
import { Xro } from 'pcepkit/exclusions';
import { Bandwidth, Lspa, Metric, type PathReply } from 'pcepkit/paths';
import type { Job } from './job.js';
import { editExclusions, editList, isLoose, withRoute } from './objects.js';

/** The hops of the request's IRO, less any empty EXRS. */
const namedBy = ({ request }: Job): Element[] => editList(request.iro?.subobjects ?? [], (one) => [one]);

/** Whether the parent could add to the request's sequence. It would lose any hop but a domain. */
export const mayAskParent = (job: Job): boolean =>
  !!job.source && job.station.hasParent && !job.successor && namedBy(job).every(domainOf);

/** Whether the sequence is known to have gaps. */
export const isVague = (job: Job): boolean =>
  namedBy(job).some(isLoose) ||
  job.listed(job.request.objects).every(({ domain }) => job.station.owns(domain));

/** The parent knows only the outline of each domain, so bounds and named routers would mislead it. */
function outline(objects: readonly PcepObject[]): PcepObject[] {
  const isBroad = (object: PcepObject): boolean =>
    is(object, Bandwidth) ||
    is(object, Lspa) ||
    (is(object, Metric) && !object.bound && object.type !== 'sidDepth');
  const xro = editExclusions([find(objects, Xro) ?? Xro()], (one) => (domainOf(one) ? [one] : []));
  return [...objects.filter(isBroad), ...xro];
}

/** Whether the parent's hops can be followed, and pass the ASes of the request in their order. */
function fits(hops: readonly Element[], job: Job): boolean {
  const isReadable = (hop: Element): boolean => !!(domainOf(hop) ?? placeOfHop(job.station.topology, hop));
  if (!hops.length || !hops.every(isReadable)) return false;
  const offered = job.listed([includeRoute(hops)]);
  let at = 0;
  return job.listed(job.request.objects).every(({ domain: { as } }) => {
    at = offered.findIndex(({ domain }, i) => i >= at && covers({ as }, domain));
    return at >= 0;
  });
}

/** The parent's refusal, or else `objects` with its sequence. */
export async function askParent(
  job: Job,
  objects: readonly PcepObject[],
  signal: AbortSignal,
): Promise<{ refusal?: PathReply; objects: readonly PcepObject[] }> {
  const { relay } = job.station;
  const { source, destination } = job.request.endPoints;
  const query = { source, destination, noReentry: true, objects: withRoute(outline(objects), namedBy(job)) };
  const reply = await relay.askParent(query, signal);
  if (reply.noPath) return { refusal: reply, objects };
  const { hops } = reply.paths[0]!;
  if (fits(hops, job)) return { objects: withRoute(objects, hops) };
  throw relay.broken(
    `the parent PCE gave a sequence that does not fit the request: ${formatRoute(hops.slice(0, 16))}`,
  );
}
