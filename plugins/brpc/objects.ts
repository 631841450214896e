// What is changed in the objects of a request on its way.
import { type Element, find, is, type PcepObject } from 'pcepkit';
import { domainOf, includeRoute } from 'pcepkit/domain';
import { Exrs, Xro } from 'pcepkit/exclusions';
import { Objective } from 'pcepkit/objectives';
import { Iro, Metric } from 'pcepkit/paths';

type Route = Element & { readonly subobjects: readonly Element[] };

/** A route with its subobjects edited, or nothing if none is left. */
function edited<R extends Route>(route: R, edit: (subobject: Element) => Element[]): R[] {
  const subobjects = route.subobjects.flatMap(edit);
  return subobjects.length ? [{ ...route, subobjects }] : [];
}

/** The hops of an IRO with each exclusion in an EXRS replaced by what `edit` gives. */
export const editList = (hops: readonly Element[], edit: (subobject: Element) => Element[]): Element[] =>
  hops.flatMap((hop) => (is(hop, Exrs) ? edited(hop, edit) : hop));

/** `objects` with each exclusion, in an XRO or an EXRS, replaced by what `edit` gives. */
export function editExclusions(
  objects: readonly PcepObject[],
  edit: (subobject: Element, inXro: boolean) => Element[],
): PcepObject[] {
  return objects.flatMap((object): PcepObject[] => {
    if (is(object, Xro)) return edited(object, (one) => edit(one, true));
    if (!is(object, Iro)) return [object];
    return [{ ...object, subobjects: editList(object.subobjects, (one) => edit(one, false)) } as PcepObject];
  });
}

/** RFC 5521 §2: an XRO after the first, and an empty XRO or EXRS, are ignored. */
export function withoutIdleExclusions(objects: readonly PcepObject[]): PcepObject[] {
  const first = find(objects, Xro);
  const counted = objects.filter((object) => object === first || !is(object, Xro));
  return editExclusions(counted, (one) => [one]);
}

/** RFC 7897 §3.5.1.2: an area in an XRO belongs to the source's AS, and would mean another in the next. */
export const withoutAreas = (objects: readonly PcepObject[]): PcepObject[] =>
  editExclusions(objects, (one, inXro) => (inXro && domainOf(one)?.area !== undefined ? [] : [one]));

export const withRoute = (objects: readonly PcepObject[], hops: readonly Element[]): PcepObject[] => [
  ...objects.filter((object) => !is(object, Iro)),
  ...(hops.length ? [includeRoute(hops)] : []),
];

/** Without the P flag, an objective other than a cost is passed over instead of refused (RFC 5440 §7.2). */
export const withoutOtherAims = (objects: readonly PcepObject[]): PcepObject[] =>
  objects.filter(
    (object) =>
      object.mandatory ||
      !(is(object, Objective) || (is(object, Metric) && object.type === 'sidDepth' && !object.bound)),
  );

export const isLoose = (hop: Element): boolean => Reflect.get(hop, 'loose') === true;
export const isDesired = (subobject: Element): boolean => Reflect.get(subobject, 'desired') === true;
