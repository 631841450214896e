// draft-ietf-pce-multipath-14: its figures 1 to 6 in hex, and the rules for a list of paths.
import { createCodec, toHex } from 'pcepkit';
import {
  ForwardClass,
  multipath,
  MultipathCapability,
  OppositePath,
  PathAttrib,
  PathBackup,
  pathsIn,
  PathWeight,
} from 'pcepkit/multipath';
import { addressHop, Ero, paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { Lsp, PCRpt, stateful } from 'pcepkit/stateful';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { message, object } from '../pcecc/lab.js';

const codec = createCodec([setupTypes, paths, stateful, multipath]);
const report = (objectClass, body) => message(10, object(objectClass, 1, body));
const attrib = (pathId, ...tlvs) => PathAttrib({ pathId, tlvs });

test.each([
  [
    'PATH-ATTRIB',
    45,
    `0000000a  # R, and the state active
     00000007  # Path ID`,
    PathAttrib({ reverse: true, operational: 'active', pathId: 7 }),
  ],
  [
    'MULTIPATH-WEIGHT',
    45,
    `00000000 00000001
     003d 0004 00000003  # type 61, and the weight`,
    attrib(1, PathWeight({ weight: 3 })),
  ],
  [
    'MULTIPATH-BACKUP of a primary',
    45,
    `00000000 00000001
     003e 000c           # type 62
     0002 0000           # two backups, no flag
     00000002 00000003   # their Path IDs`,
    attrib(1, PathBackup({ backupOnly: false, pathIds: [2, 3] })),
  ],
  [
    'MULTIPATH-BACKUP of a pure backup',
    45,
    `00000000 00000002
     003e 0004
     0000 8001           # no backups; an unassigned flag, and B`,
    attrib(2, PathBackup({ backupOnly: true, otherFlags: 0x8000, pathIds: [] })),
  ],
  [
    'MULTIPATH-OPPDIR-PATH',
    45,
    `00000000 00000001
     003f 0008           # type 63
     0000 0002           # reserved; L
     00000004            # the opposite Path ID`,
    attrib(1, OppositePath({ linkCoRouted: true, pathId: 4 })),
  ],
  [
    'MULTIPATH-FORWARD-CLASS',
    45,
    `00000000 00000001
     004c 0004 00000005  # type 76, and the class in the last three bits`,
    attrib(1, ForwardClass({ forwardClass: 5 })),
  ],
  [
    'MULTIPATH-CAP',
    32,
    `00001000            # PLSP-ID 1
     003c 0004           # type 60
     0010 0013           # 16 paths; C, B and W`,
    Lsp({
      plspId: 1,
      tlvs: [MultipathCapability({ paths: 16, composite: true, backup: true, weight: true })],
    }),
  ],
])('%s is read and written as its figure has it', (_, objectClass, body, value) => {
  expect(codec.decode(hex(report(objectClass, body))).objects).toEqual([value]);
  expect(toHex(codec.encode(PCRpt({ objects: [value] })))).toBe(report(objectClass, body));
});

test('a count of backups that is not the length of their list is malformed', () => {
  const body = '00000000 00000001 003e 0008 0002 0000 00000002';
  expect(() => codec.decode(hex(report(45, body)))).toThrow(/2 Path IDs in 4 octets/);
});

describe('a list of paths', () => {
  const ero = Ero({ subobjects: [addressHop('192.0.2.2')] });
  const spare = PathBackup({ backupOnly: true });

  test('may be one ERO alone', () => {
    expect(pathsIn([ero])).toMatchObject([{ hops: ero.subobjects, backupOnly: false, backups: [] }]);
  });

  test('leaves out reverse paths, and gives every backup to a primary that does not choose', () => {
    const attribs = [
      attrib(1),
      attrib(2, PathBackup({ pathIds: [4] })),
      attrib(3, spare),
      attrib(4, spare),
      PathAttrib({ pathId: 5, reverse: true }),
    ];
    expect(pathsIn(attribs.flatMap((one) => [one, ero])).map(({ backups }) => backups)).toEqual([
      [3, 4],
      [4],
      [],
      [],
    ]);
  });

  test('may repeat only the Path ID 0', () => {
    expect(pathsIn([attrib(0), ero, attrib(0), ero])).toHaveLength(2);
    expect(() => pathsIn([attrib(1), ero, attrib(1), ero])).toThrow(/conflicting Path ID/);
  });

  test('needs a PATH-ATTRIB before each of several EROs', () => {
    expect(() => pathsIn([attrib(1), ero, ero])).toThrow(/each of several EROs/);
  });
});
