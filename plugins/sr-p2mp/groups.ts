// A candidate path and a replication segment share their groups: a later fragment need not show which it is.
import { defineGroup, find, type Group, many, one, optional, type PcepObject, type Speaker } from 'pcepkit';
import { Ipv4Association, Ipv6Association } from 'pcepkit/association';
import { PathAttrib } from 'pcepkit/multipath';
import { Ipv4Leaves, Ipv6Leaves, p2mp } from 'pcepkit/p2mp';
import { Bandwidth, Ero, Iro, Lspa, Metric } from 'pcepkit/paths';
import { type Carrier, Cci, PceccErrors } from 'pcepkit/pcecc';
import {
  Initiation,
  Lsp,
  PCInitiate,
  PCRpt,
  PCUpd,
  Report,
  Srp,
  StatefulErrors,
  Update,
} from 'pcepkit/stateful';
import { lspSeries, S2ls } from 'pcepkit/stateful-p2mp';
import { instanceIn } from './identity.js';

export const isOurs = (objects: readonly PcepObject[]): boolean => !!instanceIn(objects);

const rules = { startsWith: ['srp', 'lsp'], subject: 'srp', when: isOurs } as const;
const parts = {
  lsp: one(Lsp, StatefulErrors.LspMissing),
  associations: many([Ipv4Association, Ipv6Association]),
  cci: many(Cci),
  leaves: many([Ipv4Leaves, Ipv6Leaves, S2ls]),
  paths: many([PathAttrib, Ero]),
  attributes: many([Lspa, Bandwidth, Metric, Iro]),
};
const request = {
  parts: { srp: one(Srp, StatefulErrors.SrpMissing), ...parts },
  honoursMandatory: true,
  failure: PceccErrors.InstructionFailed,
  ...rules,
};

/** Creates or deletes a candidate path, or with a CCI object a replication segment (draft §3.4, §4.5.2). */
export const TreeInitiation = defineGroup('tree-initiation', {
  in: PCInitiate,
  like: Initiation,
  ...request,
});

/** Changes or activates a candidate path or a replication segment. */
export const TreeUpdate = defineGroup('tree-update', { in: PCUpd, like: Update, ...request });

/** Reports a candidate path or a replication segment. */
export const TreeReport = defineGroup('tree-report', {
  in: PCRpt,
  parts: { srp: optional(Srp), ...parts },
  like: Report,
  failure: StatefulErrors.ReportFailed,
  ...rules,
});

/** The ways of whole, reassembled groups, for each of the two things that they can be about. */
export interface Carriers {
  readonly candidates: Carrier;
  readonly segments: Carrier;
}

export function createCarriers(speaker: Speaker): Carriers {
  const { fragments } = speaker.use(p2mp);
  const handlers = new Map<Group, Map<boolean, Parameters<Carrier['listen']>[1]>>();
  const carrier = (hasCci: boolean): Carrier => ({
    send: (session, group, objects) => fragments.send(session, lspSeries(group), objects),
    listen(group, handler) {
      if (!handlers.has(group)) {
        handlers.set(group, new Map());
        fragments.listen(lspSeries(group), (objects, session) =>
          handlers.get(group)!.get(!!find(objects, Cci))!(objects, session),
        );
      }
      handlers.get(group)!.set(hasCci, handler);
    },
  });
  return { candidates: carrier(false), segments: carrier(true) };
}
