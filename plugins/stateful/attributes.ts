import { find, is, type PcepObject } from 'pcepkit';
import { attributeObjects, Lspa, Metric, type PathAttributes } from 'pcepkit/paths';

/** What an object replaces: one of its kind, but only the same bound among metrics. */
function slotOf(object: PcepObject): string {
  return is(object, Metric) && object.bound ? `bound ${object.type}` : object.kind;
}

/** `current` with `changed` in place of the objects that they replace. */
export function replaceAttributes(
  current: readonly PcepObject[],
  changed: readonly PcepObject[],
): PcepObject[] {
  const replaced = new Set(changed.map(slotOf));
  return [...current.filter((object) => !replaced.has(slotOf(object))), ...changed];
}

/** `current` after `change`. Fields of the LSPA that the change does not mention keep their values. */
export function withAttributes(current: readonly PcepObject[], change: PathAttributes): PcepObject[] {
  const lspa = find(current, Lspa);
  const fields = ['excludeAny', 'includeAny', 'includeAll', 'setupPriority', 'holdPriority'] as const;
  const given = fields.filter((field) => change[field] !== undefined);
  const changed = attributeObjects(change).map((object) =>
    lspa && is(object, Lspa) && !change.objects?.includes(object)
      ? { ...lspa, ...Object.fromEntries(given.map((field) => [field, change[field]])) }
      : object,
  );
  return replaceAttributes(current, changed);
}
