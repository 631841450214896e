import { defineGroup, find, hasFlag, many, one, optional, type PcepObject, withFlag } from 'pcepkit';
import { Objective } from 'pcepkit/objectives';
import {
  Bandwidth,
  Ero,
  ExistingBandwidth,
  Iro,
  Lspa,
  Metric,
  NoPath,
  PathErrors,
  PCRep,
  PCReq,
  Request,
  Response,
  Rp,
  Rro,
} from 'pcepkit/paths';
import { Lsp } from 'pcepkit/stateful';
import {
  BranchNodes,
  Ipv4Leaves,
  Ipv4Unreachable,
  Ipv6Leaves,
  Ipv6Unreachable,
  NonBranchNodes,
  RpFragment,
  RpP2mp,
  Sero,
  Srro,
} from './codecs.js';
import { P2mpErrors } from './errors.js';
import type { Series } from './fragments.js';
import { isLeaves } from './leaves.js';

function when(objects: readonly PcepObject[]): boolean {
  const rp = find(objects, Rp);
  return (!!rp && hasFlag(rp, RpP2mp)) || objects.some(isLeaves);
}

const rp = one(Rp, PathErrors.RpMissing);

/** A request for a tree, or one fragment of it (RFC 8306 §3.4). `leaves` has each list with its old routes. */
export const TreeRequest = defineGroup('tree-request', {
  in: PCReq,
  parts: {
    rp,
    leaves: many([Ipv4Leaves, Ipv6Leaves, Rro, Srro, ExistingBandwidth]),
    // Other plugins add these two to a request for one path, but at other places.
    lsp: optional(Lsp),
    objective: optional(Objective),
    lspa: optional(Lspa),
    bandwidth: optional(Bandwidth),
    metrics: many(Metric),
    iro: many([Iro, BranchNodes, NonBranchNodes]),
  },
  like: Request,
  subject: 'rp',
  when,
  honoursMandatory: true,
});

/** The response to it, or one fragment (RFC 8306 §3.5). `routes` has each list of leaves with its routes. */
export const TreeResponse = defineGroup('tree-response', {
  in: PCRep,
  parts: {
    rp,
    routes: many([Ipv4Leaves, Ipv6Leaves, Ero, Sero]),
    noPath: optional(NoPath),
    unreachable: many([Ipv4Unreachable, Ipv6Unreachable]),
    paths: many([Lspa, Bandwidth, Metric, Iro]),
  },
  like: Response,
  subject: 'rp',
  when,
});

const byRequestId = {
  head: Rp,
  keyOf: ({ requestId }: Rp) => `${requestId}`,
  continues: (head: Rp) => hasFlag(head, RpFragment),
  continued: (head: Rp) => withFlag(head, RpFragment),
  failure: P2mpErrors.FragmentedRequest,
};

export const requests: Series<Rp> = { ...byRequestId, message: PCReq, group: TreeRequest };
export const responses: Series<Rp> = { ...byRequestId, message: PCRep, group: TreeResponse };
