// The draft's objects in hex, put together from the figures of its §4 and of the RFCs that it rests on.
import { toHex } from 'pcepkit';
import { message, object, srp as srpOfType, tlv } from '../pcecc/lab.js';

export { END_OF_SYNC, errorsIn, KEEPALIVE, message, object, tlv } from '../pcecc/lab.js';

export const word = (value, digits = 8) => value.toString(16).padStart(digits, '0');
/** 192.0.2.1 for a, and so on. */
export const ip = (id) => `c00002${word(id.charCodeAt(0) - 96, 2)}`;
export const padded = (type, body) => tlv(type, body).padEnd(8 + 8 * Math.ceil(body.length / 8), '0');
export const [PCRPT, PCUPD, PCINITIATE] = [10, 11, 12];
export const [D, S, R, A, UP, ACTIVE, C, N, F] = [0x1, 0x2, 0x4, 0x8, 0x10, 0x20, 0x80, 0x100, 0x200];

export const srp = (id, remove) => srpOfType(id, 2, remove);

/** Root, Tree-ID and Instance-ID, in a TLV of length 10. */
export const policyId = (root, treeId, instanceId) =>
  padded(65524, root + word(treeId) + word(instanceId, 4));
export const ZERO = policyId('00000000', 0, 0);

export const lsp = (plspId, flags, name, ...tlvs) =>
  object(
    32,
    1,
    word(plspId, 5) +
      word(flags | N, 3) +
      (name ? padded(17, Buffer.from(name).toString('hex')) : '') +
      tlvs.join(''),
  );

export const polId = (treeId) => tlv(65521, ip('a') + word(treeId));
/** Origin, flags, reserved, ASN, originator and discriminator. */
export const cpathId = ({ origin = 10, active = false, from = '7f000001', discriminator = 1 } = {}) =>
  tlv(
    65522,
    `${word(origin, 2)}${word(+active, 2)}0000 00000000 ${from.padStart(32, '0')} ${word(discriminator)}`,
  );
export const preference = (value) => tlv(65523, word(value));
/** Type 9 and ID 1, with the root as its source. */
export const association = (...tlvs) => object(40, 1, `0000 0000 0009 0001 ${ip('a')} ${tlvs.join('')}`);

export const leaves = (type, ids) => object(4, 3, word(type) + ip('a') + [...ids].map(ip).join(''));
export const cci = (ccId, label, flags = 0) => object(44, 1, word(ccId) + word(flags) + word(label * 4096));

export const [INGRESS, TRANSIT, LEAF, BUD] = [1, 2, 3, 4];
export const backup = (flags, ...ids) =>
  tlv(62, word(ids.length, 4) + word(flags, 4) + ids.map((id) => word(id)).join(''));
export const attrib = (pathId, role, more = '') =>
  object(45, 1, word(0) + word(pathId) + more + tlv(65526, word(role, 2) + '000000'));
export const ero = (...hops) => object(7, 1, hops.join(''));
/** NAI type 1 with the S flag, and the D flag for a loopback. */
export const nextHop = (id) => `2408 1014 ${ip(id)}`;
/** The F and M flags. */
export const sid = (label) => `2408 0009 ${word(label * 4096)}`;
export const toward = (id, label) => ero(nextHop(id), sid(label));

/** Stateful with U, I, N, M and P; setup types 1 and 2; SR; PCECC with L and S; type 9; multipath; SR-P2MP. */
export function open({
  stateful = 0x1c5,
  pcecc = 0x5,
  multipath = tlv(60, '00ff0002'),
  own = padded(65520, '0000'),
  more = '',
} = {}) {
  const types = tlv(34, `00000002 01020000 ${tlv(26, '00000008')} ${tlv(1, word(pcecc))}`);
  return message(
    1,
    object(
      1,
      1,
      `20000000 ${tlv(16, word(stateful))} ${types} ${padded(35, '0009')} ${multipath} ${own} ${more}`,
    ),
  );
}

export const hexOf = ({ codec }, messages) => messages.map((one) => toHex(codec.encode(one)));
