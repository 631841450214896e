// What both sides of RFC 8232 have in common: the flags, and what two Opens add up to.
import {
  find,
  hasFlag,
  is,
  type Open,
  PcepError,
  quote,
  type Session,
  type Speaker,
  withFlag,
} from 'pcepkit';
import { SpeakerEntityId, StatefulCapability } from 'pcepkit/stateful';
import {
  DeltaSync,
  IncludeDbVersion,
  LspDbVersion,
  SyncErrors,
  TriggeredInitialSync,
  TriggeredResync,
} from './codecs.js';

/** Options of {@link stateSync} on both sides. Each is used if both ends offer it, and is offered by default. */
export interface SyncFeatures {
  /** The S flag: skip the synchronisation if nothing has changed. */
  readonly avoid?: boolean;
  /** The D flag: send only what has changed. It needs `avoid`. */
  readonly incremental?: boolean;
  /** The F flag: the PCE says when the first synchronisation starts. */
  readonly triggered?: boolean;
  /** The T flag: the PCE may ask for LSPs again. */
  readonly resync?: boolean;
}

/** How a session's first synchronisation goes. */
export type SyncMode = 'skipped' | 'incremental' | 'full';

const FLAGS = {
  avoid: IncludeDbVersion,
  incremental: DeltaSync,
  triggered: TriggeredInitialSync,
  resync: TriggeredResync,
};
const LAST_VERSION = 0xffff_ffff_ffff_ffffn;

export function agreed({ localOpen, peerOpen }: Session, feature: keyof SyncFeatures): boolean {
  return [localOpen, peerOpen].every((open) => hasFlag(find(open, StatefulCapability)!, FLAGS[feature]));
}

export const versionIn = (open: Open): bigint | undefined => find(open, LspDbVersion)?.version;

export const speakerOf = ({ peerOpen }: Session): string | undefined =>
  find(peerOpen, SpeakerEntityId)?.id || undefined;

export function checkVersion(version: bigint | undefined): void {
  if (version === 0n || version === LAST_VERSION)
    throw new PcepError(SyncErrors.InvalidVersion, `${version}`);
}

export function modeOf(session: Session): SyncMode {
  const [ours, theirs] = [session.localOpen, session.peerOpen].map(versionIn);
  if (ours === undefined || theirs === undefined) return 'full';
  if (ours === theirs) return 'skipped';
  return agreed(session, 'avoid') && agreed(session, 'incremental') ? 'incremental' : 'full';
}

/** RFC 8232 §3.3.2: no two sessions have one speaker identifier. */
function keepSpeakersApart(speaker: Speaker): void {
  const holders = new Map<string | undefined, Session>();
  const refusal = (id: string | undefined): PcepError | undefined =>
    holders.has(id) ? new PcepError(SyncErrors.InvalidSpeakerId, quote(id)) : undefined;

  speaker.negotiate((session) => {
    const error = refusal(speakerOf(session));
    if (error) throw error;
    return true;
  });
  // Two that open at the same time have both come this far.
  speaker.on('up', (session) => {
    const id = speakerOf(session);
    const error = refusal(id);
    if (error) session.sendError(error);
    else if (id !== undefined) holders.set(id, session);
  });
  speaker.on('down', (session) => {
    const id = speakerOf(session);
    if (holders.get(id) === session) holders.delete(id);
  });
}

/** `offer` gives the features for one peer, and the version of a database that it may share with us. */
export function negotiateSync(
  speaker: Speaker,
  offer: (session: Session) => SyncFeatures & { version: bigint | undefined },
): void {
  speaker.advertise((tlvs, session) => {
    const { avoid = true, incremental = true, triggered = true, resync = true, version } = offer(session);
    const wanted = { avoid, incremental: avoid && incremental, triggered, resync };
    const at = tlvs.findIndex((tlv) => is(tlv, StatefulCapability));
    tlvs[at] = (Object.keys(FLAGS) as (keyof SyncFeatures)[])
      .filter((feature) => wanted[feature])
      .reduce((tlv, feature) => withFlag(tlv, FLAGS[feature]), find(tlvs, StatefulCapability)!);
    if (avoid && version !== undefined) tlvs.push(LspDbVersion({ version }));
  });
  keepSpeakersApart(speaker);
  speaker.negotiate((session) => {
    checkVersion(versionIn(session.peerOpen));
    return true;
  });
}
