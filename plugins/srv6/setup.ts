// Computed SRv6 paths: a list of End and End.X SIDs.
import { is } from 'pcepkit';
import { routedStep, type Setup } from 'pcepkit/compute';
import { canonicalAddress } from 'pcepkit/topology';
import { RecordedSrv6, Srv6Hop } from './codecs.js';
import { maxSrv6Depth } from './rules.js';

export const setup: Setup = {
  prepare({ demand: { session }, spec }) {
    spec.segments = { msd: session ? maxSrv6Depth(session) : Infinity, srv6: true };
  },

  hops: ({ segments }) =>
    segments!.map(({ node, link }) =>
      Srv6Hop({ sid: (link ?? node).srv6Sid!, behaviour: link ? 'end.x' : 'end' }),
    ),

  step(hop, at, finder) {
    const sid = is(hop, Srv6Hop) || is(hop, RecordedSrv6) ? hop.sid && canonicalAddress(hop.sid) : undefined;
    const [owner, ...others] = sid ? finder.topology.withSrv6Sid(sid) : [];
    if (!owner || others.length) return undefined;
    if (!('source' in owner)) return routedStep(finder, at, owner);
    // Unlike an adjacency label, an End.X SID is an address, so the IGP brings the packet to its router.
    const approach = routedStep(finder, at, owner.source);
    return approach && { to: owner.target, links: [...approach.links, owner] };
  },
};
