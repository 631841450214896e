// RFC 7897 has no capability, so who understands its subobjects is configuration (§8.1).
import { type Element, is, PcepError, type PcepObject, type Session, type Speaker } from 'pcepkit';
import { Exrs, Xro } from 'pcepkit/exclusions';
import { Ero, Iro } from 'pcepkit/paths';
import { Report, stateful } from 'pcepkit/stateful';
import { canonicalAddress } from 'pcepkit/topology';
import { SUBOBJECTS } from './codecs.js';

/** Options of {@link domain}. */
export interface DomainOptions {
  /** The addresses of the peers that understand domain subobjects, or `all`. A peer that sends one joins them. */
  readonly peers?: 'all' | readonly string[];
}

/** What `use(domain)` gives on either side. */
export interface DomainPeers {
  /** Whether domain subobjects may be sent to this peer. */
  understands(session: Session): boolean;
  /** Says that they may, because something else that the peer sent shows it. */
  learn(session: Session): void;
}

const ROUTES = [Iro, Xro, Ero] as readonly (typeof Iro)[];
const KINDS = new Set<string>(SUBOBJECTS.map(({ kind }) => kind));

function hasDomains(route: Element): boolean {
  let last: string | undefined;
  for (const hop of (route as { subobjects?: readonly Element[] }).subobjects ?? []) {
    const { kind } = hop;
    // Every route passes here, and most have hops of one kind.
    if (kind === Exrs.kind ? hasDomains(hop) : kind !== last && KINDS.has(kind)) return true;
    last = kind;
  }
  return false;
}

export function trackPeers(speaker: Speaker, { peers = [] }: DomainOptions): DomainPeers {
  const listed = peers === 'all' ? undefined : new Set(peers.map(canonicalAddress));
  if (listed?.has(undefined))
    throw new PcepError('bad-option', '"peers" of the domain plugin must be "all" or a list of addresses');
  const learned = new WeakSet<Session>();
  const understands = (session: Session): boolean =>
    session.permits(SUBOBJECTS[0]) && (!listed || listed.has(session.address) || learned.has(session));

  for (const route of ROUTES) {
    speaker.check(route, (object, session) => void (hasDomains(object) && learned.add(session)));
    speaker.beforeSend(route, (object, session) => {
      if (understands(session) || !hasDomains(object)) return;
      throw new PcepError(
        'not-negotiated',
        `${session.peer} is not known to understand domain subobjects; add it to "peers" of the domain plugin`,
      );
    });
  }
  // An LSP must be reported to every PCE, so one that cannot read its constraints goes without them.
  const readable = (objects: readonly PcepObject[], session: Session): readonly PcepObject[] =>
    understands(session) ? objects : objects.filter((object) => is(object, Ero) || !hasDomains(object));
  if (speaker.has(stateful) && speaker.role === 'pcc') speaker.beforeSend(Report, readable);
  return { understands, learn: (session) => void learned.add(session) };
}
