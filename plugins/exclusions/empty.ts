// RFC 5521 §2.1.1 and §2.2.1 forbid sending an XRO or an EXRS with no subobjects.
import { type Element, findAll, is, type Pcc, type Pce, PcepError, type PcepObject } from 'pcepkit';
import { Ero, Iro, Response } from 'pcepkit/paths';
import { Initiation, stateful, Update } from 'pcepkit/stateful';
import { Exrs, Xro } from './codecs.js';

const isEmpty = (element: Element): boolean =>
  (is(element, Xro) || is(element, Exrs)) && !element.subobjects.length;

function refuseEmpty(element: Element): void {
  if (isEmpty(element))
    throw new PcepError('bad-value', `an ${element.kind.toUpperCase()} needs something to exclude`);
}

export function guardEmpty(pcc: Pcc): void {
  pcc.beforeSend(Xro, refuseEmpty);
  pcc.beforeSend(Iro, (iro) => findAll(iro, Exrs).forEach(refuseEmpty));
}

const isRoute = (object: PcepObject): object is ReturnType<typeof Ero | typeof Iro> =>
  is(object, Ero) || is(object, Iro);

const holdsEmpty = (object: PcepObject): boolean =>
  isRoute(object) ? object.subobjects.some(isEmpty) : isEmpty(object);

function withoutEmpty(object: PcepObject): PcepObject[] {
  if (!isRoute(object)) return isEmpty(object) ? [] : [object];
  const route = { ...object, subobjects: object.subobjects.filter((hop) => !isEmpty(hop)) };
  return [route];
}

/** A PCE may repeat the PCC's own objects, so throwing would cost the PCC its path. */
export function dropEmpty(pce: Pce): void {
  for (const group of pce.has(stateful) ? [Response, Update, Initiation] : [Response])
    pce.beforeSend(group, (objects) => (objects.some(holdsEmpty) ? objects.flatMap(withoutEmpty) : objects));
}
