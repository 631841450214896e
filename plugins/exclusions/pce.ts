import {
  BaseErrors,
  type Codec,
  type Declared,
  type Element,
  find,
  is,
  type Pce,
  PcepError,
  UnknownSubobject,
} from 'pcepkit';
import {
  addressPlace,
  asPlace,
  compute,
  type Draft,
  type Itinerary,
  type Place,
  unnumberedPlace,
} from 'pcepkit/compute';
import { PathErrors, PCReq, Request } from 'pcepkit/paths';
import type { Exclusion } from 'pcepkit/search';
import {
  type Excluded,
  ExcludedAs,
  ExcludedIpv4,
  ExcludedIpv6,
  ExcludedSrlg,
  ExcludedUnnumbered,
  Exrs,
  unrecognisedExrs,
  Xro,
} from './codecs.js';
import { dropEmpty } from './empty.js';

/** Says what a subobject excludes, or gives undefined if it is not understood. `itinerary` is there for one in an EXRS. */
export type ExclusionReader<Value> = (
  subobject: Value,
  draft: Draft,
  itinerary: Itinerary | undefined,
) => Exclusion | undefined;

/** What `pce.use(exclusions)` gives. */
export interface ExclusionReaders {
  /** Makes subobjects of this kind count, in an XRO and in an EXRS. */
  constrain<Value extends Element>(subobject: Declared<Value>, read: ExclusionReader<Value>): void;
}

/** RFC 5521 §2.1.1. An address that is a router's own stands for all its interfaces. */
function exclusionOf(
  { nodes, links }: Place,
  attribute: string | number,
  ownAddress: boolean,
): Exclusion | undefined {
  if (attribute === 'node') return { nodes };
  const interfaces =
    links.length || !ownAddress
      ? links
      : nodes.flatMap(({ incoming, outgoing }) => [...incoming, ...outgoing]);
  if (attribute === 'interface') return { links: interfaces };
  if (attribute === 'srlg') return { srlgs: [...new Set(interfaces.flatMap(({ srlgs }) => srlgs))] };
  return undefined;
}

/** Code points may differ by peer, so the type of a declared subobject is read from its encoding. */
function typeOf(subobject: Element, codec: Codec): number {
  const FIRST_SUBOBJECT = 12;
  const objects = [Xro({ subobjects: [subobject as Excluded] })];
  return codec.encode(PCReq({ objects }))[FIRST_SUBOBJECT]! & 0x7f;
}

/** The subobject types of path keys. Their top bit is no X bit, and must be ignored (RFC 5521 §3.1.1). */
const PATH_KEYS = [64, 65];

const isDesired = (subobject: Element): boolean =>
  is(subobject, UnknownSubobject)
    ? subobject.topBit && !PATH_KEYS.includes(subobject.type)
    : Reflect.get(subobject, 'desired') === true;

function readInto(pce: Pce, readers: Map<string, ExclusionReader<never>>): void {
  const computer = pce.use(compute);
  /** A desired exclusion that is not understood is passed over. For a mandatory one, `refuse` gives the error. */
  const readAll = (
    subobjects: readonly Element[],
    draft: Draft,
    refuse: (type: number) => PcepError,
    itinerary?: Itinerary,
  ): Exclusion[] =>
    subobjects.flatMap((subobject) => {
      const { session } = draft.demand;
      const desired = isDesired(subobject);
      const read = session?.permits(subobject) === false ? undefined : readers.get(subobject.kind);
      const exclusion = read?.(subobject as never, draft, itinerary);
      if (exclusion) return { ...exclusion, desired };
      if (desired) return [];
      throw refuse(typeOf(subobject, (session ?? pce).codec));
    });

  computer.constrain(Xro, (xro, draft) => {
    if (xro !== find(draft.demand.objects, Xro)) return;
    const refuse = (type: number): PcepError =>
      new PcepError(BaseErrors.MalformedObject, `XRO subobject type ${type} is not understood`);
    draft.spec.exclude = [...(draft.spec.exclude ?? []), ...readAll(xro.subobjects, draft, refuse)];
    draft.citations.push(['exclude', xro]);
  });
  computer.constrainHop(Exrs, ({ subobjects }, itinerary) => {
    itinerary.pending.push(
      ...readAll(
        subobjects,
        itinerary.draft,
        (type) => new PcepError(unrecognisedExrs(type), `type ${type}`),
        itinerary,
      ),
    );
  });
}

export function setUpPce(pce: Pce): ExclusionReaders {
  const readers = new Map<string, ExclusionReader<never>>();
  const api: ExclusionReaders = { constrain: ({ kind }, read) => void readers.set(kind, read) };
  dropEmpty(pce);
  pce.check(Request, (request) => {
    if (find(request, Xro)?.failed && !request.rro)
      throw new PcepError(PathErrors.RroMissing, 'the XRO says that the LSP has failed');
  });
  if (!pce.has(compute)) return api;

  const { topology } = pce.use(compute).finder;
  api.constrain(ExcludedIpv4, (one) =>
    exclusionOf(addressPlace(topology, one), one.attribute, one.prefixLength >= 32),
  );
  api.constrain(ExcludedIpv6, (one) =>
    exclusionOf(addressPlace(topology, one), one.attribute, one.prefixLength >= 128),
  );
  api.constrain(ExcludedUnnumbered, (one) =>
    exclusionOf(unnumberedPlace(topology, one), one.attribute, false),
  );
  api.constrain(ExcludedAs, (one) => ({ nodes: asPlace(topology, one).nodes }));
  api.constrain(ExcludedSrlg, ({ srlg }) => ({ srlgs: [srlg] }));
  readInto(pce, readers);
  return api;
}
