/**
 * Several paths in one LSP (draft-ietf-pce-multipath-14).
 * @module pcepkit/multipath
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import * as codecs from './codecs.js';
import { MultipathErrors } from './errors.js';
import { setUpPcc } from './pcc.js';
import { negotiateMultipath } from './rules.js';

export * from './codecs.js';
export { MultipathErrors } from './errors.js';
export { type AttributedPath, maxPaths, pathsIn } from './rules.js';

const declarations = Object.values(codecs).filter((value) => typeof value !== 'number');

/** Adds the PATH-ATTRIB object, for plugins whose LSPs have several paths. */
export const multipath = definePlugin({
  name: 'multipath',
  options: [],
  requires: [paths],
  codecs: [...declarations, ...Object.values(MultipathErrors)],
  pce: negotiateMultipath,
  pcc: setUpPcc,
});
