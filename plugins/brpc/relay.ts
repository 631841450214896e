// Passing a request on to the next PCE, and what is changed in it on the way.
import { type Element, find, is, PcepError, type PcepObject, withFlag } from 'pcepkit';
import { type Domain, domainOf, formatDomain, includeRoute } from 'pcepkit/domain';
import { Exrs, Xro } from 'pcepkit/exclusions';
import { hierarchy } from 'pcepkit/hierarchy';
import { Bandwidth, Iro, Lspa, Metric, type PathReply, type PathRequest, paths, Rp } from 'pcepkit/paths';
import { Lsp } from 'pcepkit/stateful';
import { pceSequence, Vspt } from './codecs.js';
import { type ChainFailure, hasRepeat } from './failure.js';
import type { BrpcOptions, Neighbour, Neighbours } from './neighbours.js';

/** More PCEs than any real chain has. It ends a loop among PCEs that know each other by other ids. */
const MAX_CHAIN = 64;

export class ChainError extends PcepError {
  constructor(
    readonly failure: ChainFailure,
    detail: string,
    cause?: unknown,
  ) {
    super(failure.cause === 'timeout' ? 'timeout' : 'peer-error', detail, { cause });
  }
}

type Route = Element & { readonly subobjects: readonly Element[] };

/** `objects` with each exclusion, in an XRO or an EXRS, replaced by what `edit` gives. */
export function editExclusions(
  objects: readonly PcepObject[],
  edit: (subobject: Element, inXro: boolean) => Element[],
): PcepObject[] {
  const edited = <R extends Route>(route: R): R[] => {
    const subobjects = route.subobjects.flatMap((one) => edit(one, route.kind === Xro.kind));
    return subobjects.length ? [{ ...route, subobjects }] : [];
  };
  return objects.flatMap((object): PcepObject[] => {
    if (is(object, Xro)) return edited(object);
    if (!is(object, Iro)) return [object];
    return [
      {
        ...object,
        subobjects: object.subobjects.flatMap((hop) => (is(hop, Exrs) ? edited(hop) : hop)),
      } as PcepObject,
    ];
  });
}

/** RFC 7897 §3.5.1.2: an area in an XRO belongs to the source's AS, and would mean another in the next. */
export const withoutAreas = (objects: readonly PcepObject[]): PcepObject[] =>
  editExclusions(objects, (one, inXro) => (inXro && domainOf(one)?.area !== undefined ? [] : [one]));

/** One request to pass on. */
export interface Errand {
  readonly request: PathRequest;
  /** The PCEs that it names or has been through. */
  readonly chain: readonly string[];
  readonly objects: readonly PcepObject[];
  readonly domain: Domain | undefined;
  readonly vspt: boolean;
  /** How many PCEs may still have to answer. */
  readonly depth: number;
}

export class Relay {
  private readonly timeoutMs: number;

  constructor(
    private readonly id: string,
    private readonly neighbours: Neighbours,
    private readonly options: BrpcOptions,
  ) {
    this.timeoutMs = options.timeoutMs ?? 5000;
  }

  /** The PCE that a sequence puts after us. It takes precedence over the domains (RFC 7897 §5.1). */
  successor(chain: readonly string[]): string | undefined {
    return chain.includes(this.id) ? chain[chain.indexOf(this.id) + 1] : undefined;
  }

  /** Throws if the request has been here before. */
  checkChain(chain: readonly string[]): void {
    if (!hasRepeat(chain) && chain.length <= MAX_CHAIN) return;
    throw this.loop(chain, `the request runs in a loop: ${chain.slice(0, MAX_CHAIN).join(' > ')}`);
  }

  loop(chain: readonly string[], detail: string): ChainError {
    const pces = chain.slice(0, MAX_CHAIN);
    return new ChainError(
      {
        cause: 'loop',
        pces: hasRepeat(pces) ? pces : [...pces.filter((id) => id !== this.id), this.id, this.id],
      },
      detail,
    );
  }

