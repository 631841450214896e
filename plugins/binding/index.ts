/**
 * Binding labels and SIDs (RFC 9604).
 * @module pcepkit/binding
 */
import { definePlugin } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import type { BindingPccOptions } from './allocator.js';
import { BindingErrors, PathBinding, PceAllocation } from './codecs.js';
import { type LocalBindings, setUpPcc } from './pcc.js';
import { type BindingPceOptions, type ReportedBindings, setUpPce } from './pce.js';

export type { BindingPccOptions } from './allocator.js';
export {
  BindingErrors,
  bindingFor,
  bindingSidOf,
  type BindingValue,
  PathBinding,
  PceAllocation,
} from './codecs.js';
export type { LocalBindings } from './pcc.js';
export type { BindingPceOptions, ReportedBindings } from './pce.js';

/** A PCC allocates and reports the binding SIDs of its LSPs; a PCE follows them, and may ask for or withdraw one. */
export const binding = definePlugin<BindingPceOptions & BindingPccOptions, ReportedBindings, LocalBindings>({
  name: 'binding',
  options: ['allocate', 'labels', 'sids'],
  requires: [stateful],
  codecs: [PathBinding, PceAllocation, ...Object.values(BindingErrors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
