import {
  BaseErrors,
  defineFlag,
  defineTlv,
  enumeration,
  flags,
  ipv4,
  ipv6,
  irregular,
  isIpv6,
  Open,
  PcepError,
  reserved,
  u16,
  u32,
} from 'pcepkit';
import { Ipv4Association } from 'pcepkit/association';
import { PathAttrib } from 'pcepkit/multipath';
import { PceccCapability } from 'pcepkit/pcecc';
import { SrHop } from 'pcepkit/sr-mpls';
import { candidateIdFields } from 'pcepkit/sr-policy';
import { Lsp } from 'pcepkit/stateful';

/** The association type of SR P2MP policies. */
export const SR_P2MP_POLICY = 9;

/** The SR-P2MP capability TLV (§4.1). The draft draws none, and likens it to that of RFC 8306. */
export const SrP2mpCapability = defineTlv('sr-p2mp-capability', {
  type: 65520,
  in: [Open],
  fields: { reserved: reserved(16) },
});

/** The S flag of the PCECC capability (draft §4.1.1): replication segments may be downloaded. */
export const ReplicationFlag = defineFlag('replication', { in: [PceccCapability], mask: 0x4 });

/** P2MP-SRPOLICY-POL-ID (draft §4.3.1.1). Its length tells the family of `root`. */
export const TreePolicyId = defineTlv('tree-policy-id', {
  type: 65521,
  in: [Ipv4Association],
  fields: {
    body: irregular<{ root: string; treeId: number }>({
      members: ['root', 'treeId'],
      read(input, value) {
        const { remaining } = input;
        if (remaining !== 8 && remaining !== 20)
          throw new PcepError(BaseErrors.MalformedObject, `its length is ${remaining}, not 8 or 20`);
        value.root = remaining === 8 ? input.ipv4() : input.ipv6();
        value.treeId = input.u32();
      },
      write(output, { root, treeId }) {
        output[typeof root === 'string' && isIpv6(root) ? 'ipv6' : 'ipv4'](root);
        output.u32(treeId);
      },
      sample: (random) => ({
        root: (random() < 0.5 ? ipv4 : ipv6).sample(random),
        treeId: u32.sample(random),
      }),
    }),
  },
});

const { origin, asn, address, discriminator } = candidateIdFields;

/** P2MP-SRPOLICY-CPATH-ID (draft §4.3.1.2). The root sets `active`. */
export const TreeCandidateId = defineTlv('tree-candidate-id', {
  type: 65522,
  in: [Ipv4Association],
  fields: { origin, flags: flags(8, { active: 0x1 }), reserved: reserved(16), asn, address, discriminator },
});

/** P2MP-SRPOLICY-CPATH-ATTR (draft §4.3.1.3). */
export const TreePreference = defineTlv('tree-preference', {
  type: 65523,
  in: [Ipv4Association],
  fields: { preference: u32 },
});

/** The figures of §4.4.1 end in 16 reserved bits that the stated lengths leave out, so both are read. */
const counted = irregular<{ reserved?: number }>({
  members: ['reserved'],
  read(input, value) {
    if (input.remaining) value.reserved = input.u16();
  },
  write(output, value) {
    if (value.reserved !== undefined) output.u16(value.reserved);
  },
  sample: (random) => (random() < 0.5 ? {} : { reserved: 0 }),
});

/** SR-IPV4-P2MP-POLICY-ID (draft §4.4.1). */
export const Ipv4TreeInstance = defineTlv('ipv4-tree-instance', {
  type: 65524,
  in: [Lsp],
  fields: { root: ipv4, treeId: u32, instanceId: u16, counted },
});
/** SR-IPV6-P2MP-POLICY-ID. */
export const Ipv6TreeInstance = defineTlv('ipv6-tree-instance', {
  type: 65525,
  in: [Lsp],
  fields: { root: ipv6, treeId: u32, instanceId: u16, counted },
});

/** SR-P2MP-NODE-ROLE (draft §4.5.3). */
export const NodeRole = defineTlv('node-role', {
  type: 65526,
  in: [PathAttrib],
  fields: { role: enumeration(8, { ingress: 1, transit: 2, leaf: 3, bud: 4 }), reserved: reserved(24) },
});

/** The D flag of an SR-ERO subobject (draft §4.5.4.1): its NAI is the loopback of a neighbour. */
export const DirectFlag = defineFlag('direct', { in: [SrHop], mask: 0x10 });