  /** Asks each PCE that could be next, until one answers. A PCErr is an answer. */
  async ask(errand: Errand): Promise<PathReply> {
    const { chain, domain } = errand;
    const named = this.successor(chain);
    const behind = chain.includes(this.id) ? chain.slice(0, chain.indexOf(this.id) + 1) : [...chain, this.id];
    const candidates = named
      ? this.neighbours.all.filter(({ id }) => id === named)
      : domain
        ? this.neighbours.serving(domain)
        : [];
    const wanted = named ? `PCE ${named}` : `a PCE for ${domain ? formatDomain(domain) : 'the source'}`;
    let failure = new ChainError(
      { cause: 'broken', pces: named ? [...behind, named] : behind },
      `${wanted} is not configured`,
    );
    for (const next of candidates) {
      try {
        return await this.send(next, errand, named ? chain : [...behind, next.id]);
      } catch (thrown) {
        if (
          thrown instanceof PcepError &&
          thrown.fromPeer &&
          thrown.numbers &&
          thrown.code !== 'second-session'
        )
          throw thrown;
        failure = this.failureOf(thrown, [...behind, next.id], `PCE ${next.id}`);
      }
    }
    throw failure;
  }

  /** The parent's answer about the domains between the ends of a request. */
  async askParent({ endPoints, objects }: PathRequest, domains: readonly Element[]): Promise<PathReply> {
    const { child } = this.neighbours;
    // The parent knows only the outline of each domain, so bounds and named routers would mislead it.
    const broad = objects.filter(
      (object) =>
        is(object, Bandwidth) ||
        is(object, Lspa) ||
        (is(object, Metric) && !object.bound && object.type !== 'sidDepth'),
    );
    const xro = editExclusions([find(objects, Xro) ?? Xro()], (one) => (domainOf(one) ? [one] : []));
    const query = {
      source: endPoints.source,
      destination: endPoints.destination,
      noReentry: true,
      objects: [...broad, ...xro, ...(domains.length ? [includeRoute(domains)] : [])],
    };
    try {
      const session = await this.neighbours.sessionTo(child, this.options.parent!, this.timeoutMs);
      return await child.use(hierarchy).sequence(query, { session, timeoutMs: this.timeoutMs });
    } catch (thrown) {
      throw this.failureOf(thrown, [this.id], 'the parent PCE');
    }
  }

  private async send(
    next: Neighbour,
    { request, objects, vspt, depth }: Errand,
    chain: readonly string[],
  ): Promise<PathReply> {
    const { client } = this.neighbours;
    const session = await this.neighbours.sessionTo(client, next, this.timeoutMs);
    const { endPoints, setupType, rp } = request;
    // A PLSP-ID means something only on its own session. What lacks the P flag may be left out, and the rest not.
    const passed = objects.filter(
      (object) =>
        ![Rp, endPoints, Lsp].some(({ kind }) => kind === object.kind) &&
        (object.mandatory || (session.permits(object) && object.kind !== 'unknown-object')),
    );
    const own = Rp({ requestId: 0, reoptimisation: rp.reoptimisation });
    const query = {
      source: endPoints.source,
      destination: endPoints.destination,
      setupType,
      objects: passed,
      rp: vspt ? withFlag(own, Vspt) : own,
    };
    // Each PCE waits longer than the next, so that it is the one nearest to a silent PCE that names it.
    return client
      .use(paths)
      .request(query, { session, timeoutMs: depth * this.timeoutMs, preamble: pceSequence(chain) });
  }

  private failureOf(thrown: unknown, pces: readonly string[], who: string): ChainError {
    const { code, message } = thrown as PcepError;
    const silent = code === 'timeout' || code === 'aborted';
    return new ChainError(
      { cause: silent ? 'timeout' : 'broken', pces },
      silent ? `${who} did not answer in time` : `${who} cannot be asked: ${message}`,
      thrown,
    );
  }
}
