import { defineError, type ErrorDefinition } from '../errors.js';

const opening = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 1, value, text, closes: value !== 4 });

/** The errors of RFC 5440 §7.15 that concern sessions and framing, and those that every plugin needs. */
export const BaseErrors = {
  InvalidOpen: opening('invalid-open', 1, 'invalid Open, or another message in its place'),
  OpenWaitExpired: opening('open-wait-expired', 2, 'no Open arrived in time'),
  NotNegotiable: opening('not-negotiable', 3, 'the session characteristics are unacceptable'),
  Negotiable: opening('negotiable', 4, 'the session characteristics are unacceptable, but others would do'),
  StillUnacceptable: opening('still-unacceptable', 5, 'the second Open is unacceptable too'),
  UnacceptableProposal: opening(
    'unacceptable-proposal',
    6,
    'the proposed session characteristics are unacceptable',
  ),
  KeepWaitExpired: opening('keep-wait-expired', 7, 'the Open was not answered in time'),
  UnsupportedVersion: opening('unsupported-version', 8, 'the PCEP version is not supported'),
  CapabilityNotSupported: defineError('capability-not-supported', {
    type: 2,
    value: 0,
    text: 'capability not supported',
  }),
  UnknownObjectClass: defineError('unknown-object-class', {
    type: 3,
    value: 1,
    text: 'unknown object class',
  }),
  UnknownObjectType: defineError('unknown-object-type', { type: 3, value: 2, text: 'unknown object type' }),
  UnsupportedObject: defineError('unsupported-object', {
    type: 4,
    value: 1,
    text: 'the object is not supported',
  }),
  UnsupportedParameter: defineError('unsupported-parameter', {
    type: 4,
    value: 4,
    text: 'a parameter is not supported',
  }),
  UnknownRequest: defineError('unknown-request', { type: 8, value: 0, text: 'unknown request reference' }),
  SecondSession: defineError('second-session', {
    type: 9,
    value: 1,
    text: 'this peer already has a session',
    closes: true,
  }),
  MalformedObject: defineError('malformed-object', { type: 10, value: 11, text: 'malformed object' }),
} as const;
