// The stored form of a SID.
import { PcepError, quote } from 'pcepkit';
import type { Store } from 'pcepkit/store';
import { type Fec, fecText } from './fec.js';

export const SIDS = 'sids/';

/** A SID that routers are told of. */
export interface SidRecord {
  /** The id of the node that it leads to, or that its adjacency starts at. */
  readonly router: string;
  readonly fec: Fec;
  /** An index for a node, and a label for an adjacency. */
  readonly sid: number;
  /** Who chose it. */
  readonly by: 'pce' | 'pcc' | 'topology';
}

export const isNode = ({ fec }: { readonly fec: Fec }): boolean => typeof fec === 'string';

/** A node keeps its SID when its address changes. */
export const nodeKey = (router: string): string => `${SIDS}node/${encodeURIComponent(router)}`;
export const keyOf = (router: string, fec: Fec): string =>
  typeof fec === 'string'
    ? nodeKey(router)
    : `${SIDS}adjacency/${encodeURIComponent(router)}/${fecText(fec)}`;
/** The owner of an adjacency's label in the allocator. */
export const ownerOf = (fec: Fec): string => `adjacency/${fecText(fec)}`;

export function storedSids(store: Store): Map<string, SidRecord> {
  return new Map(
    store.entries(SIDS).map(([key, value]) => {
      const record = value as unknown as SidRecord | null;
      if (record?.fec && typeof record.router === 'string' && Number.isInteger(record.sid))
        return [key, record];
      throw new PcepError('bad-store', `${quote(key)} does not hold a SID`);
    }),
  );
}
