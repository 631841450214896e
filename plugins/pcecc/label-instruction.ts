import { type ChildOf, find, findAll, isIpv6, PcepError, type PcepObject, type Session } from 'pcepkit';
import { Ipv4LspIdentifiers, Ipv6LspIdentifiers, Lsp, StatefulErrors } from 'pcepkit/stateful';
import { requireLabels, takesLabels } from './capability.js';
import { checkCcId } from './cc-ids.js';
import { Cci, CciIpv4Address, CciIpv6Address, CciUnnumbered, PCECC } from './codecs.js';
import { PceccErrors } from './errors.js';
import type { NextHop } from './forwarding.js';
import { LabelDownload, LabelReport } from './groups.js';
import { identifiersOf } from './identifiers.js';
import type { Instruction, InstructionKind } from './instruction.js';

/** The labels of one LSP at one router. The ingress has only `out`, and the egress only `in`. */
export interface LabelInstruction extends Instruction {
  readonly plspId: number;
  readonly source: string;
  readonly destination: string;
  /** The rest of its LSP-IDENTIFIERS TLV. Without it they are made from `plspId` and `source`. */
  readonly identifiers?: {
    readonly lspId: number;
    readonly tunnelId: number;
    readonly extendedTunnelId: string;
  };
  /** With `byPcc`, label 0 asks for any label, or says that the PCC has withdrawn its own. */
  readonly in?: { readonly ccId: number; readonly label: number; readonly byPcc: boolean };
  readonly out?: { readonly ccId: number; readonly label: number; readonly via: NextHop | undefined };
}

function nextHopIn(cci: Cci): NextHop | undefined {
  const numbered = find(cci, CciIpv4Address) ?? find(cci, CciIpv6Address);
  if (numbered) return { address: numbered.address };
  const unnumbered = find(cci, CciUnnumbered);
  return unnumbered && { address: unnumbered.routerId, interfaceId: unnumbered.interfaceId };
}

function tlvFor({ address, interfaceId }: NextHop): ChildOf<'cci'> {
  if (isIpv6(address)) return CciIpv6Address({ address });
  return interfaceId === undefined
    ? CciIpv4Address({ address })
    : CciUnnumbered({ routerId: address, interfaceId });
}

/** The first CCI object without the O flag, and the first with it. */
export type CciPair = readonly [arriving: Cci | undefined, leaving: Cci | undefined];
export type Ends = Pick<LabelInstruction, 'source' | 'destination'>;

/** `choose` says which CCI objects count. The others are not even checked (RFC 9050 §6.1). */
export function readLabels(
  objects: readonly PcepObject[],
  session: Session,
  choose: (ends: Ends, both: CciPair) => CciPair,
): LabelInstruction {
  requireLabels(session);
  const lsp = find(objects, Lsp)!;
  const ccis = findAll(objects, Cci);
  const identifiers = identifiersOf(lsp);
  if (!ccis.length) throw new PcepError(PceccErrors.CciMissing);
  if (!identifiers) throw new PcepError(StatefulErrors.IdentifiersMissing, `PLSP-ID ${lsp.plspId}`);
  const { sender, endpoint, lspId, tunnelId, extendedTunnelId } = identifiers;
  const ends = { source: sender, destination: endpoint };
  const first = (out: boolean): Cci | undefined => ccis.find(({ outgoing }) => outgoing === out);
  const [arriving, leaving] = choose(ends, [first(false), first(true)]);
  for (const cci of [arriving, leaving]) if (cci) checkCcId(cci);
  return {
    ccId: (arriving ?? leaving)!.ccId,
    plspId: lsp.plspId,
    ...ends,
    identifiers: { lspId, tunnelId, extendedTunnelId },
    in: arriving && { ccId: arriving.ccId, label: arriving.label, byPcc: arriving.byPcc },
    out: leaving && { ccId: leaving.ccId, label: leaving.label, via: nextHopIn(leaving) },
  };
}

export const labelKind: InstructionKind<LabelInstruction> = {
  download: LabelDownload,
  report: LabelReport,
  setupType: (session) => (takesLabels(session) ? PCECC : undefined),

  read: (objects, session) => readLabels(objects, session, (_, both) => both),

  write({ plspId, source, destination, identifiers: given, in: arriving, out }, { sync }) {
    const identifiers = (isIpv6(destination) ? Ipv6LspIdentifiers : Ipv4LspIdentifiers)({
      sender: source,
      lspId: given?.lspId ?? 1,
      tunnelId: given?.tunnelId ?? plspId & 0xffff,
      extendedTunnelId: given?.extendedTunnelId ?? source,
      endpoint: destination,
    });
    const tlvs = out?.via ? [tlvFor(out.via)] : [];
    return [
      Lsp({ plspId, sync, tlvs: [identifiers] }),
      ...(arriving ? [Cci(arriving)] : []),
      ...(out ? [Cci({ ccId: out.ccId, label: out.label, outgoing: true, tlvs })] : []),
    ];
  },
};
