import { createCodec, toHex } from 'pcepkit';
import { excludeRoute, formatRoute, includeRoute, isGlobal, parseDomain } from 'pcepkit/domain';
import { PCReq } from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { basics, wire } from './support.js';

const { as, area, ip, unnumbered, exrs, iro, xro } = wire;
const octetsOf = (object) =>
  toHex(
    createCodec(basics)
      .encode(PCReq({ objects: [object] }))
      .subarray(4),
  );

describe('the text form', () => {
  it('gives the octets of each kind of hop, and is given back by formatRoute', () => {
    const text =
      'AS64500 area:0 loose:AS4200000000 area:49.0001 isis:49 192.0.2.1 strict:192.0.2.2#7 avoid:area:10.0.0.1 maybe:AS3';
    const expected = iro(
      as(64500),
      area(0),
      as(4200000000, true),
      '07 08 03 00 490001 00',
      '07 08 01 00 49 000000',
      ip('192.0.2.1', true),
      unnumbered('192.0.2.2', 7),
      exrs(area(0x0a000001)),
      exrs(as(3, true)),
    );
    expect(octetsOf(includeRoute(text))).toBe(toHex(hex(expected)));
    expect(formatRoute(includeRoute(text).subobjects)).toBe(text);
  });

  it('gives the octets of each kind of exclusion', () => {
    const text = 'AS1 maybe:area:2 198.51.100.0/24 srlg:7';
    expect(octetsOf(excludeRoute(text))).toBe(
      toHex(hex(xro(as(1), area(2, true), '01 08 c6336400 18 01', '22 08 00000007 00 02'))),
    );
    expect(formatRoute(excludeRoute(text).subobjects)).toBe(text);
  });

  it.each([
    'as65546 AREA:0.0.1.0',
    ' AS1.10,area:256 ',
    'AS 65546 -> area: 256',
    'AS65546>Area 256',
    'strict:AS65546\n\tstrict:area:256',
  ])('reads %j as it was meant', (text) =>
    expect(includeRoute(text)).toEqual(includeRoute('AS65546 area:256')),
  );

  it.each([
    ['AS1 AS4294967296', '"AS4294967296" is not an AS, an area or an address (at word 2)'],
    ['64500', '"64500" is not'],
    ['area:4294967296', '"area:4294967296" is not'],
    ['area:49.001', '"area:49.001" is not'],
    ['192.0.2.1/33', '"192.0.2.1/33" is not'],
    ['AS1 \x1b[2J', '"\\u001b[2J" is not'],
  ])('refuses %j and names the word', (text, message) => expect(() => includeRoute(text)).toThrow(message));

  it('names one domain in full', () => {
    expect(['AS1', 'area:1', 'AS1 area:49.0001'].map(parseDomain)).toEqual([
      { as: 1 },
      { area: '0.0.0.1' },
      { as: 1, area: '49.0001' },
    ]);
    for (const text of ['', 'AS1 AS2', 'area:1 AS1'])
      expect(() => parseDomain(text)).toThrow('is not one domain');
  });
});

it('tells globally routable addresses from the others', () => {
  const local = [
    '10.255.0.1',
    '172.16.0.1',
    '172.31.9.9',
    '192.168.0.1',
    '100.64.0.1',
    '100.127.0.1',
    '169.254.0.1',
    'fd00::1',
    'fe80::1',
  ];
  const global = [
    '11.0.0.1',
    '172.15.0.1',
    '172.32.0.1',
    '192.169.0.1',
    '100.128.0.1',
    '203.0.113.1',
    '2001:db8::1',
  ];
  expect([...local, ...global].filter(isGlobal)).toEqual(global);
});
