import type { Message } from 'pcepkit';
import { Bandwidth, Ero, Lspa, Metric } from 'pcepkit/paths';
import { PathSetupType } from 'pcepkit/setup-types';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { Ipv4LspIdentifiers, Lsp, PCRpt, Srp, SymbolicPathName } from 'pcepkit/stateful';

const ROUTERS = 1000;
const routerId = (node: number): string => `10.0.${node >> 8}.${node & 0xff}`;

function report(id: number, hops: readonly number[]): Message {
  const identifiers = Ipv4LspIdentifiers({
    sender: routerId(1),
    lspId: 1,
    tunnelId: id,
    extendedTunnelId: routerId(1),
    endpoint: routerId(hops.at(-1)!),
  });
  return PCRpt({
    objects: [
      Srp({ srpId: 0, tlvs: [PathSetupType({ setupType: SR_MPLS })] }),
      Lsp({
        plspId: id,
        operational: 'up',
        administrative: true,
        sync: true,
        delegate: true,
        tlvs: [identifiers, SymbolicPathName({ name: `policy-${id}-primary` })],
      }),
      Ero({ subobjects: hops.map((node) => SrHop({ label: 16000 + node, nai: routerId(node) })) }),
      Lspa({ excludeAny: 0, includeAny: 0, includeAll: 0, setupPriority: 7, holdPriority: 7 }),
      Bandwidth({ bytesPerSecond: 12_500_000 }),
      Metric({ type: 'te', value: 100 }),
    ],
  });
}

/** 10,000 state reports of SR policies: the messages that `npm run bench` also gives to pceplib. */
export function builtInWorkload(): Message[] {
  let state = 1;
  const anyRouter = (): number => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return Math.floor((state / 2 ** 32) * ROUTERS);
  };
  return Array.from({ length: 10_000 }, (_, i) =>
    report(i + 1, Array.from({ length: 3 + ((i + 1) % 6) }, anyRouter)),
  );
}
