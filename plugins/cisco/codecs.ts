import {
  defineObject,
  defineTlv,
  defineVendorBody,
  type Element,
  f32,
  find,
  reserved,
  tlvs,
  u16,
  u32,
  uint,
  withDefault,
} from 'pcepkit';
import { Lsp } from 'pcepkit/stateful';
import { VendorObject } from 'pcepkit/vendor';

/** Cisco's body of the VENDOR-INFORMATION object. Its sub-TLVs have a number space of their own. */
export const CiscoInformation = defineVendorBody('cisco-information', {
  enterprise: 9,
  in: [VendorObject],
  fields: { tlvs: tlvs() },
});

/** The colour of a policy. FRR reads it only as the first sub-TLV. */
export const CiscoColour = defineTlv('cisco-colour', {
  type: 1,
  in: [CiscoInformation],
  fields: { colour: u32 },
});

/** The preference of a candidate path. */
export const CiscoPreference = defineTlv('cisco-preference', {
  type: 3,
  in: [CiscoInformation],
  fields: { preference: u32 },
});

/** The layout of the drafts that led to RFC 9604: a binding type, and a label stack entry. */
const binding = { bindingType: withDefault(u16, 0), label: uint(20), entry: reserved(12) };

/** The binding SID of IOS XR and FRR. */
export const CiscoBinding = defineTlv('cisco-binding', { type: 65505, in: [Lsp], fields: binding });

/** The binding label that IOS XE reports. In an ASSOCIATION object, type 31 is the extended ID. */
export const IosXeBinding = defineTlv('ios-xe-binding', { type: 31, in: [Lsp], fields: binding });

/** The second BANDWIDTH object in IOS XE's reports. Its meaning is unpublished, so it books nothing. */
export const CiscoBandwidth = defineObject('cisco-bandwidth', {
  class: 5,
  type: 5,
  fields: { bytesPerSecond: f32 },
});

export const bindingLabelIn = (list: readonly Element[]): number | undefined =>
  (find(list, CiscoBinding) ?? find(list, IosXeBinding))?.label;
