import {
  type Declared,
  defineGroup,
  type ErrorDefinition,
  find,
  type Group,
  hasFlag,
  is,
  many,
  type Message,
  one,
  optional,
  type PcepObject,
  withFlag,
} from 'pcepkit';
import { Ipv4Leaves, Ipv6Leaves, Sero, type Series, Srro } from 'pcepkit/p2mp';
import { Bandwidth, Ero, Iro, Lspa, Metric, Rro } from 'pcepkit/paths';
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
import { LspFragment, LspP2mp, S2ls } from './codecs.js';
import { StatefulP2mpErrors as Errors } from './errors.js';

function when(objects: readonly PcepObject[]): boolean {
  const lsp = find(objects, Lsp);
  return !!lsp && hasFlag(lsp, LspP2mp);
}

const rules = { startsWith: ['srp', 'lsp'], subject: 'srp', when } as const;
const parts = {
  lsp: one(Lsp, StatefulErrors.LspMissing),
  routes: many([Ipv4Leaves, Ipv6Leaves, S2ls, Ero, Sero, Rro, Srro]),
  attributes: many([Lspa, Bandwidth, Metric, Iro]),
};
const asked = { srp: one(Srp, StatefulErrors.SrpMissing), ...parts };

/** The report of a tree, or one fragment of it (RFC 8623 §6.1). */
export const P2mpReport = defineGroup('p2mp-report', {
  in: PCRpt,
  parts: { srp: optional(Srp), ...parts },
  like: Report,
  failure: StatefulErrors.ReportFailed,
  ...rules,
});

/** The update of a tree, or one fragment (RFC 8623 §6.2). */
export const P2mpUpdate = defineGroup('p2mp-update', { in: PCUpd, parts: asked, like: Update, ...rules });

/** The creation or deletion of a tree, or one fragment (RFC 8623 §6.5). */
export const P2mpInitiation = defineGroup('p2mp-initiation', {
  in: PCInitiate,
  parts: asked,
  like: Initiation,
  ...rules,
});

const BY_MESSAGE = new Map<string, readonly [Declared<Message>, ErrorDefinition]>([
  [PCRpt.kind, [PCRpt, Errors.FragmentedReport]],
  [PCUpd.kind, [PCUpd, Errors.FragmentedUpdate]],
  [PCInitiate.kind, [PCInitiate, Errors.FragmentedInitiation]],
]);

/** How a group of a PCRpt, PCUpd or PCInitiate is fragmented (RFC 8623 §8). */
export function lspSeries(group: Group): Series<Lsp> {
  const [message, failure] = BY_MESSAGE.get(group.message)!;
  return {
    message,
    group,
    failure,
    head: Lsp,
    keyOf: ({ plspId }, srp) => (message !== PCRpt && is(srp, Srp) ? `${plspId} ${srp.srpId}` : `${plspId}`),
    continues: (lsp) => hasFlag(lsp, LspFragment),
    continued: (lsp) => withFlag(lsp, LspFragment),
  };
}
