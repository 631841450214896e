import type { Pce } from 'pcepkit';
import { compute, isDraft } from 'pcepkit/compute';
import { RSVP_TE } from 'pcepkit/setup-types';
import { topology, type TopologyNode } from 'pcepkit/topology';
import { takesLabels } from './capability.js';
import { PCECC } from './codecs.js';
import type { Routers } from './routers.js';

/** A PCECC path is computed like one of RSVP-TE, but only over routers that take labels. */
export function routeLikeRsvp(pce: Pce, routers: Routers): void {
  const computer = pce.use(compute);

  function isUnfit({ id, pseudonode }: TopologyNode): boolean {
    const session = routers.sessions.get(id);
    return !pseudonode && !(session && takesLabels(session));
  }

  computer.addSetup(PCECC, computer.setupOf(RSVP_TE));
  computer.adjust(({ members }) => {
    for (const { demand, spec } of members.filter(isDraft)) {
      if (demand.setupType !== PCECC) continue;
      const nodes = pce.use(topology).nodes().filter(isUnfit);
      if (nodes.length) spec.exclude = [...(spec.exclude ?? []), { nodes }];
    }
  });
}
