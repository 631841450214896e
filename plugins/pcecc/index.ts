/**
 * The PCE as a central controller (RFC 9050), with binding SIDs that it allocates (RFC 9604 §8).
 * @module pcepkit/pcecc
 */
import { definePlugin } from 'pcepkit';
import { binding } from 'pcepkit/binding';
import { compute } from 'pcepkit/compute';
import { stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import * as codecs from './codecs.js';
import { PceccErrors } from './errors.js';
import { LabelDownload, LabelReport } from './groups.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export { adjacencyOf, nextHopOf } from './adjacency.js';
export { type Allocation, type Allocator, exhausted, type Transaction } from './allocator.js';
export type { Binder } from './binder.js';
export { bindingLabel } from './binding.js';
export { pceccCapabilityIn } from './capability.js';
export type { Channel } from './channel.js';
export * from './codecs.js';
export { PceccErrors } from './errors.js';
export type * from './forwarding.js';
export { LabelDownload, LabelReport } from './groups.js';
export type { Carrier, Envelope, Instruction, InstructionKind } from './instruction.js';
export type { Installer, Keeper } from './keeper.js';
export type { LabelInstruction } from './label-instruction.js';
export type { LabelPath, LabelStop } from './label-paths.js';
export { checkRanges, inRange, type PceccOptions } from './options.js';
export type { ControlledRouter } from './pcc.js';
export type { CentralController } from './pce.js';
export { type Goal, Reconciler } from './reconciler.js';
export { Rounds } from './rounds.js';
export type { Routers } from './routers.js';

const declarations = Object.values(codecs).filter((value) => typeof value !== 'number');

/** A PCE allocates the labels of LSPs and downloads them hop by hop; a PCC checks and installs them. */
export const pcecc = definePlugin({
  name: 'pcecc',
  options: [
    'range',
    'rangeOf',
    'pccAllocates',
    'stateTimeoutMs',
    'maxInstructions',
    'maxPerSecond',
    'onRateLimit',
    'forwarding',
    'addresses',
    'ownRange',
  ],
  requires: [stateful, binding, compute, store],
  codecs: [...declarations, ...Object.values(PceccErrors), LabelDownload, LabelReport],
  pce: setUpPce,
  pcc: setUpPcc,
});
