/**
 * Paths across PCEs that each know one domain (RFC 5441, with the PCE-ID object of RFC 5886).
 * @module pcepkit/brpc
 */
import { definePlugin, type Plugin } from 'pcepkit';
import { domain } from 'pcepkit/domain';
import { BrpcErrors, ChainUnavailable, grammar, Ipv4PceId, Ipv6PceId, Vspt } from './codecs.js';
import type { BrpcOptions } from './neighbours.js';
import { setUpPce } from './pce.js';

export { BrpcErrors, ChainUnavailable, Ipv4PceId, Ipv6PceId, pceSequence, Vspt } from './codecs.js';
export { type ChainFailure, chainFailure } from './failure.js';
export type { BrpcOptions, OtherPce, PceAddress } from './neighbours.js';

/** Makes a PCE pass a request on along its domain sequence, and join the answer to its own part of the path. */
export const brpc: Plugin<BrpcOptions, void, undefined> = definePlugin({
  name: 'brpc',
  options: ['id', 'domains', 'pces', 'parent', 'timeoutMs', 'client'],
  requires: [domain],
  codecs: [Vspt, ChainUnavailable, Ipv4PceId, Ipv6PceId, ...Object.values(BrpcErrors), ...grammar],
  pce: (pce, options: BrpcOptions) => setUpPce(pce, options, brpc),
});
