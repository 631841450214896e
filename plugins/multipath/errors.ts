import { defineError } from 'pcepkit';

/** The errors of the multipath draft, with IANA's numbers. */
export const MultipathErrors = {
  Unexpected: defineError('unexpected-path-attrib', { type: 10, value: 45, text: 'unexpected PATH-ATTRIB' }),
  ConflictingPathId: defineError('conflicting-path-id', { type: 10, value: 38, text: 'conflicting Path ID' }),
  UnsupportedBackup: defineError('unsupported-backup', {
    type: 19,
    value: 20,
    text: 'this kind of path backup is not supported',
  }),
  Unsupported: defineError('unsupported-multipath', {
    type: 19,
    value: 36,
    text: 'this use of several paths is not supported',
  }),
} as const;
