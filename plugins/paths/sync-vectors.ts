import { BaseErrors, find, is, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { PathErrors, PCReq, Rp, Svec } from './codecs.js';
import { SyncVector } from './groups.js';

/** What core refuses a group for, before any plugin's check runs. */
const OBJECTIONS = [
  BaseErrors.UnknownObjectClass,
  BaseErrors.UnknownObjectType,
  BaseErrors.UnsupportedObject,
  BaseErrors.MalformedObject,
];

/**
 * Hands over every SVEC of a PCReq, and with one that is refused, the reason. Dropping it instead would have
 * its requests computed one by one, without the diversity that they asked for.
 */
export function receiveVectors(
  pce: Pce,
  receive: (vector: SyncVector, session: Session, refusal?: PcepError) => void,
): void {
  const objections = new WeakMap<readonly PcepObject[], PcepError>();
  /** Groups are dispatched synchronously, so an error while this is set is about this vector. */
  let beingChecked: SyncVector | undefined;

  pce.on(PCReq, (message) => {
    if (find(message, Svec) && !find(message, Rp)) throw new PcepError(PathErrors.RpMissing);
  });

  // A PCErr has to name the requests (RFC 5440 §7.2), and they are yet to come. So it is put off until they do.
  for (const error of OBJECTIONS) {
    pce.relax({
      error,
      when(objects) {
        if (!is(objects[0], Svec)) return false;
        if (!objections.has(objects)) objections.set(objects, new PcepError(error, 'it follows an SVEC'));
        return true;
      },
    });
  }
  pce.check(Svec, (_svec, _session, group) => {
    if ('svec' in group) beingChecked = group as SyncVector;
  });
  pce.on('error', (error, session) => {
    const vector = beingChecked;
    beingChecked = undefined;
    if (vector)
      receive(vector, session!, error.numbers ? error : new PcepError(BaseErrors.CapabilityNotSupported));
  });
  pce.on(SyncVector, (vector, session) => {
    beingChecked = undefined;
    receive(vector, session, objections.get(vector.objects));
  });
}
