import { type Group, PcepError, type PcepObject, type Session } from 'pcepkit';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import { Srp } from 'pcepkit/stateful';
import { PceccErrors } from './errors.js';

/** What one request puts on a router, in whatever form suits its kind. */
export interface Instruction {
  /** The CC-ID of its first CCI object. */
  readonly ccId: number;
}

/** How one kind of instruction travels. The PCE and the PCC are given the same. */
export interface InstructionKind<T extends Instruction> {
  readonly download: Group;
  readonly report: Group;
  /** The setup type for the SRP object. Undefined for a peer that does not take this kind. */
  setupType(session: Session): number | undefined;
  /** Throws a {@link PcepError} to refuse the group. */
  read(objects: readonly PcepObject[], session: Session): T;
  /** The objects after the SRP object. */
  write(instruction: T, flags: { readonly sync?: boolean }): PcepObject[];
}

/** What the SRP object, and a synchronisation, add to an instruction. */
export interface Envelope {
  readonly srpId?: number;
  readonly remove?: boolean;
  readonly sync?: boolean;
}

export function objectsOf<T extends Instruction>(
  kind: InstructionKind<T>,
  session: Session,
  instruction: T,
  { srpId = 0, remove, sync }: Envelope,
): PcepObject[] {
  const setupType = kind.setupType(session);
  if (setupType === undefined)
    throw new PcepError('not-negotiated', `${session.peer} does not take a ${kind.download.kind}`);
  return [Srp({ srpId, remove, tlvs: setupTypeTlvs(setupType) }), ...kind.write(instruction, { sync })];
}

/** RFC 9050 §7.3. */
export function checkCcId({ ccId }: Instruction): void {
  if (!ccId || ccId === 0xffffffff) throw new PcepError(PceccErrors.InvalidCci, `CC-ID ${ccId} is reserved`);
}
