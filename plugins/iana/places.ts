// Where on the wire each registry applies. A place is a number space and a code point, such as `object 2/1`.
import type { Registry } from './registries.js';

/** A field `offset` bits after its element's header. */
export interface Position {
  readonly registry: Registry;
  readonly offset: number;
  /** The width of a value. Flags have none: their bit numbers say where they are. */
  readonly bits?: number;
  /** The value repeats to the end of the element. */
  readonly repeats?: boolean;
  /** The octet before the list says how long it is. */
  readonly counted?: boolean;
}

const flagsAt = (registry: Registry, offset = 0): Position => ({ registry, offset });
const valueAt = (registry: Registry, offset: number, bits: number): Position => ({ registry, offset, bits });
const listAt = (registry: Registry, offset: number, bits: number): Position => ({
  registry,
  offset,
  bits,
  repeats: true,
});

const association = [flagsAt('association-flag-field', 16), valueAt('association-type-field', 32, 16)];
const disjointness = [flagsAt('disjointness-configuration-tlv-flag-field')];
const srCapability = [flagsAt('sr-capability-flag-field', 16)];
const bgpPeer = [
  valueAt('bpi-object-status-code-field', 40, 8),
  valueAt('bpi-object-error-code-field', 48, 8),
  flagsAt('bpi-object-flag-field', 56),
];

/** The fields of each element that have a registry. */
export const FIELDS: Readonly<Record<string, readonly Position[]>> = {
  'object 2/1': [flagsAt('rp-object')],
  'object 3/1': [valueAt('no-path-object-ni-field', 0, 8), flagsAt('no-path-object-flag-field', 8)],
  'object 4/5': [valueAt('generalized-endpoint-type', 24, 8)],
  'object 6/1': [flagsAt('metric-object-flag-field', 16), valueAt('metric-object-t-field', 24, 8)],
  'object 9/1': [flagsAt('lspa-object-flag-field', 112)],
  'object 11/1': [flagsAt('svec-object-flag-field', 8)],
  'object 15/1': [valueAt('close-object-reason-field', 24, 8)],
  'object 17/1': [flagsAt('xro-flag-field', 16)],
  'object 19/1': [flagsAt('monitoring-object', 8)],
  'object 21/1': [valueAt('of', 0, 16)],
  'object 26/1': [flagsAt('proc-time-object', 16)],
  'object 32/1': [flagsAt('lsp-object-flag-field', 20)],
  'object 33/1': [flagsAt('srp-object-flag-field')],
  'object 35/1': [valueAt('bu-object-type-field', 24, 8)],
  'object 40/1': association,
  'object 40/2': association,
  'object 41/1': [flagsAt('s2ls-object-flag-field')],
  'object 44/1': [flagsAt('cci-object-flag-field-mpls-label', 48)],
  'object 45/1': [flagsAt('flags-path-attrib-object')],
  'object 46/1': bgpPeer,
  'object 46/2': bgpPeer,
  'tlv 1': [flagsAt('no-path-vector-tlv')],
  'tlv 4': [listAt('of', 0, 16)],
  'tlv 13': [flagsAt('h-pce-capability-tlv-flag-field')],
  'tlv 14': [valueAt('domain-id-tlv-domain-type', 0, 8)],
  'tlv 15': [flagsAt('h-pce-flag-tlv-flag-field')],
  'tlv 16': [flagsAt('stateful-pce-capability-tlv-flag-field')],
  'tlv 20': [valueAt('lsp-error-code-tlv-error-code-field', 0, 32)],
  'tlv 26': srCapability,
  'tlv 28': [valueAt('pcep-path-setup-types', 24, 8)],
  'tlv 34': [{ ...listAt('pcep-path-setup-types', 32, 8), counted: true }],
  'tlv 35': [listAt('association-type-field', 0, 16)],
  'tlv 38': [flagsAt('path-protection-association-group-tlv-flag-field')],
  'tlv 45': [flagsAt('gmpls-capability-tlv-flag-field')],
  'tlv 46': disjointness,
  'tlv 47': disjointness,
  'tlv 55': [valueAt('te-path-binding-tlv-bt', 0, 8), flagsAt('te-path-binding-tlv-flags', 8)],
  'tlv 60': [flagsAt('flags-multipath-cap-tlv', 16)],
  'tlv 63': [flagsAt('flags-multipath-oppdir-path-tlv', 16)],
  'tlv 64': [flagsAt('lsp-extended-flag-tlv-flags')],
  'tlv 70': [
    flagsAt('sr-policy-invalidation-operational-flags'),
    flagsAt('sr-policy-invalidation-configuration-flags', 8),
  ],
  'tlv 71': [flagsAt('sr-policy-capability-tlv-flag-field')],
  'tlv 76': [flagsAt('flags-multipath-forward-class-tlv')],
  'setup-type 1': [flagsAt('pcecc-capability')],
  'setup-type 26': srCapability,
  'setup-type 27': [flagsAt('srv6-capability-flag-field', 16)],
  'route 36': [valueAt('pcep-sr-ero-nai-types', 0, 4), flagsAt('sr-ero-flag-field', 4)],
  'route 40': [valueAt('pcep-srv6-ero-nai-types', 0, 4), flagsAt('srv6-ero-flag-field', 4)],
};
