import type { TopologyNode } from 'pcepkit/topology';
import { formatIgpId, isPseudonodeId, parseIgpId } from './fields.js';

/** Six octets of the text's 64-bit FNV-1a hash, on which every publisher agrees. */
function systemIdFor(text: string): number[] {
  let hash = 0xcbf29ce484222325n;
  for (const octet of new TextEncoder().encode(text))
    hash = BigInt.asUintN(64, (hash ^ BigInt(octet)) * 0x100000001b3n);
  return [0n, 8n, 16n, 24n, 32n, 40n].map((shift) => Number(((hash ^ (hash >> 48n)) >> shift) & 0xffn));
}

/** The IGP Router-ID that a node is published under. One that has none gets a system ID made from its id. */
export function igpIdOf({ id, igpId, routerId, pseudonode }: TopologyNode): string {
  for (const text of [igpId, routerId, id]) {
    const octets = text === undefined ? undefined : parseIgpId(text);
    const canonical = octets && formatIgpId(octets);
    if (canonical && isPseudonodeId(canonical) === pseudonode) return canonical;
  }
  return formatIgpId(Uint8Array.from(pseudonode ? [...systemIdFor(id), 1] : systemIdFor(id)));
}
