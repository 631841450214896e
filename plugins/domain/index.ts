/**
 * Paths through a sequence of ASes and areas (RFC 7897).
 * @module pcepkit/domain
 */
import { definePlugin } from 'pcepkit';
import { exclusions } from 'pcepkit/exclusions';
import { paths } from 'pcepkit/paths';
import { SUBOBJECTS } from './codecs.js';
import { setUpPce } from './pce.js';
import { trackPeers } from './peers.js';

export {
  As4Hop,
  ExcludedAs4,
  ExcludedIsisArea,
  ExcludedOspfArea,
  IsisAreaHop,
  isisOctets,
  isOspfArea,
  OspfAreaHop,
  readIsisArea,
} from './codecs.js';
export {
  covers,
  type Domain,
  type DomainHop,
  domainHops,
  domainOf,
  domainsAlong,
  excludedDomain,
  holdsNode,
  isGlobal,
  sequenceHops,
} from './domains.js';
export type { DomainOptions, DomainPeers } from './peers.js';
export {
  excludeRoute,
  formatDomain,
  formatRoute,
  includeRoute,
  parseDomain,
  parseDomainWord,
  routeWords,
} from './text.js';
export { DomainTree } from './tree.js';
export { DomainWalk } from './walk.js';

/** Lets a PCC name the domains that a path crosses or avoids, and makes the computation follow them. */
export const domain = definePlugin({
  name: 'domain',
  options: ['peers'],
  requires: [paths, exclusions],
  codecs: SUBOBJECTS,
  pce: setUpPce,
  pcc: trackPeers,
});
