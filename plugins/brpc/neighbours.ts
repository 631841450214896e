import {
  type AnyPlugin,
  type ConnectOptions,
  createPcc,
  type Pcc,
  type Pce,
  PcepError,
  quote,
  type Session,
  type SpeakerOptions,
} from 'pcepkit';
import { covers, type Domain, domain, parseDomain } from 'pcepkit/domain';
import { exclusions } from 'pcepkit/exclusions';
import { hierarchy } from 'pcepkit/hierarchy';
import { objectives } from 'pcepkit/objectives';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { canonicalAddress } from 'pcepkit/topology';

/** Where another PCE listens. */
export type PceAddress = Pick<ConnectOptions, 'host' | 'port' | 'localAddress'>;

/** A PCE that requests can be passed on to. */
export interface OtherPce extends PceAddress {
  /** Its PCE-ID: an address that no other PCE has. It is also the default `host`. */
  readonly id: string;
  /** Each an AS, or an AS and one of its areas: `AS64500`, `AS64500 area:0`. */
  readonly domains: readonly string[];
}

/** Options of {@link brpc}. They concern the PCE side, which takes no part in BRPC without `id` and `domains`. */
export interface BrpcOptions {
  /** Our own PCE-ID. */
  readonly id?: string;
  /** The domains that we compute paths in. The topology also needs the links into their neighbours. */
  readonly domains?: readonly string[];
  /** Those that serve one domain are tried in order. */
  readonly pces?: readonly OtherPce[];
  /** Asked for the domain sequence when a request has none, or has a loose domain. */
  readonly parent?: PceAddress;
  /** How long each PCE that is still to come may take. Default 5,000. */
  readonly timeoutMs?: number;
  /** Settings for our sessions to other PCEs, such as a transport, or plugins whose objects are passed on. */
  readonly client?: SpeakerOptions;
}

export interface Neighbour extends PceAddress {
  readonly id: string;
  readonly domains: readonly Domain[];
}

export function checkedId(id: string | undefined): string {
  const canonical = typeof id === 'string' && canonicalAddress(id);
  if (canonical) return canonical;
  throw new PcepError('bad-option', `a PCE's id must be an IP address, not ${quote(id)}`);
}

/** Our side, as a client, of the sessions to other PCEs. Each is opened when it is first needed. */
export class Neighbours {
  readonly all: readonly Neighbour[];
  readonly client: Pcc;
  /** Asks to be a child, which only the parent should hear. */
  readonly child: Pcc | undefined;
  private readonly sessions = new Map<PceAddress, { opening: Promise<Session>; session?: Session }>();

  constructor(pce: Pce, self: AnyPlugin, { id, domains, pces = [], parent, client = {} }: BrpcOptions) {
    this.all = pces.map((other) => ({
      ...other,
      id: checkedId(other.id),
      host: other.host ?? other.id,
      domains: other.domains.map(parseDomain),
    }));
    const ids = [checkedId(id), ...this.all.map((other) => other.id)];
    const repeated = ids.find((one, i) => ids.indexOf(one) < i);
    if (repeated) throw new PcepError('bad-option', `two PCEs have the id ${repeated}`);

    const common = [
      setupTypes,
      paths,
      srMpls,
      exclusions,
      objectives,
      domain({ peers: 'all' }),
      self,
      ...(client.plugins ?? []),
    ];
    const create = (...more: AnyPlugin[]): Pcc =>
      createPcc({ clock: pce.clock, ...client, plugins: [...common, ...more] });
    this.client = create(hierarchy);
    this.child = parent && create(hierarchy({ serves: domains }));
    pce.on('close', () => Promise.all([this.client.close(), this.child?.close()]));
  }

  serving(wanted: Domain): Neighbour[] {
    return this.all.filter(({ domains }) => domains.some((one) => covers(one, wanted)));
  }

  /** Requests share one attempt. A failed one is forgotten, so the next request tries again. */
  sessionTo(pcc: Pcc, to: PceAddress, timeoutMs: number): Promise<Session> {
    const known = this.sessions.get(to);
    if (known && known.session?.state !== 'closed') return known.opening;
    const { host, port, localAddress } = to;
    const attempt = new AbortController();
    const cancelTimer = pcc.clock.after(timeoutMs, () => attempt.abort());
    const opening = pcc
      .connect({ host, port, localAddress, retries: 0, reconnect: false, signal: attempt.signal })
      .finally(cancelTimer);
    this.sessions.set(to, { opening });
    opening.then(
      (session) => this.sessions.set(to, { opening, session }),
      () => this.sessions.delete(to),
    );
    return opening;
  }
}
