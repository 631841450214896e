import { PcepError, quote } from 'pcepkit';
import { PceccErrors } from './errors.js';

/** A neighbour: the address of its interface, or its router ID, with its interface ID on an unnumbered link. */
export interface NextHop {
  readonly address: string;
  readonly interfaceId?: number;
}

/** Replaces the label with `push`, top first. */
export interface LabelOutput {
  readonly push: readonly number[];
  /** The packet goes to any one of these. Without them this router reads the next label, or delivers it. */
  readonly via?: readonly NextHop[];
  /** While every link to `via` is down, the first of these that works takes its place. */
  readonly backups?: readonly LabelOutput[];
}

/** Follows the IGP to a node, with the label that `index` has in each next hop's SRGB. */
export interface RoutedOutput {
  readonly toward: string;
  readonly index: number;
  readonly mtId: number;
  readonly algorithm: number;
  /** What the last hop before the node sends: no label, explicit null, or the SID. */
  readonly lastHop: 'pop' | 'explicit-null' | 'swap';
}

/** One row of a label table. */
export interface LabelEntry {
  /** An incoming label, or the name of an LSP that starts here. */
  readonly match: number | string;
  /** Each gets a copy of the packet. */
  readonly outputs: readonly (LabelOutput | RoutedOutput)[];
}

/** How a product programs its label table. Calls never overlap. */
export interface LabelForwarding {
  /**
   * Adds an entry, or replaces the one with the same `match`. Throwing refuses it; a {@link PcepError} with a
   * PCErr, such as `PceccErrors.InvalidNextHop`, is sent as it is.
   */
  install(entry: LabelEntry): void | Promise<void>;
  remove(match: LabelEntry['match']): void | Promise<void>;
}

/** Stands before a {@link LabelForwarding}, so that no entry takes the place of another owner's. */
export class LabelGuard {
  private readonly owners = new Map<LabelEntry['match'], string>();
  private queue: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(private readonly forwarding: LabelForwarding | undefined) {}

  ownerOf(match: LabelEntry['match']): string | undefined {
    return this.owners.get(match);
  }

  install(owner: string, entry: LabelEntry): Promise<void> {
    return this.inTurn(async () => {
      const { match } = entry;
      const holder = this.owners.get(match) ?? owner;
      if (holder !== owner)
        throw new PcepError(PceccErrors.InstructionFailed, `${holder} has ${quote(match)}`);
      await this.forwarding!.install(entry);
      this.owners.set(match, owner);
    });
  }

  /** Does nothing if the entry is not this owner's. */
  remove(owner: string, match: LabelEntry['match']): Promise<void> {
    return this.inTurn(async () => {
      if (this.owners.get(match) !== owner) return;
      await this.forwarding!.remove(match);
      this.owners.delete(match);
    });
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }
}
