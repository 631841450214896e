// The objects and flags of RFC 8306 and RFC 8623 that no exchange in the other tests has.
import { withFlag } from 'pcepkit';
import {
  BranchNodes,
  Ipv6Leaves,
  Ipv6Unreachable,
  LinkDirectionDiverse,
  NonBranchNodes,
  PartialPathDiverse,
} from 'pcepkit/p2mp';
import { addressHop, Svec } from 'pcepkit/paths';
import { Lsp } from 'pcepkit/stateful';
import { Ipv6P2mpIdentifiers, LspCompressed } from 'pcepkit/stateful-p2mp';
import { test } from 'vitest';
import { expectBothWays } from '../compute/support.js';
import { objectHex } from '../paths/support.js';

const [ONE, TWO] = ['20010db8 00000000 00000000 00000001', '20010db8 00000000 00000000 00000002'];
const [source, leaf] = ['2001:db8::1', '2001:db8::2'];
const subobjects = [addressHop('192.0.2.1')];
const svec = Svec({ requestIds: [1] });
const identifiers = Ipv6P2mpIdentifiers({
  sender: source,
  lspId: 2,
  tunnelId: 3,
  extendedTunnelId: leaf,
  p2mpId: 9,
});

test.each([
  [
    'IPv6 END-POINTS',
    '04 40',
    `00000003 ${ONE} ${TWO}`,
    Ipv6Leaves({ leafType: 'reoptimise', source, leaves: [leaf] }),
  ],
  ['IPv6 UNREACH-DESTINATION', '1c 20', TWO, Ipv6Unreachable({ leaves: [leaf] })],
  ['a branch node list', '1f 10', '01 08 c0000201 20 00', BranchNodes({ subobjects })],
  ['a non-branch node list', '1f 20', '01 08 c0000201 20 00', NonBranchNodes({ subobjects })],
  ['SVEC bit 19, P', '0b 10', '00000010 00000001', withFlag(svec, PartialPathDiverse)],
  ['SVEC bit 20, D', '0b 10', '00000008 00000001', withFlag(svec, LinkDirectionDiverse)],
  ['LSP bit 1, E', '20 10', '00001 400', withFlag(Lsp({ plspId: 1 }), LspCompressed)],
  [
    'IPV6-P2MP-LSP-IDENTIFIERS',
    '20 10',
    `00001 000  0021 0028 ${ONE} 0002 0003 ${TWO} 00000009`,
    Lsp({ plspId: 1, tlvs: [identifiers] }),
  ],
])('%s', (_, head, body, value) => expectBothWays(objectHex(head, body), value));
