// Where tshark's fields are found in our decoded messages. A plugin that declares a new element adds rows here.
import { hasFlag, toHex, UnknownObject, UnknownTlv } from 'pcepkit';
import * as core from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { SupplyObjective } from 'pcepkit/objectives';

const METRIC_TYPES = { igp: 1, te: 2, hops: 3, sidDepth: 11, delay: 12, delayVariation: 13, loss: 14 };
const CLOSE_REASONS = {
  unexplained: 1,
  'dead-timer': 2,
  malformed: 3,
  'unknown-requests': 4,
  'unknown-messages': 5,
};
const OBJECTIVES = {
  mcp: 1,
  mlp: 2,
  mbp: 3,
  mbc: 4,
  mll: 5,
  mcc: 6,
  spt: 7,
  mct: 8,
  msl: 15,
  mss: 16,
  msn: 17,
};
const ATTRIBUTES = { interface: 0, node: 1, srlg: 2 };
const LSP_STATES = { down: 0, up: 1, active: 2, 'going-down': 3, 'going-up': 4 };

const declarations = [...Object.values(core), ...builtins.flatMap(({ spec }) => spec.codecs ?? [])];
const definitions = new Map(declarations.filter((one) => one?.codePoint).map((one) => [one.kind, one]));

/** A message's or TLV's type, or an object's class and type. */
export function codePointOf(element) {
  if (element.kind === UnknownObject.kind) return [element.class, element.type];
  return element.kind.startsWith('unknown-') ? element.type : definitions.get(element.kind).codePoint;
}

const each = (kinds, source) => Object.fromEntries(kinds.map((kind) => [kind, source]));
const numbered = (property, numbers) => (element) => numbers[element[property]] ?? element[property];
const segments = (source) => each(['sr-hop', 'recorded-sr'], source);
const nai = (family, read) =>
  segments(({ nai }) =>
    nai && (nai.local ?? nai).includes(family === 6 ? ':' : '.') ? read(nai) : undefined,
  );
const node = (nai) => (typeof nai === 'string' ? nai : undefined);
const asNumber = (address) => address?.split('.').reduce((sum, octet) => sum * 256 + Number(octet), 0);
const labelOctets = ({ label }) =>
  typeof label === 'number' ? label.toString(16).padStart(8, '0') : toHex(label);
const associations = (source) => each(['ipv4-association', 'ipv6-association'], source);
const ranges = (property) => ({
  'configured-association-ranges': ({ ranges }) => ranges.map((range) => range[property]),
});
const allOf = (category) =>
  [...definitions.values()].filter((one) => one.category === category).map(({ kind }) => kind);

/**
 * For each tshark field, the kinds of element that have it: as a property, or as a function of the element and
 * its parent that gives a value, a list of values or undefined.
 */
