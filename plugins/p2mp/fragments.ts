// Groups that take several messages (RFC 8306 §3.13, RFC 8623 §8).
import {
  type Declared,
  type Element,
  type ErrorDefinition,
  find,
  type Group,
  is,
  type Message,
  PcepError,
  type PcepObject,
  quote,
  type Session,
  type Speaker,
} from 'pcepkit';
import { isLeaves } from './leaves.js';

/** How the fragments of one kind of group are marked and told apart. */
export interface Series<Head extends PcepObject> {
  readonly message: Declared<Message>;
  readonly group: Group;
  /** The object that has the F flag. Every fragment repeats it, and what stands before it. */
  readonly head: Declared<Head>;
  /** The same for the fragments of one group. `before` is the object in front of the head. */
  keyOf(head: Head, before: PcepObject | undefined): string;
  continues(head: Head): boolean;
  /** The head with the F flag. */
  continued(head: Head): Head;
  readonly failure: ErrorDefinition;
}

/** Limits on what a peer has begun to send and not finished. */
export interface FragmentOptions {
  /** How long the last fragment may take after the first. Default 30,000. */
  readonly fragmentTimeoutMs?: number;
  /** The most octets of unfinished groups on one session. Default 16 MiB. */
  readonly maxFragmentBytes?: number;
}

const MAX_MESSAGE = 0xffff;
const HEADER = 4;
/** A peer that leaves more unfinished loses its session. */
const MAX_UNFINISHED = 1024;

/** Without `objects` it has failed, and is kept so that its last fragment is not taken for the whole. */
interface Unfinished {
  objects: PcepObject[] | undefined;
  /** That of the first fragment. */
  head?: PcepObject;
  bytes: number;
  cancel?: () => void;
}

/** Pieces of at most `room` octets. An END-POINTS object stays with what follows it, if one piece can hold that. */
function cut(
  objects: readonly PcepObject[],
  room: number,
  sizeOf: (object: PcepObject) => number,
): PcepObject[][] {
  const sizes = objects.map(sizeOf);
  const pieces: PcepObject[][] = [];
  let left = 0;
  objects.forEach((object, i) => {
    const size = sizes[i]!;
    if (size > room) throw new PcepError('too-long', `a ${object.kind} of ${size} octets fits no message`);
    let run = size;
    if (isLeaves(object))
      for (let j = i + 1; j < objects.length && !isLeaves(objects[j]); j++) run += sizes[j]!;
    if ((run <= room ? run : size) > left) {
      pieces.push([]);
      left = room;
    }
    pieces.at(-1)!.push(object);
    left -= size;
  });
  return pieces;
}

/** The last head, with the TLVs that only the first had, such as the name of a new LSP. */
function mergedHead(first: PcepObject, last: PcepObject): PcepObject {
  const tlvsOf = (head: PcepObject): readonly Element[] => (head as { tlvs?: readonly Element[] }).tlvs ?? [];
  const kinds = new Set(tlvsOf(last).map(({ kind }) => kind));
  const lost = tlvsOf(first).filter(({ kind }) => !kinds.has(kind));
  return lost.length ? ({ ...last, tlvs: [...tlvsOf(last), ...lost] } as PcepObject) : last;
}

/** Cuts long groups up, and puts those of a peer together. */
export class Fragments {
  private readonly unfinished = new WeakMap<Session, Map<string, Unfinished>>();
  private readonly timeoutMs: number;
  private readonly maxBytes: number;

  /** @internal */
  constructor(
    private readonly speaker: Speaker,
    { fragmentTimeoutMs = 30_000, maxFragmentBytes = 16 * 2 ** 20 }: FragmentOptions,
  ) {
    for (const [name, value] of Object.entries({ fragmentTimeoutMs, maxFragmentBytes }))
      if (!(value >= 1)) throw new PcepError('bad-option', `${name} must be 1 or more, not ${quote(value)}`);
    [this.timeoutMs, this.maxBytes] = [fragmentTimeoutMs, maxFragmentBytes];
    speaker.on('down', (session) => this.unfinished.get(session)?.forEach(({ cancel }) => cancel?.()));
  }

