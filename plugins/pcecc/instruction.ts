import { type Group, PcepError, type PcepObject, type Session, type Speaker } from 'pcepkit';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import { Srp } from 'pcepkit/stateful';
import { PCECC } from './codecs.js';

/** What one request puts on a router, in whatever form suits its kind. */
export interface Instruction {
  /** The CC-ID of its first CCI object. */
  readonly ccId: number;
}

/** Sends and receives the groups of one kind of instruction. */
export interface Carrier {
  send(session: Session, group: Group, objects: readonly PcepObject[]): void;
  listen(group: Group, handler: (objects: readonly PcepObject[], session: Session) => unknown): void;
}

/** How one kind of instruction travels. The PCE and the PCC are given the same. */
export interface InstructionKind<T extends Instruction> {
  readonly download: Group;
  readonly report: Group;
  /** For a kind that can be changed in place. */
  readonly update?: Group;
  /** For a kind that may take several messages, or that shares its groups with something else. */
  readonly carrier?: Carrier;
  /** The setup type for the SRP object. Undefined for a peer that does not take this kind. */
  setupType(session: Session): number | undefined;
  /** Throws a {@link PcepError} to refuse the group. */
  read(objects: readonly PcepObject[], session: Session): T;
  /** The objects after the SRP object. */
  write(instruction: T, flags: Pick<Envelope, 'sync' | 'remove'>): PcepObject[];
}

/** What the SRP object, and a synchronisation, add to an instruction. */
export interface Envelope {
  readonly srpId?: number;
  readonly remove?: boolean;
  readonly sync?: boolean;
}

/** `plain` asks for setup type 2, even if the kind has another. */
export function objectsOf<T extends Instruction>(
  kind: InstructionKind<T>,
  session: Session,
  instruction: T,
  { srpId = 0, remove, sync, plain }: Envelope & { readonly plain?: boolean },
): PcepObject[] {
  const setupType = kind.setupType(session);
  if (setupType === undefined)
    throw new PcepError('not-negotiated', `${session.peer} does not take a ${kind.download.kind}`);
  return [
    Srp({ srpId, remove, tlvs: setupTypeTlvs(plain ? PCECC : setupType) }),
    ...kind.write(instruction, { sync, remove }),
  ];
}

export const carrierOf = (speaker: Speaker, { carrier }: Pick<InstructionKind<never>, 'carrier'>): Carrier =>
  carrier ?? {
    send: (session, group, objects) => session.send(group, objects),
    listen: (group, handler) => speaker.on(group, ({ objects }, session) => handler(objects, session)),
  };
