import { type Element, PcepError, type Session } from 'pcepkit';
import { allowsRemote } from './capability.js';
import type { Item } from './catalogue.js';
import { LS_OBJECTS, LsErrors, LsNode, type LsObject, LSRpt } from './codecs.js';
import { difference, holding } from './updates.js';

const HEADER_OCTETS = 4;
const MESSAGE_OCTETS = 65532;

function objectOf(
  { kind, protocol, lsId, descriptors }: Item,
  attributes: readonly Element[],
  flags: { first?: boolean; sync?: boolean; remove?: boolean },
): LsObject {
  const { first, sync, remove } = flags;
  const bare = LS_OBJECTS.find((one) => one.kind === kind)!({ protocol, lsId, sync, remove });
  const tlvs = [...(first ? descriptors : []), ...(attributes.length ? [holding(bare, attributes)] : [])];
  return { ...bare, tlvs };
}

/** Sends one PCE the snapshot and then the changes. While the PCE is behind, changes to an element are joined. */
export class Feed {
  private readonly remote: boolean;
  /** The attributes that the PCE has, or will have once the snapshot is through. */
  private readonly sent = new Map<Item, readonly Element[]>();
  private readonly pending = new Set<Item>();
  private snapshot: Iterator<LsObject, undefined> | undefined;
  /** It did not fit the last message. */
  private spare: LsObject | undefined;
  private waiting = false;

  constructor(
    private readonly session: Session,
    items: readonly Item[],
  ) {
    this.remote = allowsRemote(session);
    for (const item of items) if (this.covers(item)) this.sent.set(item, item.attributes!);
    this.snapshot = this.synchronise();
    this.pump();
  }

  add(items: readonly Item[]): void {
    for (const item of items) {
      if (item.attributes ? this.covers(item) : this.sent.has(item)) this.pending.add(item);
      else this.pending.delete(item);
    }
    this.pump();
  }

  private covers({ protocol }: Item): boolean {
    return this.remote || protocol === 'direct';
  }

  /** §6.3. */
  private *synchronise(): Generator<LsObject, undefined> {
    for (const [item, attributes] of this.sent) yield objectOf(item, attributes, { first: true, sync: true });
    yield LsNode({ lsId: 0n });
  }

  private changeOf(item: Item): LsObject | undefined {
    const [before, now] = [this.sent.get(item), item.attributes];
    if (!now) {
      this.sent.delete(item);
      return objectOf(item, [], { remove: true });
    }
    this.sent.set(item, now);
    const changed = before ? difference(before, now) : now;
    return !before || changed.length ? objectOf(item, changed, { first: !before }) : undefined;
  }

  /** What is due, in order. It may be left at any point. */
  private *due(): Generator<LsObject> {
    if (this.spare) yield this.spare;
    for (let next; (next = this.snapshot?.next().value);) yield next;
    this.snapshot = undefined;
    for (const item of this.pending) {
      this.pending.delete(item);
      const change = this.changeOf(item);
      if (change) yield change;
    }
  }

  private nextMessage(): LsObject[] {
    const objects: LsObject[] = [];
    let size = HEADER_OCTETS;
    for (const object of this.due()) {
      size += this.session.codec.encode(LSRpt({ objects: [object] })).length - HEADER_OCTETS;
      this.spare = size > MESSAGE_OCTETS ? object : undefined;
      if (this.spare) break;
      objects.push(object);
    }
    return objects;
  }

  private pump(): void {
    const { session } = this;
    try {
      while (session.state === 'up' && !session.congested) {
        const objects = this.nextMessage();
        if (!objects.length) return;
        session.send(LSRpt({ objects }));
      }
    } catch (cause) {
      // §6.3. To leave the element out would leave the PCE with a wrong view and no sign of it.
      return session.sendError(new PcepError(LsErrors.Internal, (cause as Error).message, { cause }));
    }
    if (this.waiting || session.state !== 'up') return;
    this.waiting = true;
    void session.drained().then(() => {
      this.waiting = false;
      this.pump();
    });
  }
}
