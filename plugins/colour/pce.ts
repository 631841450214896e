import { find, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { ALL_GROUPS, type Association, association, associationsIn } from 'pcepkit/association';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Initiation, Lsp, type LspState, Report, Srp, stateful, Update } from 'pcepkit/stateful';
import { Colour } from './codecs.js';
import {
  checkConsistent,
  colourIn,
  isSameGroup,
  isSuperseded,
  negotiateColour,
  PLUGIN,
  protectionIn,
} from './rules.js';

/** What `pce.use(colour)` gives. */
export interface ReportedColours {
  /** The colour in the COLOR TLV of an LSP of any setup type, where that counts. */
  of(lsp: LspState): number | undefined;
}

const of = ({ session, object, attributes }: LspState): number | undefined =>
  session?.negotiated(PLUGIN) === false ? undefined : colourIn(object.tlvs, attributes);

function guard(objects: readonly PcepObject[], session: Session): void {
  if (find(find(objects, Lsp), Colour) && isSuperseded(session, setupTypeOf(find(objects, Srp))))
    throw new PcepError(
      'not-negotiated',
      `${session.peer} speaks RFC 9862, so an SR path has its colour from its policy`,
    );
}

function checkProtection(pce: Pce): void {
  const groups = pce.use(association);
  pce.check(Report, ({ lsp: object, objects }, session) => {
    const colour = colourIn(object.tlvs, objects);
    if (colour === undefined || object.remove) return;
    const lsp = pce.use(stateful).byId(session, object.plspId);
    const isLeft = (own: Association): boolean =>
      associationsIn(objects).some(
        (one) =>
          one.remove &&
          (one.id === ALL_GROUPS
            ? one.type === own.type && one.source === own.source
            : isSameGroup(one, own)),
      );
    const joined = lsp ? groups.of(lsp).map(({ members }) => members.get(lsp)!) : [];
    const partners = protectionIn([...joined.filter((own) => !isLeft(own)), ...objects]).flatMap((one) => [
      ...(groups.get(one)?.members.keys() ?? []),
    ]);
    checkConsistent(colour, partners.filter((other) => other !== lsp && other.session).map(of));
  });
}

export function setUpPce(pce: Pce): ReportedColours {
  negotiateColour(pce);
  if (pce.has(association)) checkProtection(pce);
  pce.beforeSend(Update, guard);
  pce.beforeSend(Initiation, guard);
  return { of };
}