  /** Sends a group in as many messages as it needs. */
  send<Head extends PcepObject>(
    session: Session,
    series: Series<Head>,
    objects: readonly PcepObject[],
  ): void {
    const whole = session.compose(series.group, objects);
    try {
      return session.send(whole);
    } catch (thrown) {
      if ((thrown as PcepError).code !== 'too-long') throw thrown;
    }
    const sizeOf = (some: readonly PcepObject[]): number =>
      session.codec.encode({ ...whole, objects: some }).length - HEADER;
    const head = find(whole, series.head)!;
    const before = whole.objects.slice(0, whole.objects.indexOf(head));
    const room = MAX_MESSAGE - HEADER - sizeOf([...before, head]);
    const pieces = cut(whole.objects.slice(before.length + 1), room, (object) => sizeOf([object]));
    for (const piece of pieces) {
      const marked = piece === pieces.at(-1) ? head : series.continued(head);
      session.send({ ...whole, objects: [...before, marked, ...piece] });
    }
  }

  /** Calls `handler` with the objects of each whole group. It may throw a PCErr, as any handler may. */
  listen<Head extends PcepObject>(
    series: Series<Head>,
    handler: (objects: readonly PcepObject[], session: Session) => unknown,
  ): void {
    const { speaker } = this;
    const keyAt = (objects: readonly PcepObject[], i: number): string =>
      `${series.group.kind} ${series.keyOf(objects[i] as Head, objects[i - 1])}`;
    /** The message that is being handled, until a group of ours in it has passed its checks. */
    let doubtful: Message | undefined;

    speaker.on<Message>(series.message, (message) => void (doubtful = message));
    // A fragment that a check has refused never comes to us, and the others must not pass for the whole.
    speaker.on('error', ({ fromPeer, numbers }, session) => {
      const { objects = [] } = (session && numbers && !fromPeer && doubtful) || {};
      if (!series.group.when!(objects)) return;
      doubtful = undefined;
      objects.forEach((head, i) => {
        if (is(head, series.head)) this.spoil(session!, keyAt(objects, i), series.continues(head));
      });
    });
    speaker.on(series.group, ({ objects }, session) => {
      if (doubtful?.objects.at(-1) === objects.at(-1)) doubtful = undefined;
      const at = objects.findIndex((object) => is(object, series.head));
      const whole = this.gather(session, series, keyAt(objects, at), objects, at);
      return whole && handler(whole, session);
    });
  }

  private gather<Head extends PcepObject>(
    session: Session,
    series: Series<Head>,
    key: string,
    objects: readonly PcepObject[],
    at: number,
  ): readonly PcepObject[] | undefined {
    const more = series.continues(objects[at] as Head);
    const earlier = this.unfinished.get(session)?.get(key);
    if (!earlier && !more) return objects;
    const entry = earlier ?? this.begin(session, key, []);
    const gathered = entry.objects;
    if (!gathered) {
      if (more) return undefined;
      this.spoil(session, key, false);
      throw new PcepError(series.failure, 'its earlier fragments were dropped');
    }
    entry.head ??= objects[at]!;
    for (const object of objects.slice(at + 1)) gathered.push(object);
    if (!more) {
      this.spoil(session, key, false);
      return [...objects.slice(0, at), mergedHead(entry.head, objects[at]!), ...gathered];
    }

    entry.bytes += session.codec.encode({ kind: series.group.message, objects }).length;
    const bytes = [...this.unfinished.get(session)!.values()].reduce((sum, { bytes }) => sum + bytes, 0);
    if (bytes > this.maxBytes) {
      this.spoil(session, key, true);
      throw new PcepError(series.failure, `more than ${this.maxBytes} octets are unfinished`);
    }
    if (session.state !== 'up') return undefined;
    entry.cancel ??= this.speaker.clock.after(this.timeoutMs, () => {
      this.spoil(session, key, true);
      const subjects = objects.filter(({ kind }) =>
        series.group.parts[series.group.subject!]!.kinds.includes(kind),
      );
      session.sendError(
        new PcepError(series.failure, `no last fragment came in ${this.timeoutMs} ms`),
        subjects,
      );
    });
    return undefined;
  }

  private begin(session: Session, key: string, objects: Unfinished['objects']): Unfinished {
    const entry = { objects, bytes: 0 };
    const all = (this.unfinished.get(session) ?? new Map<string, Unfinished>()).set(key, entry);
    this.unfinished.set(session, all);
    if (all.size > MAX_UNFINISHED)
      session.close('unexplained', new PcepError('closed', `${all.size} fragmented groups are unfinished`));
    return entry;
  }

  /** Drops what has been gathered. With `more`, what is still to come will be dropped too. */
  private spoil(session: Session, key: string, more: boolean): void {
    const all = this.unfinished.get(session);
    all?.get(key)?.cancel?.();
    all?.delete(key);
    if (more) this.begin(session, key, undefined);
  }
}
