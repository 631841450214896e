/**
 * Every built-in plugin in one list.
 * @module pcepkit/builtins
 */
import type { AnyPlugin } from 'pcepkit';
import { access } from 'pcepkit/access';
import { association } from 'pcepkit/association';
import { binding } from 'pcepkit/binding';
import { brpc } from 'pcepkit/brpc';
import { cisco } from 'pcepkit/cisco';
import { colour } from 'pcepkit/colour';
import { compute } from 'pcepkit/compute';
import { disjoint } from 'pcepkit/disjoint';
import { domain } from 'pcepkit/domain';
import { exclusions } from 'pcepkit/exclusions';
import { extendedFlags } from 'pcepkit/extended-flags';
import { hierarchy } from 'pcepkit/hierarchy';
import { iana } from 'pcepkit/iana';
import { intents } from 'pcepkit/intents';
import { juniper } from 'pcepkit/juniper';
import { ls, lsTlvs } from 'pcepkit/ls';
import { multipath } from 'pcepkit/multipath';
import { objectives } from 'pcepkit/objectives';
import { p2mp } from 'pcepkit/p2mp';
import { paths } from 'pcepkit/paths';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { startTls } from 'pcepkit/pceps';
import { placement } from 'pcepkit/placement';
import { policies } from 'pcepkit/policies';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { srPolicy } from 'pcepkit/sr-policy';
import { srv6 } from 'pcepkit/srv6';
import { stateSync } from 'pcepkit/state-sync';
import { stateful } from 'pcepkit/stateful';
import { statefulP2mp } from 'pcepkit/stateful-p2mp';
import { store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { vendor } from 'pcepkit/vendor';

/** For a PCE, a PCC or a codec. To configure one of them, list it again with its options. */
export const builtins: readonly AnyPlugin[] = Object.freeze([
  iana,
  startTls,
  access,
  setupTypes,
  paths,
  srMpls,
  srv6,
  topology,
  lsTlvs,
  // Before stateful, so that a PCC synchronises its topology before its LSPs.
  ls,
  stateful,
  stateSync,
  extendedFlags,
  binding,
  policies,
  store,
  compute,
  placement,
  intents,
  exclusions,
  objectives,
  association,
  disjoint,
  srPolicy,
  colour,
  juniper,
  domain,
  hierarchy,
  brpc,
  pcecc,
  pceccSr,
  multipath,
  p2mp,
  statefulP2mp,
  srP2mp,
  // Last, so that vendor objects are sent last, where Cisco wants them.
  cisco,
  vendor,
]);
