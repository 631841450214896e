import {
  BaseErrors,
  countedOctets,
  defineError,
  defineTlv,
  find,
  Open,
  reserved,
  tlvs,
  u8,
  type Holder,
} from 'pcepkit';

/** The path setup type of RSVP-TE, which is meant wherever none is given. */
export const RSVP_TE = 0;

/** PATH-SETUP-TYPE (RFC 8408 §4). The RP and SRP objects accept it. */
export const PathSetupType = defineTlv('path-setup-type', {
  type: 28,
  in: [],
  fields: { reserved: reserved(24), setupType: u8 },
});

/** PATH-SETUP-TYPE-CAPABILITY (RFC 8408 §3). Each setup type may have one sub-TLV in it. */
export const SetupTypeCapability = defineTlv('path-setup-type-capability', {
  type: 34,
  in: [Open],
  fields: { reserved: reserved(24), setupTypes: countedOctets, tlvs: tlvs({ countsLastPadding: false }) },
  malformed: BaseErrors.MalformedObject,
});

/** The errors of RFC 8408 §5. */
export const SetupTypeErrors = {
  Unsupported: defineError('unsupported-setup-type', {
    type: 21,
    value: 1,
    text: 'unsupported path setup type',
    closes: true,
  }),
  Mismatched: defineError('mismatched-setup-type', {
    type: 21,
    value: 2,
    text: 'mismatched path setup type',
    closes: true,
  }),
} as const;

/** The setup type that an RP or SRP object names. */
export function setupTypeOf(object: Holder | undefined): number {
  return find(object, PathSetupType)?.setupType ?? RSVP_TE;
}

/** The TLVs by which an RP or SRP object names `setupType`. */
export function setupTypeTlvs(setupType: number): ReturnType<typeof PathSetupType>[] {
  return setupType === RSVP_TE ? [] : [PathSetupType({ setupType })];
}
