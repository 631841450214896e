import { Open, UnknownTlv } from 'pcepkit';
import { Rp } from 'pcepkit/paths';
import { PathSetupType, SetupTypeCapability, setupTypeOf, setupTypeTlvs } from 'pcepkit/setup-types';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { codec, expectBothWays, messageHex, objectHex, rp } from '../paths/support.js';

const openHex = (text) => objectHex('0110', `20 1e 78 01  # version, timers, session ID\n${text}`);
const openWith = (...tlvs) => Open({ keepalive: 30, deadTimer: 120, sessionId: 1, tlvs });
const unknown = (type, text) => UnknownTlv({ type, body: hex(text) });

test('PATH-SETUP-TYPE matches its figure, both ways', () =>
  expectBothWays(
    `02 10 0014  00000000 00000001  # RP
     001c 0004 000000 02            # type 28, length 4, reserved, setup type`,
    Rp({ requestId: 1, tlvs: [PathSetupType({ setupType: 2 })] }),
  ));

test.each([
  ['one type', '0022 0005  000000 01  01 000000', [1], []],
  ['three types', '0022 0007  000000 03  00 01 02 00', [0, 1, 2], []],
  ['four types', '0022 0008  000000 04  00 01 02 03', [0, 1, 2, 3], []],
  ['five types', '0022 0009  000000 05  00 01 02 03  fc 000000', [0, 1, 2, 3, 252], []],
  ['a sub-TLV', '0022 0010  000000 01  02 000000  0063 0004 0a0b0c0d', [2], [unknown(99, '0a0b0c0d')]],
  [
    'two padded sub-TLVs',
    `0022 0016  000000 01  02 000000
     0063 0001 0a 000000  # this padding counts
     0064 0002 0b0c 0000  # and the last does not`,
    [2],
    [unknown(99, '0a'), unknown(100, '0b0c')],
  ],
])(
  'the capability with %s has the length of RFC 8408 §3, and hides nothing after it',
  (_, text, setupTypes, tlvs) =>
    expectBothWays(
      openHex(`${text}\nfff0 0000  # another TLV`),
      openWith(SetupTypeCapability({ setupTypes, tlvs }), unknown(0xfff0, '')),
    ),
);

test('a capability whose length counts the padding is read too', () => {
  const { objects } = codec.decode(hex(messageHex(1, openHex('0022 0008  000000 01  01 000000'))));
  expect(objects[0].tlvs).toMatchObject([{ setupTypes: [1], tlvs: [] }]);
});

test('the first TLV names the setup type, and none means RSVP-TE', () => {
  expect(
    setupTypeOf(rp(1, { tlvs: [PathSetupType({ setupType: 2 }), PathSetupType({ setupType: 1 })] })),
  ).toBe(2);
  expect([setupTypeOf(rp(1)), setupTypeOf(undefined)]).toEqual([0, 0]);
  expect([setupTypeTlvs(0), setupTypeTlvs(1)]).toEqual([[], [PathSetupType({ setupType: 1 })]]);
});
