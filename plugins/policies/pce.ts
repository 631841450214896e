import { type Pce, PcepError, quote, type Session, type WaitOptions } from 'pcepkit';
import { binding, bindingSidOf } from 'pcepkit/binding';
import { type LspState, stateful } from 'pcepkit/stateful';
import { changedKeys, contradiction, IDENTITY, unmetKeys, valueOf } from './differences.js';
import { Encodings, type PolicyEncoding, type PolicyEncodings, withoutGaps } from './encodings.js';
import { checkRequest, computeHops, type NewPolicy, planPolicy, without, withPolicy } from './plan.js';
import { DEFAULT_PREFERENCE, type Policy } from './policy.js';
import { readReports } from './reports.js';

/** Options of {@link policies}. */
export interface PolicyOptions {
  /** PCE: the name of the encoding for a peer. Undefined leaves it to the peer's Open. */
  readonly encoding?: (session: Session) => string | undefined;
  /** Our AS number, as the originator of candidate paths. Default 0. */
  readonly asn?: number;
}

/** What `pce.use(policies)` gives. Nothing here is stored: an intent with a `policy` is. */
export interface Policies extends PolicyEncodings {
  /** The names of the encodings that are loaded. */
  encodings(): string[];
  /** The name of the encoding that this peer is given. */
  encodingOf(session: Session): string;
  /** Throws for a bad value and, given a session, for what its encoding cannot carry. */
  check(policy: NewPolicy, session?: Session): void;
  /** Resolves when the PCC has accepted the LSP and reported its binding SID. One that differs is deleted again. */
  create(session: Session, policy: NewPolicy, options?: WaitOptions): Promise<LspState>;
  /** Changes a candidate path in place, and refuses what takes a new LSP. What is left out stays as it is. */
  update(lsp: LspState, change: Partial<NewPolicy>, options?: WaitOptions): Promise<LspState>;
  /** Whether an update can make the one into the other on this session. Without one, only if they are the same. */
  canUpdate(before: Policy, after: Policy, session?: Session): boolean;
  /** Whether an LSP has this policy, as far as its router tells. */
  matches(lsp: LspState, policy: Policy): boolean;
  /** Undefined for an LSP with neither a colour nor a binding SID. */
  of(lsp: LspState): Policy | undefined;
  /** The LSPs of one policy, by falling preference. */
  candidates(peer: string, colour: number, endpoint: string): LspState[];
  /** Adds a record of what LSPs were created with, for routers that do not report a colour. */
  assume(recall: (lsp: LspState) => Pick<Policy, 'colour' | 'preference'> | undefined): void;
}

