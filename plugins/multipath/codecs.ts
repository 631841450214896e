import {
  BaseErrors,
  defineObject,
  defineTlv,
  flags,
  irregular,
  Open,
  PcepError,
  quote,
  reserved,
  tlvs,
  u16,
  u32,
  uint,
  type ValueOf,
  withDefault,
} from 'pcepkit';
import { Lsp, operationalField } from 'pcepkit/stateful';
import { MultipathErrors } from './errors.js';

/** The number of paths that stands for no limit. */
export const UNLIMITED_PATHS = 255;

/** The PATH-ATTRIB object (draft §4.1). It describes the ERO that follows it. */
export const PathAttrib = defineObject('path-attrib', {
  class: 45,
  type: 1,
  fields: {
    flags: flags(32, { reverse: 0x8, operational: { mask: 0x7, field: operationalField } }),
    pathId: withDefault(u32, 0),
    tlvs: tlvs(),
  },
  unnegotiated: MultipathErrors.Unexpected,
});
/** A decoded PATH-ATTRIB object. */
export type PathAttrib = ValueOf<typeof PathAttrib>;

/** MULTIPATH-CAP (draft §5.1.1). */
export const MultipathCapability = defineTlv('multipath-capability', {
  type: 60,
  in: [Open, Lsp],
  fields: {
    paths: u16,
    flags: flags(16, {
      composite: 0x10,
      forwardClass: 0x8,
      oppositeDirection: 0x4,
      backup: 0x2,
      weight: 0x1,
    }),
  },
});

/** MULTIPATH-WEIGHT (draft §4.3). */
export const PathWeight = defineTlv('path-weight', { type: 61, in: [PathAttrib], fields: { weight: u32 } });

const PURE_BACKUP = 0x1;

/** MULTIPATH-BACKUP (draft §4.4): the paths that protect this one, or with `backupOnly` that it is no primary. */
export const PathBackup = defineTlv('path-backup', {
  type: 62,
  in: [PathAttrib],
  fields: {
    // The count stands before the flags, and the list after them.
    body: irregular<{ backupOnly?: boolean; otherFlags?: number; pathIds?: readonly number[] }>({
      members: ['backupOnly', 'otherFlags', 'pathIds'],
      read(input, value) {
        const [count, bits] = [input.u16(), input.u16()];
        if (input.remaining !== 4 * count)
          throw new PcepError(BaseErrors.MalformedObject, `${count} Path IDs in ${input.remaining} octets`);
        value.backupOnly = !!(bits & PURE_BACKUP);
        if (bits & ~PURE_BACKUP) value.otherFlags = bits & ~PURE_BACKUP;
        value.pathIds = Array.from({ length: count }, () => input.u32());
      },
      write(output, { backupOnly, otherFlags = 0, pathIds = [] }) {
        if (!Array.isArray(pathIds) || (otherFlags & 0xfffe) !== otherFlags)
          throw new PcepError(
            'bad-value',
            `expected Path IDs and flags, got ${quote({ pathIds, otherFlags })}`,
          );
        output.u16(pathIds.length);
        output.u16(otherFlags | (backupOnly ? PURE_BACKUP : 0));
        for (const pathId of pathIds) output.u32(pathId);
      },
      sample: (random) => ({
        backupOnly: random() < 0.5,
        pathIds: Array.from({ length: Math.floor(3 * random()) }, () => u32.sample(random)),
      }),
    }),
  },
});

/** MULTIPATH-OPPDIR-PATH (draft §4.5). The text gives it a length of 16, and the figure the 8 that is used here. */
export const OppositePath = defineTlv('opposite-path', {
  type: 63,
  in: [PathAttrib],
  fields: { reserved: reserved(16), flags: flags(16, { linkCoRouted: 0x2, nodeCoRouted: 0x1 }), pathId: u32 },
});

/** MULTIPATH-FORWARD-CLASS (draft §4.6.1). */
export const ForwardClass = defineTlv('forward-class', {
  type: 76,
  in: [PathAttrib],
  fields: { flags: flags(32, { forwardClass: { mask: 0x7, field: uint(3) } }) },
});
