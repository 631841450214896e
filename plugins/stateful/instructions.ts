import { BaseErrors, find, type Group, type Pcc, PcepError, quote, type Session } from 'pcepkit';
import { Ero, Ipv4EndPoints, Ipv4Hop, Ipv6EndPoints, Ipv6Hop } from 'pcepkit/paths';
import { PathSetupType, setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { allowedIn, type Attributes, isKnown, permitted } from './attributes.js';
import { bothAllow } from './capability.js';
import {
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  Lsp,
  LspErrorCode,
  SpeakerEntityId,
  Srp,
  SymbolicPathName,
} from './codecs.js';
import type { Delegation } from './delegation.js';
import { StatefulErrors as Errors } from './errors.js';
import { Initiation, Update } from './groups.js';
import { type LocalRecord, type LspPath, pathOf } from './local-lsp.js';
import type { Forwarding, LocalTable } from './local-table.js';

const OWN_TLVS: readonly string[] = [
  SymbolicPathName,
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  LspErrorCode,
  SpeakerEntityId,
].map(({ kind }) => kind);
const NOT_ATTRIBUTES: readonly string[] = [Srp, Lsp, Ero, Ipv4EndPoints, Ipv6EndPoints].map(
  ({ kind }) => kind,
);
const NO_PATH: LspPath = { hops: [], attributes: [], administrative: true, tlvs: [] };

/** RFC 8281 §5.3: without END-POINTS the destination is the last hop, and the PCC may choose the source. */
function endsOf(
  { endPoints, ero }: Initiation,
  session: Session,
  ownAddress: string | undefined,
  inferred: string | undefined,
): { source: string; destination: string } {
  const last = ero!.subobjects.slice(-1);
  const destination =
    endPoints?.destination ?? inferred ?? (find(last, Ipv4Hop) ?? find(last, Ipv6Hop))?.address;
  if (!destination) throw new PcepError(Errors.UnacceptableParameters, 'the destination is not known');
  const unspecified = destination.includes(':') ? '::' : '0.0.0.0';
  const candidates = [endPoints?.source, ownAddress, session.localAddress];
  const source = candidates.find(
    (address) => address && address !== unspecified && address.includes(':') === destination.includes(':'),
  );
  return { source: source ?? unspecified, destination };
}

interface InstructionContext {
  readonly table: LocalTable;
  readonly delegation: Delegation;
  readonly attributes: Attributes;
  readonly forwarding: Forwarding | undefined;
  readonly maxInitiated: number;
  readonly maxPending: number;
  readonly address: string | undefined;
}

/** Carries out PCUpd and PCInitiate (RFC 8231 §6.2, RFC 8281 §5 and §6). */
export function followInstructions(
  pcc: Pcc,
  { table, delegation, attributes, forwarding, maxInitiated, maxPending, address }: InstructionContext,
): void {
  const types = pcc.use(setupTypes);
  /** By peer, so that a PCE gains nothing by coming back while the data plane is still behind. */
  const pending = new Map<string, number>();

  function count({ peer }: Session, change: number): void {
    const now = (pending.get(peer) ?? 0) + change;
    if (now) pending.set(peer, now);
    else pending.delete(peer);
  }

  function checkRoom(_: unknown, { peer }: Session): void {
    if ((pending.get(peer) ?? 0) >= maxPending)
      throw new PcepError(Errors.TooFrequent, `${maxPending} requests are waiting`);
  }
  pcc.check(Update, checkRoom);
  pcc.check(Initiation, checkRoom);

  function existing({ plspId }: Lsp): LocalRecord {
    const record = table.byId.get(plspId);
    if (record?.life === 'live') return record;
    throw new PcepError(Errors.UnknownLsp, `${plspId}`);
  }

  function controlled(lsp: Lsp, session: Session): LocalRecord {
    const record = existing(lsp);
    if (record.delegatedTo === session.peer) return record;
    throw new PcepError(Errors.NotDelegated, quote(record.name), { objects: [Lsp({ plspId: lsp.plspId })] });
  }

  /** The path that a request asks for. What it leaves out keeps its present value (RFC 8231 §6.2). */
  function requestedPath(
    current: LspPath,
    group: Group,
    { lsp, ero, objects }: Update | Initiation,
    session: Session,
  ): LspPath {
    const tlvs = lsp.tlvs.filter((tlv) => isKnown(tlv) && !OWN_TLVS.includes(tlv.kind));
    const rest = objects.filter((object) => isKnown(object) && !NOT_ATTRIBUTES.includes(object.kind));
    return {
      hops: ero!.subobjects,
      attributes: attributes.settle(attributes.replace(current.attributes, allowedIn(session, group, rest))),
      administrative: lsp.administrative,
      tlvs: attributes.replace(current.tlvs, permitted(session, tlvs)),
    };
  }

  /**
   * Runs a request after the earlier ones for its LSP, which may change who controls it. One whose session
   * has ended by then is dropped: it would surprise a PCE that has since synchronised.
   */
  function inTurn(session: Session, record: LocalRecord, work: () => Promise<void>): Promise<void> {
    count(session, 1);
    return table.enqueue(record, async () => {
      try {
        if (session.state === 'up') await work();
      } finally {
        count(session, -1);
      }
    });
  }

  async function install(record: LocalRecord, path: LspPath): Promise<void> {
    await table.install(record, path, forwarding!, () => {
      if (!record.initiated) record.configured ??= pathOf(record);
    });
    delegation.installed(record);
  }

  function update(request: Update, session: Session): Promise<void> {
    const { srp, lsp } = request;
    const cause = { session, srpId: srp.srpId };
    return inTurn(session, existing(lsp), async () => {
      const record = controlled(lsp, session);
      if (!lsp.delegate) {
        record.declinedBy.push(session.peer);
        delegation.place(record);
        return table.report(record, cause);
      }
      // A report with another setup type than its request would end the session (RFC 8408 §5).
      if (setupTypeOf(srp) !== record.setupType)
        throw new PcepError(
          Errors.UnacceptableParameters,
          `${quote(record.name)} has setup type ${record.setupType}`,
        );
      try {
        // An empty ERO confirms the delegation or says that there is no path (RFC 8231 §5.7.1 and §6.2). Of the
        // policies that §6.2 allows, keeping the path is the one that is right for both.
        const path = table.amend(record, requestedPath(record, Update, request, session), request, session);
        const next = path.hops.length ? path : { ...path, hops: record.hops };
        table.validate(record, next);
        if (path.hops.length || table.differs(record, next)) await install(record, next);
      } catch (thrown) {
        if (thrown instanceof PcepError && thrown.numbers) throw thrown;
        pcc.reportError(thrown, session);
        if (record.life === 'live')
          return table.reportTo(session, record, { ...cause, error: 'unacceptable-parameters' });
      }
      // RFC 8231 §6.2: every update is answered, and the report of a removal meanwhile had no SRP-ID.
      if (record.life !== 'live') throw new PcepError(Errors.UnknownLsp, `${lsp.plspId} was removed`);
      table.report(record, cause);
    });
  }

  /** The record for a creation: a new one, or the orphan that has its name (RFC 8281 §5.3). */
  function recordFor(name: string, request: Initiation, session: Session): LocalRecord {
    const identity = {
      ...endsOf(request, session, address, attributes.destinationIn(request.objects)),
      setupType: setupTypeOf(request.srp),
    };
    const earlier = table.byName.get(name);
    if (!earlier) {
      if (table.initiated.size >= maxInitiated) throw new PcepError(Errors.InitiatedLimit, `${maxInitiated}`);
      return table.create({ name, ...identity, initiated: true, ...NO_PATH });
    }
    if (!earlier.initiated || !earlier.cancelStateTimer || earlier.life !== 'live')
      throw new PcepError(Errors.NameInUse, quote(name));
    if (earlier.destination !== identity.destination || earlier.setupType !== identity.setupType)
      throw new PcepError(Errors.NameInUse, `${quote(name)} is an LSP to somewhere else`);
    return earlier;
  }

  function validateNew(record: LocalRecord, path: LspPath): void {
    try {
      table.validate(record, path);
    } catch (cause) {
      throw new PcepError(Errors.UnacceptableParameters, (cause as Error).message, { cause });
    }
  }

  function create(request: Initiation, session: Session): Promise<void> {
    const { srp, lsp, ero } = request;
    const name = find(lsp, SymbolicPathName)?.name;
    if (!ero) throw new PcepError(Errors.EroMissing);
    if (!name) throw new PcepError(Errors.NameMissing);
    types.accept(session, setupTypeOf(srp));
    const record = recordFor(name, request, session);
    const isRemoved = (): boolean => record.life === 'removed';
    delegation.grant(record, session);
    return table.enqueue(record, async () => {
      try {
        const path = table.amend(
          record,
          requestedPath(NO_PATH, Initiation, request, session),
          request,
          session,
        );
        validateNew(record, path);
        if (!isRemoved()) await install(record, path);
      } catch (thrown) {
        if (record.life === 'live') delegation.handOver(record);
        else table.remove(record);
        throw thrown;
      }
      if (isRemoved()) throw new PcepError(Errors.InstantiationFailed, `${quote(name)} was removed`);
      record.life = 'live';
      table.report(record, { session, srpId: srp.srpId });
    });
  }

  async function remove({ srp, lsp }: Initiation, session: Session): Promise<void> {
    const tearDown = async (record: LocalRecord): Promise<void> => {
      if (lsp.plspId && !controlled(lsp, session).initiated)
        throw new PcepError(Errors.NotInitiated, quote(record.name));
      if (record.delegatedTo !== session.peer) return;
      await forwarding!.remove?.(record);
      table.remove(record, { session, srpId: srp.srpId, deleted: true });
    };
    const records = lsp.plspId ? [existing(lsp)] : [...table.initiated];
    await Promise.all(records.map((record) => inTurn(session, record, () => tearDown(record))));
  }

  function adopt({ srp, lsp, endPoints, ero }: Initiation, session: Session): Promise<void> {
    if (endPoints || ero) throw new PcepError(Errors.NonZeroPlspId, `${lsp.plspId}`);
    return inTurn(session, existing(lsp), async () => {
      const record = existing(lsp);
      if (record.delegatedTo !== undefined) controlled(lsp, session);
      if (!record.initiated) throw new PcepError(Errors.NotInitiated, quote(record.name));
      // A PCE that lacks this setup type has never been told of the LSP.
      if (!table.suits(session, record)) throw new PcepError(Errors.UnknownLsp, `${lsp.plspId}`);
      delegation.grant(record, session);
      table.report(record, { session, srpId: srp.srpId });
    });
  }

  pcc.check(Update, ({ srp }, session) => types.accept(session, setupTypeOf(srp)));
  pcc.on(Update, update);
  pcc.check(Initiation, (_, session) => {
    if (!bothAllow(session, 'initiate'))
      throw new PcepError(BaseErrors.CapabilityNotSupported, 'PCE-initiated LSPs were not negotiated');
  });
  pcc.on(Initiation, (request, session) => {
    // A deletion or adoption that names no setup type is not held to RSVP-TE.
    if (find(request.srp, PathSetupType)) types.accept(session, setupTypeOf(request.srp));
    if (request.srp.remove) return remove(request, session);
    return request.lsp.plspId ? adopt(request, session) : create(request, session);
  });
}
