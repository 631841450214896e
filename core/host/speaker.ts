import type { Open } from '../base/codecs.js';
import type { Clock } from '../clock.js';
import type { Codec } from '../codec/codec.js';
import type { Declared, Message, PcepObject, Role } from '../codec/definitions.js';
import type { ChildOf } from '../codec/field-types.js';
import { messageOf, PcepError } from '../errors.js';
import type { Group, Received } from '../session/groups.js';
import type { Events, Relaxation } from '../session/hooks.js';
import type { LiveSession } from '../session/live-session.js';
import type { Session } from '../session/session.js';
import { quote } from '../text.js';
import type { Endpoint, Transport } from '../transport/transport.js';
import type { ConnectOptions } from './dialer.js';
import { Host } from './host.js';
import type { SpeakerOptions } from './options.js';
import type { AnyPlugin } from './plugin.js';
import type { Steps } from './slicer.js';

type Target = Group | Declared<unknown>;
const EVENTS: readonly string[] = ['up', 'down', 'error', 'message', 'close'] satisfies (keyof Events)[];
const SETTING_UP = Symbol('setting up');

/**
 * A PCE or a PCC. A plugin is given the same API as the application, except that what it registers runs
 * only on sessions where it was negotiated. `on`, `check`, `relax` and `beforeSend` return a function that undoes them.
 * Only what is given to `on` may be async.
 */
export class Speaker<R extends Role = Role> {
  readonly role: R;
  readonly clock: Clock;
  /** The codec for peers that have no code points of their own. */
  readonly codec: Codec;

  /** @internal */
  constructor(
    private readonly host: Host,
    private readonly apis: Map<string, unknown>,
    private readonly owner: number,
  ) {
    this.role = host.role as R;
    this.clock = host.clock;
    this.codec = host.codec;
  }

  /** The sessions that are up. */
  get sessions(): Session[] {
    return this.host.table.all().filter((session) => session.state === 'up' && !session.blocked[this.owner]);
  }

  /** Whether a plugin is loaded. */
  has(plugin: AnyPlugin): boolean {
    return this.host.loaded.some(({ id }) => id === plugin.id);
  }

  /** What a loaded plugin offers on this side. */
  use<PceApi, PccApi>({ id }: AnyPlugin<PceApi, PccApi>): R extends 'pce' ? PceApi : PccApi {
    if (!this.apis.has(id)) this.setUp(id);
    const api = this.apis.get(id);
    if (api === SETTING_UP) {
      throw new PcepError(
        'cyclic-plugins',
        `plugins ${quote(this.name)} and ${quote(id)} use each other while they are set up`,
      );
    }
    return api as R extends 'pce' ? PceApi : PccApi;
  }

  private get name(): string {
    return this.owner ? this.host.loaded[this.owner]!.id : 'the application';
  }

  private setUp(id: string): void {
    const owner = this.host.loaded.findIndex((plugin) => plugin.id === id);
    if (owner < 0)
      throw new PcepError('missing-plugin', `${this.name} uses plugin ${quote(id)}, which is not loaded`);
    const { spec, options = {} } = this.host.loaded[owner]!;
    const view = new Speaker(this.host, this.apis, owner);
    this.apis.set(id, SETTING_UP);
    for (const required of this.host.plugins[owner]!.requires) view.use(this.host.loaded[required]!);
    const { capability } = spec;
    if (capability) {
      view.advertise((tlvs) => void tlvs.push(capability));
      view.negotiate((session) => session.peerOpen.tlvs.some(({ kind }) => kind === capability.kind));
    }
    this.apis.set(id, spec[this.host.role]?.(view as never, options as never));
  }

  /** Listens for an event. */
  on<E extends keyof Events>(event: E, listener: Events[E]): () => void;
  /**
   * Handles each received group that passed its checks, or each message. Handlers run in load order, the
   * application's last. Throwing a {@link PcepError} that has a PCErr sends it.
   */
  on<Value extends Received>(
    what: Group<Value> | Declared<Value & Message>,
    handler: (value: Value, session: Session) => unknown,
  ): () => void;
  on(what: string | Target, handler: (...args: never[]) => unknown): () => void {
    const { events, handlers, messages } = this.host.hooks;
    if (typeof what === 'string') {
      if (EVENTS.includes(what)) return events.add(what, this.owner, handler);
      throw new PcepError('bad-option', `there is no event ${quote(what)}; there are ${EVENTS.join(', ')}`);
    }
    return (this.isGroup(what, 'message') ? handlers : messages).add(what.kind, this.owner, handler as never);
  }

  /** Checks each received group before any handler sees it. Throw a {@link PcepError} to refuse it. */
  check<Value extends Received>(
    group: Group<Value>,
    check: (value: Value, session: Session) => void,
  ): () => void;
  /** The same for an object, in whichever group it arrives. */
  check<Value extends PcepObject>(
    object: Declared<Value>,
    check: (value: Value, session: Session, group: Received) => void,
  ): () => void;
  check(what: Target, check: (...args: never[]) => void): () => void {
    const { groupChecks, objectChecks } = this.host.hooks;
    return (this.isGroup(what, 'object') ? groupChecks : objectChecks).add(
      what.kind,
      this.owner,
      check as never,
    );
  }

