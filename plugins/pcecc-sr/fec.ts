import { isIpv6, type PcepObject } from 'pcepkit';
import type { Adjacency, Nai } from 'pcepkit/sr-mpls';
import {
  Ipv4AdjacencyFec,
  Ipv4NodeFec,
  Ipv6AdjacencyFec,
  Ipv6NodeFec,
  LinkLocalFec,
  UnnumberedFec,
} from './codecs.js';

/** What a SID stands for: a node's address, or an adjacency. The six FEC types are the six NAI types. */
export type Fec = Nai;

export const FECS = [
  Ipv4NodeFec,
  Ipv6NodeFec,
  Ipv4AdjacencyFec,
  Ipv6AdjacencyFec,
  UnnumberedFec,
  LinkLocalFec,
] as const;

export function fecObject(fec: Fec): PcepObject {
  if (typeof fec === 'string') return (isIpv6(fec) ? Ipv6NodeFec : Ipv4NodeFec)({ address: fec });
  const { local, remote, localInterface, remoteInterface } = fec;
  if (localInterface === undefined || remoteInterface === undefined)
    return (isIpv6(local) ? Ipv6AdjacencyFec : Ipv4AdjacencyFec)({ local, remote });
  return (isIpv6(local) ? LinkLocalFec : UnnumberedFec)({ local, remote, localInterface, remoteInterface });
}

export function fecIn(objects: readonly PcepObject[]): Fec | undefined {
  const object = objects.find(({ kind }) => FECS.some((fec) => fec.kind === kind));
  if (!object) return undefined;
  const { address, local, remote, localInterface, remoteInterface } = object as PcepObject &
    Adjacency & { address?: string };
  return (
    address ??
    (localInterface === undefined ? { local, remote } : { local, remote, localInterface, remoteInterface })
  );
}

/** Such as `192.0.2.1`, `10.0.0.1-10.0.0.2` or `192.0.2.1#3-192.0.2.2#7`. It is part of a stored key. */
export function fecText(fec: Fec): string {
  if (typeof fec === 'string') return fec;
  const { local, remote, localInterface, remoteInterface } = fec;
  return localInterface === undefined
    ? `${local}-${remote}`
    : `${local}#${localInterface}-${remote}#${remoteInterface}`;
}