export function setUpPce(pce: Pce, { encoding: configured, asn = 0 }: PolicyOptions): Policies {
  const database = pce.use(stateful);
  const bindings = pce.use(binding);
  const encodings = new Encodings();
  const { reported, of, assume } = readReports(pce, encodings);

  function encodingFor(session: Session): PolicyEncoding {
    const name = configured?.(session);
    const usable = ({ plugin }: PolicyEncoding): boolean => session.negotiated(plugin);
    const encoding =
      name === undefined
        ? encodings.all.find((one) => usable(one) && one.detect(session))
        : encodings.named(name);
    if (encoding && usable(encoding)) return encoding;
    throw new PcepError(
      'not-negotiated',
      `${name === undefined ? 'no encoding for policies was' : `the encoding ${quote(name)} was not`} negotiated with ${session.peer}`,
    );
  }

  /** RFC 9604 has no capability, so only the report shows that a router has understood. */
  function whenHonoured(session: Session, lsp: LspState, asked: Policy, wait: WaitOptions): Promise<void> {
    return session.wait<void>(`the binding SID of ${quote(lsp.name)}`, wait, ({ resolve, reject }) => {
      const look = (): void => {
        const got = reported(lsp);
        const unbound = asked.bindingSid !== undefined && got.bindingSid === undefined;
        const isUp = lsp.operational === 'up' || lsp.operational === 'active';
        const fault =
          contradiction(asked, got, ['colour', 'preference', 'bindingSid']) ??
          (unbound && (isUp || !lsp.session) ? 'no binding SID' : undefined);
        if (fault)
          reject(
            new PcepError('peer-error', `${lsp.peer} gave ${quote(lsp.name)} ${fault}`, { fromPeer: true }),
          );
        else if (!unbound) resolve();
      };
      look();
      return database.watch((_, other) => void (other === lsp && look()));
    });
  }

  async function create(session: Session, policy: NewPolicy, wait: WaitOptions = {}): Promise<LspState> {
    if (!session) throw new PcepError('bad-value', `expected a session, not ${quote(session)}`);
    const { candidate, lsp: bare } = planPolicy(pce, session, policy, asn);
    const request = withPolicy(bare, encodings.write(encodingFor(session), candidate, session));
    // The path should make room for the LSPs that this PCC has yet to report.
    await database.whenSynchronised(session, wait);
    const hops = bare.hops ?? computeHops(pce, session, bare);
    const lsp = await database.initiate(session, { ...request, hops }, wait);
    try {
      await whenHonoured(session, lsp, policy, wait);
      return lsp;
    } catch (thrown) {
      if (lsp.session)
        await database
          .remove(lsp, { timeoutMs: wait.timeoutMs })
          .catch((cause: unknown) => pce.reportError(cause, session));
      throw thrown;
    }
  }

  async function update(lsp: LspState, given: Partial<NewPolicy>, wait?: WaitOptions): Promise<LspState> {
    if (!lsp) throw new PcepError('bad-value', `expected an LSP, not ${quote(lsp)}`);
    const { session, name, setupType } = lsp;
    if (!session)
      throw new PcepError('bad-state', `${quote(name)} is removed, or its PCC ${lsp.peer} is away`);
    const [encoding, got] = [encodingFor(session), of(lsp) ?? {}];
    const { colour = got.colour!, endpoint = got.endpoint ?? lsp.destination! } = given;
    const policy = { ...given, name: given.name ?? name, colour, endpoint };
    const { candidate, lsp: whole } = planPolicy(pce, session, { ...policy, setupType }, asn);
    const change = without(whole, ['name', 'source', 'destination', 'setupType']);
    // Another PCE may have made it, and a feature that an encoding leaves out falls back to its default.
    const kept = encoding.updatable ? { ...got, bindingSid: undefined } : {};
    const own = encodings.write(encoding, { ...candidate, ...kept, ...withoutGaps(policy) }, session);
    const unmet = encoding.updatable
      ? undefined
      : unmetKeys(policy, got).find((key) => !IDENTITY.includes(key));
    const fault =
      contradiction(policy, got, encoding.updatable ? IDENTITY : undefined) ?? (unmet && `no ${unmet}`);
    if (fault) throw new PcepError('bad-state', `${quote(name)} has ${fault}, which no update can change`);
    if (!encoding.updatable) return database.update(lsp, change, wait);

    // RFC 9604 §5: a binding stays until it is withdrawn.
    const wanted = valueOf(policy, 'bindingSid');
    const withdrawn = bindings
      .of(lsp)
      .filter((tlv) => wanted !== undefined && wanted !== 'any' && bindingSidOf(tlv) !== wanted)
      .map((tlv) => ({ ...tlv, remove: true }));
    return database.update(lsp, withPolicy(change, { ...own, tlvs: [...withdrawn, ...own.tlvs] }), wait);
  }

  return {
    define: encodings.define,
    encodings: () => encodings.all.map(({ name }) => name),
    encodingOf: (session) => encodingFor(session).name,
    check(policy, session) {
      if (!session) return checkRequest(policy);
      encodings.write(encodingFor(session), planPolicy(pce, session, policy, asn).candidate, session);
    },
    create,
    update,
    canUpdate: (before, after, session) =>
      changedKeys(before, after).every(
        (key) =>
          !IDENTITY.includes(key) && after[key] !== undefined && !!session && encodingFor(session).updatable,
      ),
    matches: (lsp, policy) => !unmetKeys(policy, of(lsp) ?? {}).length,
    of,
    candidates: (peer, colour, endpoint) =>
      database
        .all({ peer })
        .map((lsp) => ({ lsp, ...of(lsp) }))
        .filter((one) => !unmetKeys({ colour, endpoint }, one).length)
        .sort((a, b) => (b.preference ?? DEFAULT_PREFERENCE) - (a.preference ?? DEFAULT_PREFERENCE))
        .map(({ lsp }) => lsp),
    assume,
  };
}
