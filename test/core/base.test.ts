import {
  Close,
  CloseMessage,
  createCodec,
  ErrorObject,
  Keepalive,
  Notification,
  Open,
  OpenMessage,
  PCErr,
  PCNtf,
} from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';

test.each([
  ['7: Keepalive', '20 02 0004', Keepalive()],
  [
    '9: OPEN',
    `20 01 000c
     01 10 0008   # class 1, type 1
     20 0a 28 05  # version 1, keepalive 10, dead timer 40, session 5`,
    OpenMessage({ objects: [Open({ keepalive: 10, deadTimer: 40, sessionId: 5 })] }),
  ],
  [
    '19: NOTIFICATION',
    `20 05 000c
     0c 10 0008   # class 12, type 1
     00 00 02 01  # overloaded`,
    PCNtf({ objects: [Notification({ type: 2, value: 1 })] }),
  ],
  [
    '20: PCEP-ERROR',
    `20 06 000c
     0d 10 0008   # class 13, type 1
     00 00 03 02  # unknown object type`,
    PCErr({ objects: [ErrorObject({ type: 3, value: 2 })] }),
  ],
  [
    '22: CLOSE',
    `20 07 000c
     0f 10 0008   # class 15, type 1
     0000 00 05   # too many unknown messages`,
    CloseMessage({ objects: [Close({ reason: 'unknown-messages' })] }),
  ],
])('RFC 5440 figure %s is read and written', (_, octets, message) => {
  expect(createCodec().decode(hex(octets))).toEqual(message);
  expect(createCodec().encode(message)).toEqual(hex(octets));
});
