/**
 * Route exclusions (RFC 5521).
 * @module pcepkit/exclusions
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import {
  additions,
  ExcludedAs,
  ExcludedIpv4,
  ExcludedIpv6,
  ExcludedSrlg,
  ExcludedUnnumbered,
  Exrs,
  Xro,
} from './codecs.js';
import { guardEmpty } from './empty.js';
import { setUpPce } from './pce.js';

export {
  type Excluded,
  ExcludedAs,
  ExcludedIpv4,
  ExcludedIpv6,
  ExcludedSrlg,
  ExcludedUnnumbered,
  Exrs,
  Xro,
} from './codecs.js';
export type { ExclusionReader, ExclusionReaders } from './pce.js';

/** Lets a PCC name what a path must or should avoid, and makes the computation honour it. */
export const exclusions = definePlugin({
  name: 'exclusions',
  options: [],
  requires: [paths],
  codecs: [Xro, Exrs, ExcludedIpv4, ExcludedIpv6, ExcludedUnnumbered, ExcludedAs, ExcludedSrlg, ...additions],
  pce: setUpPce,
  pcc: guardEmpty,
});
