import { ErrorObject, Open, OpenMessage, PCErr } from 'pcepkit';
import { Bandwidth, endPoints, Ero, ExistingBandwidth, Metric, RecordedIpv4, Rro } from 'pcepkit/paths';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import {
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  Lsp,
  LspErrorCode,
  PCInitiate,
  PCRpt,
  PCUpd,
  RsvpErrorSpec,
  SpeakerEntityId,
  Srp,
  StatefulCapability,
  StatefulErrors,
  SymbolicPathName,
} from 'pcepkit/stateful';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { codec, HEAD, labels, TAIL, via } from './support.js';

const open = (...tlvs) =>
  OpenMessage({ objects: [Open({ keepalive: 30, deadTimer: 120, sessionId: 1, tlvs })] });
const lspWith = (fields) => PCRpt({ objects: [Lsp({ plspId: 1, ...fields })] });
const ERROR_SPEC = `
  000c 06 01  # RSVP object: length 12, class 6, C-Type 1
  c0000205    # error node
  00 18 0005  # flags, code 24, value 5`;

function expectBothWays(bytes, message) {
  expect(codec.decode(hex(bytes))).toEqual(message);
  expect(codec.encode(message)).toEqual(hex(bytes));
}

test.each([
  [
    'an Open with the U flag',
    `20 01 0014  01 10 0010  20 1e 78 01  # Open, OPEN
     0010 0004 00000001                   # RFC 8231 figure 9: U`,
    open(StatefulCapability({ update: true })),
  ],
  [
    'an Open with the I flag and a speaker identity',
    `20 01 001c  01 10 0018  20 1e 78 01  # Open, OPEN
     0010 0004 00000004                   # RFC 8281 figure 2: I
     0018 0003 706531 00                  # RFC 8232 figure 5: "pe1", padded`,
    open(StatefulCapability({ initiate: true }), SpeakerEntityId({ id: 'pe1' })),
  ],
  [
    'a PCRpt with actual and intended attributes',
    `20 0a 0068                           # PCRpt
     21 10 000c  00000000 00000007        # RFC 8231 figure 10: SRP-ID 7
     20 10 0028  abcde 029                # figure 11: active, A, D
       0011 0005 74756e2d31 000000        # figure 14: "tun-1", padded
       0012 0010 c0000201 0002 0003       # figure 12: sender, LSP ID, tunnel ID
                 0a000001 c0000209        #   extended tunnel ID, end point
     07 10 000c  01 08 c0000209 20 00     # ERO
     05 20 0008  447a0000                 # BANDWIDTH type 2: 1000
     08 10 000c  01 08 c0000209 20 00     # RRO
     05 10 0008  44fa0000                 # BANDWIDTH type 1: 2000
     05 10 0008  00000000                 # a repeat, which is kept`,
    PCRpt({
      objects: [
        Srp({ srpId: 7 }),
        Lsp({
          plspId: 0xabcde,
          operational: 'active',
          administrative: true,
          delegate: true,
          tlvs: [
            SymbolicPathName({ name: 'tun-1' }),
            Ipv4LspIdentifiers({
              sender: HEAD,
              lspId: 2,
              tunnelId: 3,
              extendedTunnelId: '10.0.0.1',
              endpoint: TAIL,
            }),
          ],
        }),
        Ero({ subobjects: via(TAIL) }),
        ExistingBandwidth({ bytesPerSecond: 1000 }),
        Rro({ subobjects: [RecordedIpv4({ address: TAIL })] }),
        Bandwidth({ bytesPerSecond: 2000 }),
        Bandwidth({ bytesPerSecond: 0 }),
      ],
    }),
  ],
  [
    'IPv6 identifiers',
    `20 0a 0044  20 10 0040  00001 000    # PCRpt, LSP
     0013 0034                            # RFC 8231 figure 13
     20010db8 00000000 00000000 00000001  # sender
     0002 0003                            # LSP ID, tunnel ID
     20010db8 00000000 00000000 00000004  # extended tunnel ID
     20010db8 00000000 00000000 00000009  # end point`,
    lspWith({
      tlvs: [
        Ipv6LspIdentifiers({
          sender: '2001:db8::1',
          lspId: 2,
          tunnelId: 3,
          extendedTunnelId: '2001:db8::4',
          endpoint: '2001:db8::9',
        }),
      ],
    }),
  ],
  [
    'an RSVP error and the initiating PCE in an LSP object',
    `20 0a 0024  20 10 0020  00001 080    # PCRpt, LSP with C
     0015 000c ${ERROR_SPEC}
     0018 0004 70636531                   # "pce1"`,
    lspWith({
      create: true,
      tlvs: [RsvpErrorSpec({ object: hex(ERROR_SPEC) }), SpeakerEntityId({ id: 'pce1' })],
    }),
  ],
  [
    'a PCUpd for an SR path',
    `20 0b 0038                           # PCUpd
     21 10 0014  00000000 fffffffe        # SRP
       001c 0004 000000 01                # RFC 8408 figure 2: setup type 1
     20 10 0008  00005 009                # LSP: A, D
     07 10 000c  24 08 0009 03e81000      # ERO: label 16001
     06 10 000c  0000 01 02 41200000      # METRIC: TE, at most 10`,
    PCUpd({
      objects: [
        Srp({ srpId: 0xfffffffe, tlvs: setupTypeTlvs(1) }),
        Lsp({ plspId: 5, administrative: true, delegate: true }),
        Ero({ subobjects: labels(16001) }),
        Metric({ type: 'te', bound: true, value: 10 }),
      ],
    }),
  ],
  [
    'a PCInitiate that creates',
    `20 0c 0038                           # PCInitiate
     21 10 000c  00000000 00000001        # SRP
     20 10 0010  00000 008                # LSP: PLSP-ID 0, A
       0011 0001 61 000000                # "a"
     04 10 000c  00000000 c0000209        # END-POINTS
     07 10 000c  01 08 c0000209 20 00     # ERO`,
    PCInitiate({
      objects: [
        Srp({ srpId: 1 }),
        Lsp({ plspId: 0, administrative: true, tlvs: [SymbolicPathName({ name: 'a' })] }),
        endPoints('0.0.0.0', TAIL),
        Ero({ subobjects: via(TAIL) }),
      ],
    }),
  ],
  [
    'a PCInitiate that deletes',
    `20 0c 0018                           # PCInitiate
     21 10 000c  00000001 00000002        # RFC 8281 figure 3: R
     20 10 0008  00005 000                # LSP`,
    PCInitiate({ objects: [Srp({ srpId: 2, remove: true }), Lsp({ plspId: 5 })] }),
  ],
  [
    'a PCErr with an SRP and an RSVP error',
    `20 06 0028                           # PCErr
     21 10 000c  00000000 00000002        # SRP
     0d 10 0018  00 00 18 03              # PCEP-ERROR 24/3
     0015 000c ${ERROR_SPEC}`,
    PCErr({
      objects: [
        Srp({ srpId: 2 }),
        ErrorObject({ type: 24, value: 3, tlvs: [RsvpErrorSpec({ object: hex(ERROR_SPEC) })] }),
      ],
    }),
  ],
])('reads and writes %s', (_, bytes, message) => expectBothWays(bytes, message));

