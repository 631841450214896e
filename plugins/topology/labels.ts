// A node SID is an index that each router turns into a label of its own SRGB.
import type { NodeAttributes } from './elements.js';

export const LAST_LABEL = 0xfffff;

/** Where the SRGB of a node that states none starts. */
export const DEFAULT_SRGB_START = 16000;

/** The index that `label` stands for at `node`, if it lies in that node's SRGB. */
export function sidIndexAt({ srgb }: NodeAttributes, label: number | undefined): number | undefined {
  if (label === undefined) return undefined;
  if (!srgb) return label - DEFAULT_SRGB_START;
  let skipped = 0;
  for (const { start, size } of srgb) {
    if (label >= start && label < start + size) return skipped + label - start;
    skipped += size;
  }
  return undefined;
}

/** The label that a SID index has at a node, if its SRGB is that large. */
export function labelAt({ srgb }: NodeAttributes, index: number): number | undefined {
  if (!srgb) return DEFAULT_SRGB_START + index <= LAST_LABEL ? DEFAULT_SRGB_START + index : undefined;
  for (const { start, size } of srgb) {
    if (index >= 0 && index < size) return start + index;
    index -= size;
  }
  return undefined;
}

/** The label that `reader` has for the node SID of `target`, if its SRGB holds one. */
export function nodeLabel(reader: NodeAttributes, target: NodeAttributes): number | undefined {
  const index = sidIndexAt(target, target.sid);
  return index === undefined ? undefined : labelAt(reader, index);
}
