import { defineMessage, defineObject, type PcepObject, type ValueOf } from '../codec/definitions.js';
import { enumeration, reserved, tlvs, u8, uint, withDefault } from '../codec/fields.js';
import { defineGroup, many } from '../session/groups.js';

/** The OPEN object (RFC 5440 §7.3). Timers are in seconds. Capabilities are TLVs `in: [Open]`. */
export const Open = defineObject('open', {
  class: 1,
  type: 1,
  fields: {
    version: withDefault(uint(3), 1),
    flags: reserved(5),
    keepalive: u8,
    deadTimer: u8,
    sessionId: u8,
    tlvs: tlvs(),
  },
});
/** A decoded OPEN object. */
export type Open = ValueOf<typeof Open>;

/** The NOTIFICATION object (RFC 5440 §7.14). */
export const Notification = defineObject('notification', {
  class: 12,
  type: 1,
  fields: { reserved: reserved(8), flags: reserved(8), type: u8, value: u8, tlvs: tlvs() },
});

/** The PCEP-ERROR object (RFC 5440 §7.15). */
export const ErrorObject = defineObject('pcep-error', {
  class: 13,
  type: 1,
  fields: { reserved: reserved(8), flags: reserved(8), type: u8, value: u8, tlvs: tlvs() },
});

/** The CLOSE object (RFC 5440 §7.17). */
export const Close = defineObject('close', {
  class: 15,
  type: 1,
  fields: {
    reserved: reserved(16),
    flags: reserved(8),
    reason: enumeration(8, {
      unexplained: 1,
      'dead-timer': 2,
      malformed: 3,
      'unknown-requests': 4,
      'unknown-messages': 5,
    }),
    tlvs: tlvs(),
  },
});

/** Why a session is closed, as the CLOSE object says it. */
export type CloseReason = ValueOf<typeof Close>['reason'];

/** The Open message. */
export const OpenMessage = defineMessage('Open', { type: 1 });
/** The Keepalive message. */
export const Keepalive = defineMessage('Keepalive', { type: 2 });
/** The Notification message. */
export const PCNtf = defineMessage('PCNtf', { type: 5 });
/** The Error message. */
export const PCErr = defineMessage('PCErr', { type: 6 });
/** The Close message. */
export const CloseMessage = defineMessage('Close', { type: 7 });

/**
 * RFC 5440 §6.6 and §6.7 put the requests concerned before the notices about them. FRR puts them after,
 * which shows in a message that starts with a notice and ends with something else.
 */
function splitNotices(notice: { kind: string }): (objects: readonly PcepObject[]) => PcepObject[][] {
  return (objects) => {
    const isNotice = objects.map(({ kind }) => kind === notice.kind);
    const noticesFirst = isNotice[0] === true && !isNotice.at(-1);
    const last = isNotice.lastIndexOf(true);
    const runs: PcepObject[][] = [];
    objects.forEach((object, i) => {
      const turns = i <= last && isNotice[i] === noticesFirst && isNotice[i - 1] !== noticesFirst;
      if (i === 0 || turns) runs.push([]);
      runs.at(-1)!.push(object);
    });
    return runs;
  };
}

/** The errors in a PCErr that concern the same requests. Those requests are among its `objects`. */
export const ErrorNotice = defineGroup('error-notice', {
  in: PCErr,
  parts: { errors: many(ErrorObject) },
  split: splitNotices(ErrorObject),
});

/** The notifications in a PCNtf that concern the same requests. Those requests are among its `objects`. */
export const Notice = defineGroup('notice', {
  in: PCNtf,
  parts: { notifications: many(Notification) },
  split: splitNotices(Notification),
});
