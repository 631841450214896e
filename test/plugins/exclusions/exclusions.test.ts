import { find, UnknownSubobject } from 'pcepkit';
import {
  ExcludedAs,
  ExcludedIpv4,
  ExcludedIpv6,
  ExcludedSrlg,
  ExcludedUnnumbered,
  Exrs,
  Xro,
} from 'pcepkit/exclusions';
import { addressHop, Ero, Iro, paths, RecordedIpv4, Rro } from 'pcepkit/paths';
import { Initiation, Lsp, Srp, Update } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import { expectBothWays, lab, optional } from '../compute/support.js';
import { objectHex } from '../paths/support.js';
import { networkOf } from '../search/networks.js';

describe('on the wire (RFC 5521 §2.1.1, §2.2.1)', () => {
  test.each([
    [
      '01 08 c0000200 18 00  # IPv4 /24, interfaces',
      ExcludedIpv4({ address: '192.0.2.0', prefixLength: 24, attribute: 'interface' }),
    ],
    ['81 08 c0000201 20 01  # X, IPv4 /32, node', ExcludedIpv4({ address: '192.0.2.1', desired: true })],
    [
      '02 14 20010db8 00000000 00000000 00000001 80 02  # IPv6, SRLGs',
      ExcludedIpv6({ address: '2001:db8::1', attribute: 'srlg' }),
    ],
    [
      '04 0c 00 00 c0000201 00000007  # unnumbered, interface',
      ExcludedUnnumbered({ routerId: '192.0.2.1', interfaceId: 7 }),
    ],
    ['20 04 fbf4  # AS 64500', ExcludedAs({ as: 64500 })],
    ['a2 08 00000309 00 02  # X, SRLG 777', ExcludedSrlg({ srlg: 777, desired: true })],
  ])('an XRO with %s', (text, subobject) => {
    expectBothWays(
      objectHex('11 12', `0000 0001  # the F flag\n${text}`),
      Xro({ mandatory: true, failed: true, subobjects: [subobject] }),
    );
  });

  test('an EXRS between two hops of an IRO', () => {
    const text = `
      21 10 0000             # EXRS, 16 octets
        20 04 fbf4           # AS 64500
        a2 08 00000309 00 02 # X, SRLG 777
      81 08 c0000209 20 00   # a loose hop`;
    const exrs = Exrs({
      subobjects: [ExcludedAs({ as: 64500 }), ExcludedSrlg({ srlg: 777, desired: true })],
    });
    expectBothWays(
      objectHex('0a 10', text),
      Iro({ subobjects: [exrs, addressHop('192.0.2.9', { loose: true })] }),
    );
  });
});

describe('in a request', () => {
  const network = () =>
    networkOf('a>b b-d a-c:2 c-d:2 a-e:3 e-d:3', {
      b: { as: 64500, addresses: ['2001:db8:b::1'] },
      'a>b': { sourceAddresses: ['10.1.0.1'], targetAddresses: ['10.1.0.2'] },
    });
  const [b, c, e] = ['10.0.0.2', '10.0.0.4', '10.0.0.5'].map((address) => ExcludedIpv4({ address }));
  const desired = (subobject) => ({ ...subobject, desired: true });
  const xro = (...subobjects) => Xro({ mandatory: true, subobjects });
  const exrs = (...subobjects) => Iro({ mandatory: true, subobjects: [Exrs({ subobjects })] });
  const stranger = (topBit) => UnknownSubobject({ type: 99, topBit, body: new Uint8Array(2) });
  /** RFC 5521 §3.1.1: its top bit is an L bit, which means nothing. */
  const pathKey = (type, size) => UnknownSubobject({ type, topBit: true, body: new Uint8Array(size) });
  const odd = { ...c, attribute: 9 };

  test.each([
    ['an AS', [xro(ExcludedAs({ as: 64500 }))], 'c d'],
    ['the nodes of an IPv4 prefix', [xro({ ...c, prefixLength: 31 }, b)], 'no path'],
    [
      'the nodes of an IPv6 prefix',
      [xro(ExcludedIpv6({ address: '2001:db8:b::', prefixLength: 48 }))],
      'c d',
    ],
    [
      'the interfaces of a prefix',
      [xro(ExcludedIpv4({ address: '10.1.0.0', prefixLength: 30, attribute: 'interface' }))],
      'c d',
    ],
    ['every interface of a router', [xro({ ...b, attribute: 'interface' })], 'c d'],
    ['what the topology lacks', [xro(ExcludedIpv4({ address: '203.0.113.1' }))], 'b d'],
    ['as many desired nodes as can be', [xro(desired(c), desired(b), desired(e))], 'e d'],
    ['only what the first XRO names', [xro(b), xro(c)], 'c d'],
    ['the way to the destination, after the last hop', [exrs(b)], 'c d'],
    [
      'what it can, beside desired subobjects that it does not know',
      [xro(stranger(true), desired(odd), b)],
      'c d',
    ],
    ['nothing less than all that is mandatory', [xro(stranger(false), b)], 'PCErr 10/11'],
    ['nothing less even without the P flag', [optional(xro(odd, b))], 'PCErr 10/11'],
    ['no path key, even with the top bit', [xro(pathKey(64, 6))], 'PCErr 10/11'],
    ['none in an EXRS', [exrs(pathKey(65, 18))], 'PCErr 11/65'],
    ['nothing less in an EXRS', [exrs(stranger(false))], 'PCErr 11/99'],
    ['nothing of an unknown attribute in an EXRS', [exrs(odd)], 'PCErr 11/1'],
    ['nothing for a failed LSP whose route is not given', [{ ...xro(b), failed: true }], 'PCErr 6/2'],
    [
      'the failure of an LSP',
      [Rro({ subobjects: [RecordedIpv4({ address: '10.0.0.2' })] }), { ...xro(b), failed: true }],
      'c d',
    ],
  ])('the PCE excludes %s', async (_, objects, answer) => {
    expect(await (await lab(network())).ask('a', 'd', { objects })).toBe(answer);
  });

  test('NO-PATH returns the XRO that is to blame', async () => {
    const { noPath } = await (await lab(network())).request('a', 'd', { objects: [xro(b, c, e)] });
    expect(noPath.unsatisfied).toEqual([optional(xro(b, c, e))]);
  });

  test('a PCE leaves an empty XRO or EXRS out of its reply', async () => {
    const { request, pce } = await lab(network());
    const hop = addressHop('10.0.0.2');
    pce.use(paths).answer(() => [Ero({ subobjects: [Exrs(), hop] }), xro()]);
    expect((await request('a', 'd')).objects.slice(1)).toEqual([Ero({ subobjects: [hop] })]);
  });

  test('and out of an update or an initiation', async () => {
    const { router, pce } = await lab(network());
    await router('a');
    const objects = [Srp({ srpId: 1 }), Lsp({ plspId: 1 }), Ero(), xro()];
    for (const group of [Update, Initiation])
      expect(find(pce.sessions[0].compose(group, objects), Xro)).toBeUndefined();
  });

  test('a PCC sends no empty XRO or EXRS', async () => {
    const { request } = await lab(network());
    await expect(request('a', 'd', { objects: [xro()] })).rejects.toThrow(
      'an XRO needs something to exclude',
    );
    await expect(request('a', 'd', { objects: [exrs()] })).rejects.toThrow(
      'an EXRS needs something to exclude',
    );
  });
});
