/**
 * PCEP-LS (draft-dhodylee-pce-pcep-ls-00): routers report the topology to the PCE.
 * @module pcepkit/ls
 */
import { definePlugin } from 'pcepkit';
import { topology } from 'pcepkit/topology';
import { LS_OBJECTS, LsCapability, LsErrors, LsReport, LSRpt, TLVS } from './codecs.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';
import * as subTlvs from './sub-tlvs.js';

export {
  LinkAttributesTlv,
  LinkDescriptors,
  LocalNodeDescriptors,
  LsCapability,
  LsErrors,
  LsIpv4Prefix,
  LsIpv6Prefix,
  LsLink,
  LsNode,
  type LsObject,
  LsReport,
  LSRpt,
  NodeAttributesTlv,
  PrefixAttributesTlv,
  PrefixDescriptors,
  RemoteNodeDescriptors,
  RoutingUniverse,
} from './codecs.js';
export type { LsDatabase, LsEntry } from './database.js';
export type { LabelBlocks, NeighbourSid, Packed, Sid, SizedMetric } from './fields.js';
export type { Scope } from './merger.js';
export { ONOS_CODE_POINTS } from './onos.js';
export type { LsOptions } from './options.js';
export * from './sub-tlvs.js';

/** The TLVs and sub-TLVs alone. It has no capability, so another plugin can require it without PCEP-LS. */
export const lsTlvs = definePlugin({
  name: 'ls-tlvs',
  options: [],
  codecs: [...TLVS, ...Object.values(subTlvs)],
});

/** A PCE learns its topology from reports; a PCC publishes its own node or its whole topology. */
export const ls = definePlugin({
  name: 'ls',
  options: ['node', 'remote', 'universe', 'maxElements', 'maxAbsent', 'retainMs', 'flapLimit', 'flapHoldMs'],
  requires: [lsTlvs, topology],
  codecs: [LSRpt, ...LS_OBJECTS, LsReport, LsCapability, ...Object.values(LsErrors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
