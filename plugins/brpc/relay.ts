// Passing a request on to the next PCE.
import { find, PcepError, type PcepObject, withFlag } from 'pcepkit';
import { type Domain, formatDomain } from 'pcepkit/domain';
import { hierarchy, type SequenceQuery } from 'pcepkit/hierarchy';
import { NoPath, type PathReply, type PathRequest, paths, Rp } from 'pcepkit/paths';
import { Lsp } from 'pcepkit/stateful';
import { pceSequence, Vspt } from './codecs.js';
import { ChainError, chainFailure, hasRepeat } from './failure.js';
import type { BrpcOptions, Neighbour, Neighbours } from './neighbours.js';

/** More PCEs than any real chain has. It ends a loop among PCEs that know each other by other ids. */
const MAX_CHAIN = 64;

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
  /** Aborts when the request is cancelled. */
  readonly signal: AbortSignal;
}

const isRefusal = (thrown: unknown): boolean =>
  thrown instanceof PcepError && !!thrown.fromPeer && !!thrown.numbers && thrown.code !== 'second-session';

/** Throws for a reply that says nothing about whether there is a path. */
function conclusive(reply: PathReply): PathReply {
  if (!reply.noPath || chainFailure(reply)) return reply;
  if (reply.noPath.unavailable) throw new PcepError('peer-error', 'it says that it is unavailable');
  if (!find(reply.objects, NoPath))
    throw new PcepError('peer-error', 'its reply has neither a path nor NO-PATH');
  return reply;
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

  /** The error for a chain that ends with us. */
  broken(detail: string): ChainError {
    return new ChainError({ cause: 'broken', pces: [this.id] }, detail);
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
        return conclusive(await this.send(next, errand, named ? chain : [...behind, next.id]));
      } catch (thrown) {
        if (isRefusal(thrown) || errand.signal.aborted) throw thrown;
        failure = this.failureOf(thrown, [...behind, next.id], `PCE ${next.id}`);
      }
    }
    throw failure;
  }

  async askParent(query: SequenceQuery, signal: AbortSignal): Promise<PathReply> {
    const child = this.neighbours.child!;
    try {
      const session = await this.neighbours.sessionTo(child, this.options.parent!, this.timeoutMs);
      return conclusive(
        await child.use(hierarchy).sequence(query, { session, signal, timeoutMs: this.timeoutMs }),
      );
    } catch (thrown) {
      throw signal.aborted ? thrown : this.failureOf(thrown, [this.id], 'the parent PCE');
    }
  }

  private async send(
    next: Neighbour,
    { request, objects, vspt, depth, signal }: Errand,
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
    const own = Rp({ requestId: 0, reoptimisation: rp.reoptimisation, bidirectional: rp.bidirectional });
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
      .request(query, { session, signal, timeoutMs: depth * this.timeoutMs, preamble: pceSequence(chain) });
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