  /** Lifts another plugin's check or grammar rule, named by the error that it raises. */
  relax(relaxation: Relaxation): () => void {
    return this.host.hooks.relaxations.add(relaxation.error.kind, this.owner, relaxation);
  }

  /** Sees each outgoing group, and may return other objects for it, or throw to stop it. */
  beforeSend(
    group: Group,
    edit: (objects: readonly PcepObject[], session: Session) => readonly PcepObject[] | void,
  ): () => void;
  /** Sees each outgoing object of a kind, in any message, and may throw to stop it. */
  beforeSend<Value extends PcepObject>(
    object: Declared<Value>,
    guard: (value: Value, session: Session) => void,
  ): () => void;
  beforeSend(what: Target, hook: (...args: never[]) => unknown): () => void {
    const { groupEdits, objectGuards } = this.host.hooks;
    return (this.isGroup(what, 'object') ? groupEdits : objectGuards).add(
      what.kind,
      this.owner,
      hook as never,
    );
  }

  private isGroup(what: Target, otherwise: string): boolean {
    if (what?.category === 'group' || what?.category === otherwise) return what.category === 'group';
    throw new PcepError(
      'bad-option',
      `expected a group or ${otherwise}, but ${quote(what?.kind)} is neither`,
    );
  }

  /** Adds TLVs to our Open, or replaces those of plugins loaded earlier. They go by ascending type, but `last` ones after all. */
  advertise(edit: (tlvs: ChildOf<'open'>[], session: Session) => void, { last = false } = {}): void {
    this.host.hooks[last ? 'lastAdvertisers' : 'advertisers'].push({ owner: this.owner, value: edit });
  }

  /** Says from `session.peerOpen` whether this plugin is in use. Throwing a {@link PcepError} refuses the session. */
  negotiate(agrees: (session: Session) => boolean): void {
    this.host.hooks.negotiators.push({ owner: this.owner, value: agrees });
  }

  /** Finds the name that a peer gives itself in its Open. */
  identify(read: (open: Open) => string | undefined): void {
    this.host.hooks.identifiers.push(read);
  }

  /** Names plugins to keep from a peer, before our Open is made and whatever `enable` says. */
  withhold(plugins: (session: Session) => readonly string[]): void {
    this.host.hooks.withholders.push({ owner: this.owner, value: plugins });
  }

  /** Judges each incoming connection by its address, before anything is read from it or sent to it. */
  screen(admits: (address: string) => boolean): void {
    this.host.hooks.screens.push(admits);
  }

  /** Puts a layer, such as TLS, between the transport and the sessions. Call it before `listen` or `connect`. */
  wrapTransport(wrap: (below: Transport) => Transport): void {
    this.host.transport = wrap(this.host.transport);
  }

  /** Passes a failure in a plugin's own callbacks or timers to the `error` listeners. */
  reportError(cause: unknown, session?: Session): void {
    const error =
      cause instanceof PcepError
        ? cause
        : new PcepError('handler-failed', `${this.name}: ${messageOf(cause)}`, { cause });
    this.host.emit('error', session as LiveSession | undefined, error, session, []);
  }

  /**
   * Runs long work in slices of 20 ms, between which timers and sessions have their turn. Jobs run one after
   * another, and one that finds none before it starts at once. Closing rejects those that are left.
   */
  inSlices<T>(steps: Steps<T>): Promise<T> {
    return this.host.slicer.run(steps);
  }

  /** Accepts sessions; by default on 127.0.0.1 port 4189. Port 0 picks a free one. Gives the bound address. */
  listen(at: Partial<Endpoint> = {}): Promise<Endpoint> {
    return this.host.listen(at);
  }

  /** Connects, and keeps reconnecting with back-off. Resolves with the first session, once it is up. */
  connect(options: ConnectOptions = {}): Promise<Session> {
    return this.host.connect(options);
  }

  /** Closes every session with a Close message, and stops listening and reconnecting. */
  close(): Promise<void> {
    return this.host.close();
  }
}

/** A path computation element: the controller. */
export type Pce = Speaker<'pce'>;
/** A path computation client: the router. */
export type Pcc = Speaker<'pcc'>;

function create<R extends Role>(role: R, options: SpeakerOptions): Speaker<R> {
  const host = new Host(role, options);
  const speaker = new Speaker<R>(host, new Map(), 0);
  for (const plugin of host.loaded) speaker.use(plugin);
  return speaker;
}

/** Makes a PCE. Throws if its plugins clash or one is missing. */
export function createPce(options: SpeakerOptions = {}): Pce {
  return create('pce', options);
}

/** Makes a PCC. Throws if its plugins clash or one is missing. */
export function createPcc(options: SpeakerOptions = {}): Pcc {
  return create('pcc', options);
}
