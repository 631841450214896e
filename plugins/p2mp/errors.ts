import { defineError, type ErrorDefinition } from 'pcepkit';

const error = (kind: string, type: number, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type, value, text });

/** The errors of RFC 8306. */
export const P2mpErrors = {
  NotAllowed: error('p2mp-not-allowed', 5, 7, 'policy forbids computing trees'),
  OutOfMemory: error('p2mp-out-of-memory', 16, 1, 'the PCE lacks the memory for this tree'),
  NotCapable: error('p2mp-not-capable', 16, 2, 'the PCE does not compute trees'),
  NoLeavesToRemove: error('no-leaves-to-remove', 17, 1, 'there is no END-POINTS object of leaf type 2'),
  NoLeavesToReoptimise: error(
    'no-leaves-to-reoptimise',
    17,
    2,
    'there is no END-POINTS object of leaf type 3',
  ),
  NoLeavesToKeep: error('no-leaves-to-keep', 17, 3, 'there is no END-POINTS object of leaf type 4'),
  InconsistentLeaves: error('inconsistent-leaves', 17, 4, 'the END-POINTS objects are inconsistent'),
  FragmentedRequest: error('fragmented-request', 18, 1, 'a fragmented request failed'),
} as const;
