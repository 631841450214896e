import { PcepError } from 'pcepkit';
import { LsErrors } from './codecs.js';
import type { Report } from './source.js';
import { Tally } from './tally.js';

/** Merging compares the members of a crowd with each other, so its time grows with the square of this. */
const MAX_CROWD = 256;

type Claim = Pick<Report, 'descriptors' | 'facts'>;

/** Each crowd that a report is in, and what it is there as: itself, or else the router that it names. */
function placesOf({ descriptors: { local, remote, prefix }, facts }: Claim): [string, string?][] {
  const places: [string, string?][] = [];
  if (remote) places.push([`links from ${local.igpId} to ${remote.igpId}`]);
  else if (!prefix) places.push([`reports of the node ${local.igpId}`]);
  (remote ? [local, remote] : [local]).forEach(({ as, igpId }, end) => {
    for (const id of new Set([igpId, ...facts.routerIds[end]!]))
      places.push([`routers with the ID ${id}`, `${as} ${igpId} ${id}`]);
  });
  return places;
}

/** Limits how many of one session's reports are about the same thing. */
export class Crowding {
  private readonly crowds = new Tally<string>();
  private readonly routers = new Tally<string>();

  /** Counts `now` in place of `before`, or throws the PCErr and counts nothing. */
  replace(before: Claim | undefined, now: Claim | undefined): void {
    const [left, entered] = [before ? placesOf(before) : [], now ? placesOf(now) : []];
    this.move(left, entered);
    const full = entered.find(([crowd]) => this.crowds.count(crowd) > MAX_CROWD);
    if (!full) return;
    this.move(entered, left);
    throw new PcepError(LsErrors.LimitReached, `${MAX_CROWD} ${full[0]}`);
  }

  private move(left: [string, string?][], entered: [string, string?][]): void {
    for (const [crowd, router] of entered)
      if (!router || this.routers.add([router], 1)) this.crowds.add([crowd], 1);
    for (const [crowd, router] of left)
      if (!router || this.routers.add([router], -1)) this.crowds.add([crowd], -1);
  }
}
