import { createCodec, find, toHex } from 'pcepkit';
import {
  As4Hop,
  ExcludedAs4,
  ExcludedIsisArea,
  ExcludedOspfArea,
  IsisAreaHop,
  OspfAreaHop,
} from 'pcepkit/domain';
import { Exrs, Xro } from 'pcepkit/exclusions';
import { AsHop, Ero, Iro, PCReq } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { basics, digits, wire } from './support.js';

const codec = createCodec(basics);

function bothWays(object, octets) {
  const bytes = hex(wire.message(3, octets));
  expect(codec.decode(bytes).objects).toEqual([object]);
  expect(toHex(codec.encode(PCReq({ objects: [object] })))).toBe(toHex(bytes));
}

describe('domain subobjects', () => {
  const hops = `
    05 08 0000 fa56ea00        # strict, type 5, length 8, reserved, AS 4200000000
    85 08 0000 0000fbf4        # loose, a 2-octet number in the low half: AS 64500
    a0 04 fbf5                 # loose, type 32: the 2-octet subobject, AS 64501
    06 08 0000 0a000001        # strict, type 6, OSPF area 10.0.0.1
    87 08 03 00 490001 00      # loose, type 7, 3 octets of IS-IS area, and 1 of padding
  `.replace(/#.*/g, '');
  const included = [
    As4Hop({ as: 4200000000 }),
    As4Hop({ as: 64500, loose: true }),
    AsHop({ as: 64501, loose: true }),
    OspfAreaHop({ area: '10.0.0.1' }),
    IsisAreaHop({ area: '49.0001', loose: true }),
  ];
  const excluded = [
    ExcludedAs4({ as: 4200000000 }),
    ExcludedOspfArea({ area: '0.0.0.7', desired: true }),
    ExcludedIsisArea({ area: '49', desired: true }),
  ];
  const exclusions = '05 08 0000 fa56ea00   86 08 0000 00000007   87 08 01 00 49 000000';

  it('stand in an IRO and an ERO with the L bit', () => {
    bothWays(Iro({ mandatory: true, subobjects: included }), wire.iro(hops));
    bothWays(Ero({ mandatory: true, subobjects: included }), wire.object(7, hops));
  });

  it('stand in an XRO and an EXRS with the X bit', () => {
    bothWays(Xro({ mandatory: true, subobjects: excluded }), wire.xro(exclusions));
    bothWays(
      Iro({ mandatory: true, subobjects: [Exrs({ subobjects: excluded })] }),
      wire.iro(`21 1c 0000 ${exclusions}`),
    );
  });

  it.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13])(
    'pad an IS-IS area of %i octets to whole words',
    (size) => {
      const octets = '49ab0102030405060708090a00'.slice(0, 2 * size);
      const padded = octets.padEnd(8 * Math.ceil(size / 4), '0');
      const area = octets.replace(/^(..)(?=.)/, '$1.').replace(/(?<=\.(....)+)(?=.)/g, '.');
      bothWays(
        Iro({ mandatory: true, subobjects: [IsisAreaHop({ area })] }),
        wire.iro(`07 ${digits(4 + padded.length / 2, 1)} ${digits(size, 1)} 00 ${padded}`),
      );
    },
  );

  it('ignore reserved bits on receipt', () => {
    const [as, area] = find(
      codec.decode(hex(wire.message(3, wire.iro('05 08 ffff 00000001  07 08 01 ff 49 000000')))),
      Iro,
    ).subobjects;
    expect([as.as, area.area]).toEqual([1, '49']);
  });

  it('keep the reserved octet of an IS-IS area', () =>
    bothWays(
      Iro({ mandatory: true, subobjects: [IsisAreaHop({ area: '49', reserved: 0x14 })] }),
      wire.iro('07 08 01 14 49 000000'),
    ));

  it.each([
    [
      'a type 5 of 12 octets, as an old SR stack sends',
      '05 0c 1001 03e81000 c0000201',
      /length 12, which must be 8/,
    ],
    ['an OSPF area of 4 octets', '06 04 0000', /length 4, which must be 8/],
    ['an IS-IS area of no octets', '07 08 00 00 00000000', /cannot have 0 octets/],
    ['a word after an IS-IS area', '07 0c 01 00 49000000 deadbeef', /cannot have 1 octets where 8 are left/],
    ['an IS-IS area of 14 octets', `07 14 0e 00 ${'49'.repeat(16)}`, /cannot have 14 octets/],
    [
      'an IS-IS area longer than its subobject',
      '07 08 05 00 49000100',
      /cannot have 5 octets where 4 are left/,
    ],
  ])('refuse %s, and keep it as unknown', (_, octets, reason) => {
    const [error] = codec.stream().push(hex(wire.message(3, wire.iro(octets))));
    expect(error).toMatchObject({ offset: 8, message: expect.stringMatching(reason) });
    expect(find(error.partial, Iro).subobjects.map(({ kind }) => kind)).toEqual(['unknown-subobject']);
  });

  it.each(['', '4', '0.0.0.1', `49.${'00'.repeat(13)}`, 7])('do not encode %o as an IS-IS area', (area) => {
    expect(() => codec.encode(PCReq({ objects: [Iro({ subobjects: [IsisAreaHop({ area })] })] }))).toThrow(
      /1 to 13 octets in hex/,
    );
  });
});