test.each([
  ['001', { delegate: true }],
  ['002', { sync: true }],
  ['004', { remove: true }],
  ['008', { administrative: true }],
  ['000', { operational: 'down' }],
  ['010', { operational: 'up' }],
  ['020', { operational: 'active' }],
  ['030', { operational: 'going-down' }],
  ['040', { operational: 'going-up' }],
  ['070', { operational: 7 }],
  ['080', { create: true }],
])('LSP flags 0x%s are %o', (flags, fields) => {
  expectBothWays(`20 0a 000c  20 10 0008  00001 ${flags}  # RFC 8281 figure 4`, lspWith(fields));
});

test.each([
  [1, 'unknown'],
  [2, 'limit-reached'],
  [3, 'too-many-updates'],
  [4, 'unacceptable-parameters'],
  [5, 'internal-error'],
  [6, 'administratively-down'],
  [7, 'preempted'],
  [8, 'rsvp-signalling'],
  [9, 9],
])('LSP error code %i is %s', (number, code) => {
  const bytes = `20 0a 0014  20 10 0010  00001 000  0014 0004 0000000${number}  # RFC 8231 figure 15`;
  expectBothWays(bytes, lspWith({ tlvs: [LspErrorCode({ code })] }));
});

test('unassigned flags survive, and set no known one', () => {
  const bytes = hex(`
    20 0a 0018
    21 10 000c  fffffffe 00000001  # SRP: every flag but R
    20 10 0008  00001 f00          # LSP: the four unassigned flags`);
  const message = codec.decode(bytes);
  expect(message.objects).toMatchObject([
    { remove: false },
    { plspId: 1, create: false, operational: 'down' },
  ]);
  expect(codec.encode(message)).toEqual(bytes);
});

test('identifiers of the wrong length are refused', () => {
  const bytes = '20 0a 0014  20 10 0010  00001 000  0012 0004 c0000201  # 4 octets, not 16';
  expect(() => codec.decode(hex(bytes))).toThrow(expect.objectContaining({ code: 'wrong-size' }));
});

test('a PLSP-ID of more than 20 bits is refused', () => {
  expect(() => codec.encode(lspWith({ plspId: 2 ** 20 }))).toThrow(/plspId/);
});

test('every error of RFC 8231 §8.5 and RFC 8281 §8.5 is declared', () => {
  const declared = Object.values(StatefulErrors).map(({ type, value }) => `${type}/${value}`);
  const assigned =
    '6/8 6/9 6/10 6/11 10/8 19/1 19/2 19/3 19/5 19/6 19/7 19/8 19/9 19/10 20/1 20/5 23/1 23/2 24/1 24/2 24/3';
  expect(declared).toEqual(assigned.split(' '));
});
