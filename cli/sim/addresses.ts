// A PCE allows one session for each address, so each router needs a source address of its own.
import { lookup } from 'node:dns/promises';
import { createServer } from 'node:net';
import { networkInterfaces } from 'node:os';
import { isIpv6 } from 'pcepkit';
import type { TopologyNode } from 'pcepkit/topology';
import { failure } from '../failure.js';

const isLoopback = (address: string): boolean => address.startsWith('127.');

/** A name that has both families gives IPv4, because IPv6 has only one loopback address. */
export async function resolveHost(host: string): Promise<string> {
  const found = await lookup(host, { all: true }).catch((cause: NodeJS.ErrnoException) => {
    throw failure(`cannot find the address of ${host}`, cause.code ?? cause);
  });
  return (found.find(({ family }) => family === 4) ?? found[0]!).address;
}

/** Linux answers to all of 127.0.0.0/8 without listing it, so the only way to know is to try. */
export async function isOurs(address: string): Promise<boolean> {
  if (!isLoopback(address))
    return Object.values(networkInterfaces()).some((all) => all?.some((one) => one.address === address));
  const server = createServer();
  return new Promise((resolve) =>
    server.on('error', () => resolve(false)).listen(0, address, () => server.close(() => resolve(true))),
  );
}

function* spareLoopbacks(taken: ReadonlySet<string | undefined>): Generator<string, never> {
  for (let n = 0x10001; ; n++) {
    const address = `127.${n >> 16}.${(n >> 8) & 0xff}.${n & 0xff}`;
    if (n & 0xff && ~n & 0xff && !taken.has(address)) yield address;
  }
}

/**
 * For each node, an address of its own that this machine has, or else a spare one if the PCE is on loopback.
 * Undefined leaves the choice to the system, which gives them all the same.
 */
export async function sourceAddresses(
  nodes: readonly TopologyNode[],
  pce: string,
  canBind = isOurs,
): Promise<(string | undefined)[]> {
  const addressesOf = ({ addresses, routerId }: TopologyNode): string[] => [
    ...addresses,
    ...(routerId ? [routerId] : []),
  ];
  const spare = spareLoopbacks(new Set([pce, ...nodes.flatMap(addressesOf)]));
  const reaches = (own: string): boolean =>
    isIpv6(own) === isIpv6(pce) && isLoopback(own) === isLoopback(pce);
  const used = new Set<string | undefined>();
  async function choose(node: TopologyNode): Promise<string | undefined> {
    for (const own of addressesOf(node))
      if (reaches(own) && !used.has(own) && (await canBind(own))) return own;
    const next = spare.next().value;
    return isLoopback(pce) && (await canBind(next)) ? next : undefined;
  }
  const chosen: (string | undefined)[] = [];
  for (const node of nodes) {
    chosen.push(await choose(node));
    used.add(chosen.at(-1));
  }
  return chosen;
}
