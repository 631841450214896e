// A node SID is an index that each router turns into a label of its own SRGB.
import type { TopologyNode } from './elements.js';

/** Where the SRGB of a node that states none starts. */
export const DEFAULT_SRGB_START = 16000;

/** The index that `label` stands for at `node`, if it lies in that node's SRGB. */
export function sidIndexAt({ srgb }: TopologyNode, label: number | undefined): number | undefined {
  if (label === undefined) return undefined;
  if (!srgb) return label - DEFAULT_SRGB_START;
  let skipped = 0;
  for (const { start, size } of srgb) {
    if (label >= start && label < start + size) return skipped + label - start;
    skipped += size;
  }
  return undefined;
}

/** The label that `reader` has for the node SID of `target`, if its SRGB holds one. */
export function nodeLabel(reader: TopologyNode, target: TopologyNode): number | undefined {
  let index = sidIndexAt(target, target.sid);
  if (index === undefined) return undefined;
  if (!reader.srgb) return DEFAULT_SRGB_START + index <= 0xfffff ? DEFAULT_SRGB_START + index : undefined;
  for (const { start, size } of reader.srgb) {
    if (index >= 0 && index < size) return start + index;
    index -= size;
  }
  return undefined;
}
