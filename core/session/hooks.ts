import type { Open } from '../base/codecs.js';
import type { Message, PcepObject } from '../codec/definitions.js';
import type { ChildOf } from '../codec/field-types.js';
import type { ErrorDefinition, PcepError } from '../errors.js';
import type { Received } from './groups.js';
import type { Session } from './session.js';

/** What a PCE or PCC tells its listeners. */
export interface Events {
  up(session: Session): unknown;
  /** A session that was up has ended. */
  down(session: Session, reason: PcepError): unknown;
  /**
   * Something went wrong: a PCErr was sent or received, a session did not come up, or a handler
   * threw. `subjects` are the RP or SRP objects concerned.
   */
  error(error: PcepError, session: Session | undefined, subjects: readonly PcepObject[]): unknown;
  /** Every message, before it is acted on or after it is encoded. */
  message(message: Message, direction: 'in' | 'out', session: Session): unknown;
  /** The PCE or PCC is closing for good; plugins release their timers. */
  close(): unknown;
}

/** Lifts one of another plugin's checks, on sessions where this plugin was negotiated. */
export interface Relaxation {
  readonly error: ErrorDefinition;
  readonly when: (objects: readonly PcepObject[], session: Session) => boolean;
  /** Stands in for a missing mandatory object. Without it, such an error is not lifted. */
  readonly substitute?: PcepObject;
}

interface Owned<T> {
  readonly owner: number;
  readonly value: T;
}

/** Hooks by name. Lists are replaced, never changed, so a hook may add or remove others while it runs. */
export class HookTable<T> {
  private readonly lists = new Map<string, readonly Owned<T>[]>();

  add(name: string, owner: number, value: T): () => void {
    const hook = { owner, value };
    this.lists.set(name, [...this.get(name), hook]);
    return () =>
      void this.lists.set(
        name,
        this.get(name).filter((other) => other !== hook),
      );
  }

  get(name: string): readonly Owned<T>[] {
    return this.lists.get(name) ?? NONE;
  }
}

const NONE: readonly never[] = [];

/** Everything that plugins and the application have registered. Owner 0 is core and the application. */
export class Hooks {
  readonly events = new HookTable<(...args: never[]) => unknown>();
  readonly messages = new HookTable<(message: Message, session: Session) => unknown>();
  readonly handlers = new HookTable<(group: Received, session: Session) => unknown>();
  readonly groupChecks = new HookTable<(group: Received, session: Session) => void>();
  readonly objectChecks = new HookTable<(object: PcepObject, session: Session, group: Received) => void>();
  readonly relaxations = new HookTable<Relaxation>();
  readonly groupEdits = new HookTable<
    (objects: readonly PcepObject[], session: Session) => readonly PcepObject[] | void
  >();
  readonly objectGuards = new HookTable<(object: PcepObject, session: Session) => void>();
  readonly advertisers: Owned<(tlvs: ChildOf<'open'>[], session: Session) => void>[] = [];
  readonly lastAdvertisers: Hooks['advertisers'] = [];
  readonly negotiators: Owned<(session: Session) => boolean>[] = [];
  readonly withholders: Owned<(session: Session) => readonly string[]>[] = [];
  readonly screens: ((address: string) => boolean)[] = [];
  readonly identifiers: ((open: Open) => string | undefined)[] = [];
}
