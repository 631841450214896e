import { findAll, type Pcc, PcepError } from 'pcepkit';
import { Iro } from 'pcepkit/paths';
import { Exrs, Xro } from './codecs.js';

function refuseEmpty({ kind, subobjects }: { kind: string; subobjects: readonly unknown[] }): void {
  if (!subobjects.length)
    throw new PcepError('bad-value', `an ${kind.toUpperCase()} needs something to exclude`);
}

/** RFC 5521 §2.1.1 and §2.2.1 forbid sending either with no subobjects. */
export function guardEmpty(pcc: Pcc): void {
  pcc.beforeSend(Xro, refuseEmpty);
  pcc.beforeSend(Iro, (iro) => findAll(iro, Exrs).forEach(refuseEmpty));
}
