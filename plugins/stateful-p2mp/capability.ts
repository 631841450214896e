import {
  type ChildOf,
  find,
  type FlagDefinition,
  type Group,
  hasFlag,
  PcepError,
  type Session,
  type Speaker,
  withFlag,
} from 'pcepkit';
import { StatefulCapability } from 'pcepkit/stateful';

type Flag = FlagDefinition<typeof StatefulCapability.kind>;

/** Sets flags of the stateful capability among the TLVs of our Open. */
export function offerTrees(tlvs: ChildOf<'open'>[], ...flags: readonly Flag[]): void {
  const capability = find(tlvs, StatefulCapability)!;
  tlvs[tlvs.indexOf(capability)] = flags.reduce((tlv, flag) => withFlag(tlv, flag), capability);
}

/** Whether both ends have set a flag of the stateful capability. */
export const bothSet = ({ localOpen, peerOpen }: Session, flag: Flag): boolean =>
  [localOpen, peerOpen].every((open) => hasFlag(find(open, StatefulCapability)!, flag));

/** RFC 8623 §9: a group is sent only where both ends have set its flag. */
export function guardSending(speaker: Speaker, group: Group, flag: Flag, letter: string): void {
  speaker.beforeSend(group, (_, session) => {
    if (!bothSet(session, flag))
      throw new PcepError(
        'not-negotiated',
        `a ${group.kind} to ${session.peer} needs the ${letter} flag in both Opens`,
      );
  });
}
