import { defineError, defineFlag, defineTlv, flags, type ValueOf } from 'pcepkit';
import { type Association, associationObject, Ipv4Association } from 'pcepkit/association';
import { ObjectiveList } from 'pcepkit/objectives';
import { NoPathVector } from 'pcepkit/paths';

/** The association type of disjoint groups. */
export const DISJOINT = 2;

const achieved = { shortest: 0x8, srlg: 0x4, node: 0x2, link: 0x1 } as const;

/** DISJOINTNESS-CONFIGURATION (RFC 8800 §5.2). */
export const Disjointness = defineTlv('disjointness', {
  type: 46,
  in: [Ipv4Association],
  fields: { flags: flags(32, { strict: 0x10, ...achieved }) },
});
/** A decoded DISJOINTNESS-CONFIGURATION TLV. */
export type Disjointness = ValueOf<typeof Disjointness>;

/** DISJOINTNESS-STATUS (RFC 8800 §5.2): what the computed path achieves. */
export const DisjointnessStatus = defineTlv('disjointness-status', {
  type: 47,
  in: [Ipv4Association],
  fields: { flags: flags(32, achieved) },
});

/** NO-PATH-VECTOR bit 11 (RFC 8800 §5.6). */
export const NoDisjointPath = defineFlag('noDisjointPath', { in: [NoPathVector], mask: 0x0010_0000 });
/** NO-PATH-VECTOR bit 10. */
export const DisjointnessUnsupported = defineFlag('disjointnessUnsupported', {
  in: [NoPathVector],
  mask: 0x0020_0000,
});

/** The errors of RFC 8800. */
export const DisjointErrors = {
  ConfigurationMissing: defineError('disjointness-missing', {
    type: 6,
    value: 15,
    text: 'the DISJOINTNESS-CONFIGURATION TLV is missing',
  }),
  IncompatibleObjective: defineError('incompatible-objective', {
    type: 10,
    value: 32,
    text: 'the objective function does not concern disjointness',
  }),
} as const;

/** A disjoint group, as one of its LSPs names it. */
export interface DisjointGroup {
  readonly id: number;
  readonly source: string;
  readonly link?: boolean;
  readonly node?: boolean;
  readonly srlg?: boolean;
  /** No path at all is better than paths that are less diverse. */
  readonly strict?: boolean;
  /** This LSP keeps its best cost, and the others make room. */
  readonly shortest?: boolean;
  /** What to share least of, where full diversity is not required or not to be had. */
  readonly objective?: 'msl' | 'mss' | 'msn';
}

/** The ASSOCIATION object that puts a request or an LSP into a disjoint group. */
export function disjointGroup({ id, source, objective, ...configuration }: DisjointGroup): Association {
  const tlvs = [Disjointness(configuration), ...(objective ? [ObjectiveList({ codes: [objective] })] : [])];
  return associationObject({ type: DISJOINT, id, source, tlvs });
}
