import type { Element, Pce } from 'pcepkit';
import { compute, type Computer, type Draft, type Itinerary, placeOfHop } from 'pcepkit/compute';
import { exclusions } from 'pcepkit/exclusions';
import { AsHop, Ipv4Hop, Ipv6Hop, UnnumberedHop } from 'pcepkit/paths';
import type { NodeRef } from 'pcepkit/search';
import type { TopologyNode } from 'pcepkit/topology';
import {
  As4Hop,
  ExcludedAs4,
  ExcludedIsisArea,
  ExcludedOspfArea,
  IsisAreaHop,
  OspfAreaHop,
} from './codecs.js';
import { domainOf, isGlobal } from './domains.js';
import { type DomainOptions, type DomainPeers, trackPeers } from './peers.js';
import { DomainWalk } from './walk.js';

const known = (end: NodeRef): TopologyNode | undefined => (typeof end === 'string' ? undefined : end);

/** Every hop of an IRO is read in the context of those before it, so this takes over RFC 5440's hops too. */
function readRoutes(pce: Pce, computer: Computer): void {
  const { topology } = computer.finder;
  const walks = new WeakMap<Itinerary, DomainWalk>();
  const fromSource = ({ spec }: Draft): DomainWalk => new DomainWalk(topology, known(spec.from));

  function walkOf(itinerary: Itinerary): DomainWalk {
    const walk = walks.get(itinerary) ?? fromSource(itinerary.draft);
    walks.set(itinerary, walk);
    if (itinerary.pending.length) walk.settle(itinerary.waypoints);
    itinerary.onEnd ??= () => {
      const last = walkOf(itinerary).finish(known(itinerary.draft.spec.to));
      if (last) itinerary.add(last);
    };
    return walk;
  }

  for (const definition of [AsHop, As4Hop, OspfAreaHop, IsisAreaHop] as (typeof As4Hop)[]) {
    computer.constrainHop(definition, (hop, itinerary) =>
      itinerary.add(walkOf(itinerary).enter(domainOf(hop)!, hop.loose)),
    );
  }
  for (const definition of [Ipv4Hop, Ipv6Hop, UnnumberedHop] as (typeof Ipv4Hop)[]) {
    computer.constrainHop(definition, (hop: Element & { loose: boolean; address?: string }, itinerary) => {
      const walk = walkOf(itinerary);
      const global = hop.address !== undefined && isGlobal(hop.address);
      const { place: anywhere, overLink } = placeOfHop(topology, hop)!;
      const place = walk.resolve(anywhere, global);
      itinerary.visit(place, hop.loose, overLink, walk.visit(place, { loose: hop.loose, global, overLink }));
    });
  }
  // §3.5.1.2 and §3.6: an area is one of the current AS, which outside an IRO is that of the source.
  for (const definition of [ExcludedAs4, ExcludedOspfArea, ExcludedIsisArea] as (typeof ExcludedAs4)[]) {
    pce
      .use(exclusions)
      .constrain(definition, (subobject, draft, itinerary) =>
        (itinerary ? walkOf(itinerary) : fromSource(draft)).exclude(domainOf(subobject)!),
      );
  }
}

export function setUpPce(pce: Pce, options: DomainOptions): DomainPeers {
  if (pce.has(compute)) readRoutes(pce, pce.use(compute));
  return trackPeers(pce, options);
}