export const FIELDS = {
  'pcep.obj.hdr.flags.p': each([...allOf('object'), UnknownObject.kind], 'mandatory'),
  'pcep.obj.hdr.flags.i': each([...allOf('object'), UnknownObject.kind], 'ignored'),
  'pcep.tlv.type': each([...allOf('tlv'), UnknownTlv.kind], (tlv, parent) =>
    'mandatory' in parent ? codePointOf(tlv) : undefined,
  ),

  'pcep.obj.open.keepalive': { open: 'keepalive' },
  'pcep.obj.open.deadtime': { open: 'deadTimer' },
  'pcep.obj.open.sid': { open: 'sessionId' },
  // Despite its name, this is the Notification-type.
  'pcep.notification.value1': { notification: 'type' },
  'pcep.obj.notification.value': { notification: 'value' },
  'pcep.error.type': { 'pcep-error': 'type' },
  'pcep.error.value': { 'pcep-error': 'value' },
  'pcep.obj.close.reason': { close: numbered('reason', CLOSE_REASONS) },

  'pcep.obj.rp.requested_id_number': { rp: 'requestId' },
  'pcep.rp.flags.r': { rp: 'reoptimisation' },
  'pcep.rp.flags.b': { rp: 'bidirectional' },
  'pcep.rp.flags.o': { rp: 'loose' },
  'pcep.no.path.flags.c': { 'no-path': 'listsConstraints' },
  'pcep.no_path_tlvs.pce': { 'no-path-vector': 'unavailable' },
  'pcep.no_path_tlvs.unk_dest': { 'no-path-vector': 'unknownDestination' },
  'pcep.no_path_tlvs.unk_src': { 'no-path-vector': 'unknownSource' },
  'pcep.obj.end_point.source_ipv4_address': { 'ipv4-end-points': 'source', 'ipv4-leaves': 'source' },
  'pcep.obj.end_point.destination_ipv4_address': {
    'ipv4-end-points': 'destination',
    'ipv4-leaves': 'leaves',
  },
  'pcep.obj.end_point.source_ipv6_address': { 'ipv6-end-points': 'source', 'ipv6-leaves': 'source' },
  'pcep.obj.end_point.destination_ipv6_address': {
    'ipv6-end-points': 'destination',
    'ipv6-leaves': 'leaves',
  },
  'pcep.bandwidth': { bandwidth: 'bytesPerSecond', 'existing-bandwidth': 'bytesPerSecond' },
  // tshark has one name for the object type and the metric type.
  'pcep.obj.metric.type': { metric: (metric) => [1, numbered('type', METRIC_TYPES)(metric)] },
  'pcep.obj.metric.metric_value': { metric: 'value' },
  'pcep.metric.flags.b': { metric: 'bound' },
  'pcep.metric.flags.c': { metric: 'computed' },
  'pcep.obj.lspa.exclude_any': { lspa: 'excludeAny' },
  'pcep.obj.lspa.include_any': { lspa: 'includeAny' },
  'pcep.obj.lspa.include_all': { lspa: 'includeAll' },
  'pcep.obj.lspa.setup_priority': { lspa: 'setupPriority' },
  'pcep.obj.lspa.holding_priority': { lspa: 'holdPriority' },
  'pcep.obj.svec.request_id_number': { svec: 'requestIds' },
  'pcep.svec.flags.l': { svec: 'linkDiverse' },
  'pcep.svec.flags.n': { svec: 'nodeDiverse' },
  'pcep.svec.flags.s': { svec: 'srlgDiverse' },
  'pcep.obj.balancing.maximum_number_of_te_lsps': { 'load-balancing': 'maxLsps' },
  'pcep.request_id': { 'request-missing': 'requestId' },

  'pcep.subobj.ipv4.ipv4': { 'ipv4-hop': 'address', 'recorded-ipv4': 'address', 'excluded-ipv4': 'address' },
  'pcep.subobj.ipv4.prefix_length': {
    'ipv4-hop': 'prefixLength',
    'recorded-ipv4': 'prefixLength',
    'excluded-ipv4': 'prefixLength',
  },
  'pcep.subobj.ipv6.ipv6': { 'ipv6-hop': 'address', 'recorded-ipv6': 'address', 'excluded-ipv6': 'address' },
  'pcep.subobj.label_control.label': { 'label-hop': labelOctets, 'recorded-label': labelOctets },
  'pcep.subobj.unnumb_interfaceID.router_id': {
    'unnumbered-hop': 'routerId',
    'recorded-unnumbered': 'routerId',
    'excluded-unnumbered': 'routerId',
  },
  'pcep.subobj.unnumb_interfaceID.interface_id': {
    'unnumbered-hop': 'interfaceId',
    'recorded-unnumbered': 'interfaceId',
    'excluded-unnumbered': 'interfaceId',
  },
  'pcep.subobj.autonomous_sys_num.as_number': { 'as-hop': 'as' },

  'pcep.xro.flags.f': { xro: 'failed' },
  'pcep.subobj.ipv4.x': { 'excluded-ipv4': 'desired' },
  'pcep.subobj.ipv4.attribute': { 'excluded-ipv4': numbered('attribute', ATTRIBUTES) },
  'pcep.subobj.ipv6.x': { 'excluded-ipv6': 'desired' },
  'pcep.attribute': { 'excluded-ipv6': numbered('attribute', ATTRIBUTES) },
  'pcep.subobj.unnumb_interfaceID.x': { 'excluded-unnumbered': 'desired' },
  'pcep.subobj.unnumb_interfaceID.attribute': { 'excluded-unnumbered': numbered('attribute', ATTRIBUTES) },
  'pcep.subobj.srlg.x': { 'excluded-srlg': 'desired' },
  'pcep.subobj.srlg.id': { 'excluded-srlg': 'srlg' },
  'pcep.subobj.exrs.type': { exrs: codePointOf },

  'pcep.obj.of.code': { objective: numbered('code', OBJECTIVES) },
  'pcep.of_code': { 'objective-list': ({ codes }) => codes.map((code) => OBJECTIVES[code] ?? code) },
  'pcep.rp.flags.s': { rp: (rp) => hasFlag(rp, SupplyObjective) },

  'pcep.association.flags.r': associations('remove'),
  'pcep.association.type': { ...associations('type'), 'association-types': 'types' },
  'pcep.association.id': associations('id'),
  'pcep.association.ipv4.source': { 'ipv4-association': 'source' },
  'pcep.association.ipv6.source': { 'ipv6-association': 'source' },
  'pcep.association.global.source': { 'global-association-source': 'source' },
  'pcep.op_conf_assoc_range.assoc_type': ranges('type'),
  'pcep.op_conf_assoc_range.start_assoc': ranges('start'),
  'pcep.op_conf_assoc_range.range': ranges('count'),

  'pcep.pst': { 'path-setup-type': 'setupType' },
  'pcep.pst_capability.pst': { 'path-setup-type-capability': 'setupTypes' },
  'pcep.sub-tlv.sr-pce-capability.msd': { 'sr-capability': 'msd' },
  'pcep.sub-tlv.sr-pce-capability.flags': {
    'sr-capability': (tlv) => 2 * tlv.resolvesNai + tlv.unlimitedMsd,
  },
  'pcep.subobj.sr.sid.label': segments('label'),
  'pcep.subobj.sr.nai.ipv4node': nai(4, node),
  'pcep.subobj.sr.nai.ipv6node': nai(6, node),
  'pcep.subobj.sr.nai.localipv4addr': nai(4, (link) => (link.localInterface ? undefined : link.local)),
  'pcep.subobj.sr.nai.remoteipv4addr': nai(4, (link) => (link.localInterface ? undefined : link.remote)),
  'pcep.subobj.sr.nai.localipv6addr': nai(6, (link) => link.local),
  'pcep.subobj.sr.nai.remoteipv6addr': nai(6, (link) => link.remote),
  'pcep.subobj.sr.nai.localnodeid': nai(4, (link) => link.localInterface && asNumber(link.local)),
  'pcep.subobj.sr.nai.remotenodeid': nai(4, (link) => link.localInterface && asNumber(link.remote)),
  'pcep.subobj.sr.nai.localinterfaceid': segments(({ nai }) => nai?.localInterface),
  'pcep.subobj.sr.nai.remoteinterfaceid': segments(({ nai }) => nai?.remoteInterface),

  'pcep.stateful-pce-capability.lsp-update': { 'stateful-capability': 'update' },
  'pcep.stateful-pce-capability.lsp-instantiation': { 'stateful-capability': 'initiate' },
  'pcep.obj.srp.id-number': { srp: 'srpId' },
  'pcep.obj.srp.flags.remove': { srp: 'remove' },
  'pcep.obj.lsp.plsp-id': { lsp: 'plspId' },
  'pcep.obj.lsp.flags.delegate': { lsp: 'delegate' },
  'pcep.obj.lsp.flags.sync': { lsp: 'sync' },
  'pcep.obj.lsp.flags.remove': { lsp: 'remove' },
  'pcep.obj.lsp.flags.administrative': { lsp: 'administrative' },
  'pcep.obj.lsp.flags.create': { lsp: 'create' },
  'pcep.obj.lsp.flags.operational': { lsp: numbered('operational', LSP_STATES) },
  'pcep.tlv.symbolic-path-name': { 'symbolic-path-name': 'name' },
  'pcep.tlv.ipv4-lsp-id.tunnel-sender-addr': { 'ipv4-lsp-identifiers': 'sender' },
  'pcep.tlv.ipv4-lsp-id.tunnel-endpoint-addr': { 'ipv4-lsp-identifiers': 'endpoint' },
  'pcep.tlv.ipv6-lsp-id.tunnel-sender-addr': { 'ipv6-lsp-identifiers': 'sender' },
};

function* elementsIn(parent) {
  for (const element of parent.objects ?? parent.tlvs ?? parent.subobjects ?? []) {
    yield [element, parent];
    yield* elementsIn(element);
  }
}

/** tshark prints numbers in decimal or in hex, and floats with six digits. */
export const comparable = (value) =>
  /^(0x[\da-f]+|-?\d+(\.\d+)?(e[+-]\d+)?)$/.test(value) ? Number(value) : value;
const FLOATS = ['pcep.bandwidth', 'pcep.obj.metric.metric_value'];

/** What `message` has for a tshark field, in wire order. */
export function valuesOf(message, field) {
  return [...elementsIn(message)]
    .flatMap(([element, parent]) => {
      const source = FIELDS[field]?.[element.kind];
      return (typeof source === 'function' ? source(element, parent) : source && element[source]) ?? [];
    })
    .map((value) => (typeof value === 'boolean' ? Number(value) : value))
    .map((value) => comparable(FLOATS.includes(field) ? value.toPrecision(6) : value));
}
