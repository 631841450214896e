// What names a tree, a path instance or a shared segment in an LSP object (§4.4.1).
import { find, isIpv6, type PcepObject, withFlag } from 'pcepkit';
import { Lsp, SymbolicPathName } from 'pcepkit/stateful';
import { LspP2mp } from 'pcepkit/stateful-p2mp';
import { Ipv4TreeInstance, Ipv6TreeInstance } from './codecs.js';

/** The POLICY-ID TLV. In a request, 0 asks the router to choose. */
export interface InstanceId {
  readonly root: string;
  readonly treeId: number;
  readonly instanceId: number;
}

/** An LSP of this draft: a candidate path, or a replication segment. */
export interface Named extends InstanceId {
  readonly plspId: number;
  /** The symbolic path name. Empty if a message leaves it out. */
  readonly name: string;
}

export const isUnspecified = (address: string): boolean => address === '0.0.0.0' || address === '::';

/** The POLICY-ID of all zeros: every instance of a PLSP-ID, or a shared segment that has no ID yet. */
export const zeroLike = (root: string): InstanceId => ({
  root: isIpv6(root) ? '::' : '0.0.0.0',
  treeId: 0,
  instanceId: 0,
});

export const isZero = ({ root, treeId, instanceId }: InstanceId): boolean =>
  isUnspecified(root) && !treeId && !instanceId;

export function instanceIn(objects: readonly PcepObject[]): InstanceId | undefined {
  const lsp = find(objects, Lsp);
  return find(lsp, Ipv4TreeInstance) ?? find(lsp, Ipv6TreeInstance);
}

export function namedIn(objects: readonly PcepObject[]): Named {
  const lsp = find(objects, Lsp)!;
  const { root, treeId, instanceId } = instanceIn(objects)!;
  return { plspId: lsp.plspId, name: find(lsp, SymbolicPathName)?.name ?? '', root, treeId, instanceId };
}

export function lspFor(named: Named, flags: Omit<Parameters<typeof Lsp>[0], 'plspId'>): Lsp {
  const { plspId, name, root, treeId, instanceId } = named;
  const instance = (isIpv6(root) ? Ipv6TreeInstance : Ipv4TreeInstance)({ root, treeId, instanceId });
  const tlvs = name ? [SymbolicPathName({ name }), instance] : [instance];
  return withFlag(Lsp({ plspId, tlvs, ...flags }), LspP2mp);
}
