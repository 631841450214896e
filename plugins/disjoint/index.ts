/**
 * Disjoint association groups (RFC 8800).
 * @module pcepkit/disjoint
 */
import { definePlugin } from 'pcepkit';
import { association } from 'pcepkit/association';
import { objectives } from 'pcepkit/objectives';
import {
  DisjointErrors,
  Disjointness,
  DisjointnessStatus,
  DisjointnessUnsupported,
  NoDisjointPath,
} from './codecs.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';

/** Keeps the LSPs of a group on different links, nodes or SRLGs, whichever routers they start at. */
export const disjoint = definePlugin({
  name: 'disjoint',
  options: [],
  requires: [association, objectives],
  codecs: [
    Disjointness,
    DisjointnessStatus,
    NoDisjointPath,
    DisjointnessUnsupported,
    ...Object.values(DisjointErrors),
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
