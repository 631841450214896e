/**
 * Every built-in plugin in one list.
 * @module pcepkit/builtins
 */
import type { AnyPlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';

/** For a PCE, a PCC or a codec. To configure one of them, list it again with its options. */
export const builtins: readonly AnyPlugin[] = Object.freeze([setupTypes, paths, srMpls, stateful, topology]);
