/**
 * Association groups of LSPs (RFC 8697). Other plugins define the types.
 * @module pcepkit/association
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import {
  additions,
  AssociationErrors,
  AssociationTypes,
  ConfiguredRanges,
  ExtendedId,
  FAMILIES,
  GlobalSource,
} from './codecs.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export {
  ALL_GROUPS,
  type Association,
  AssociationErrors,
  associationObject,
  associationsIn,
  AssociationTypes,
  ConfiguredRanges,
  ExtendedId,
  GlobalSource,
  Ipv4Association,
  Ipv6Association,
} from './codecs.js';
export type { AssociationGroup } from './groups.js';
export type { AssociationGroups } from './pce.js';
export type { ConfiguredRange } from './ranges.js';
export type { AssociationOptions, AssociationRules, AssociationType } from './rules.js';

/** A PCE keeps the groups that LSPs are reported in; a PCC keeps each LSP's groups among its attributes. */
export const association = definePlugin({
  name: 'association',
  options: ['ranges', 'configured', 'maxGroups', 'maxMembers'],
  requires: [paths],
  codecs: [
    ...FAMILIES,
    GlobalSource,
    ExtendedId,
    AssociationTypes,
    ConfiguredRanges,
    ...Object.values(AssociationErrors),
    ...additions,
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
