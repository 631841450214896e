import {
  defineError,
  defineFlag,
  defineGroup,
  defineObject,
  type Element,
  extendGroup,
  ipv4,
  ipv6,
  is,
  isIpv6,
  many,
  type PcepObject,
} from 'pcepkit';
import { NoPathVector, PCReq, Response, Rp } from 'pcepkit/paths';

/** The RP flag that asks for the best path from each entry of the PCE's domain (RFC 5441 §5). */
export const Vspt = defineFlag('vspt', { in: [Rp], mask: 0x40 });

/** NO-PATH-VECTOR bit 28 (RFC 5441 §12). The RFC's IANA section says 4, which counts from the other end. */
export const ChainUnavailable = defineFlag('chainUnavailable', { in: [NoPathVector], mask: 0x8 });

/** The PCE-ID object for IPv4 (RFC 5886 §4.3). */
export const Ipv4PceId = defineObject('ipv4-pce-id', { class: 25, type: 1, fields: { address: ipv4 } });
/** The PCE-ID object for IPv6. */
export const Ipv6PceId = defineObject('ipv6-pce-id', { class: 25, type: 2, fields: { address: ipv6 } });

/** The error of RFC 5441 §9. */
export const BrpcErrors = {
  Unsupported: defineError('brpc-unsupported', {
    type: 13,
    value: 1,
    text: 'a PCE on the way does not take part in BRPC',
  }),
} as const;

/** The objects for a sequence of PCEs. Give them to a request as its `preamble`. */
export function pceSequence(addresses: readonly string[]): PcepObject[] {
  return addresses.map((address) => (isIpv6(address) ? Ipv6PceId : Ipv4PceId)({ address }));
}

export const pcesIn = (objects: readonly Element[]): string[] =>
  objects.filter((object) => is(object, Ipv4PceId) || is(object, Ipv6PceId)).map(({ address }) => address);

export const grammar = [
  // RFC 5886 §3.1: the list stands at the head of a PCReq and concerns all its requests.
  defineGroup('pce-sequence', {
    in: PCReq,
    parts: { pces: many([Ipv4PceId, Ipv6PceId]) },
    when: (objects) => pcesIn(objects.slice(0, 1)).length > 0,
  }),
  extendGroup(Response, [Ipv4PceId, Ipv6PceId]),
];
