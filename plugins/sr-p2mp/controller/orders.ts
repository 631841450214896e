// Keeps the candidate paths at a root as they should be: there, with their leaves, and bound to the right instance.
import { PcepError, quote, type Session } from 'pcepkit';
import { DEFAULT_PREFERENCE, type Rank } from '../candidate.js';
import type { Instance } from './instance.js';
import type { Order, Reported, Roots } from './roots.js';
import { addressOf, type Survey, type Surveyor, type Wanted } from './survey.js';
import type { TreeIds } from './tree-ids.js';
import { Turns } from '../turns.js';

/** FNV-1a, so that a candidate path has the same discriminator whichever PCE creates it. */
const hashOf = (text: string): number =>
  new TextEncoder()
    .encode(text)
    .reduce((hash, octet) => Math.imul(hash ^ octet, 0x01000193) >>> 0, 0x811c9dc5);

function rankOf({ name, preference, reported }: Wanted, { localAddress: address }: Session): Rank {
  const rank = reported?.rank ?? {
    preference: DEFAULT_PREFERENCE,
    origin: 'pcep',
    asn: 0,
    address,
    discriminator: hashOf(name),
  };
  return { ...rank, preference: preference ?? rank.preference };
}

const sameList = (a: readonly string[], b: readonly string[]): boolean =>
  a === b || (a.length === b.length && a.every((one, i) => one === b[i]));

export class Orders {
  /** A root must not be asked for a Tree-ID while it gives out another. */
  private readonly creations = new Turns<Session>();

  constructor(
    private readonly roots: Roots,
    private readonly surveyor: Surveyor,
    private readonly treeIds: TreeIds,
  ) {}

  /** Gives the candidate paths that the root has and delegates to us. */
  async takeOver({ policy, candidates }: Survey): Promise<Wanted[]> {
    // Most roots offer it themselves. One that has not may have given it to a standby, which gives it back.
    for (const { reported } of policy ? candidates : [])
      if (reported && !reported.delegated) await this.roots.adopt(reported).catch(() => {});
    return candidates.filter(({ reported }) => reported?.delegated);
  }

  /** Creates or takes over what the policy lacks. */
  async establish(survey: Survey, session: Session): Promise<void> {
    const { name, root, candidates } = survey;
    await this.takeOver(survey);
    let sibling = this.roots.of(name).find((reported) => reported.session === session);
    for (const candidate of candidates.filter(({ reported }) => !reported)) {
      const address = sibling?.root ?? addressOf(root!);
      if (!address) throw new PcepError('bad-topology', `the root ${quote(root!.id)} has no address`);
      sibling = await this.creations.take(session, () => {
        const treeId = sibling?.treeId ?? this.treeIds.toAsk(survey, session);
        const named = { name: `${name}/${candidate.name}`, root: address, treeId };
        return this.roots.create(
          session,
          named,
          rankOf(candidate, session),
          this.leavesFor(survey, address)!,
        );
      });
    }
    await this.treeIds.remember(name, sibling!.treeId);
  }

  /** Sends an update unless the root is known to have all that it would say. `instance` is the one to be bound to. */
  async give(
    survey: Survey,
    candidate: Wanted,
    instance: Instance | undefined,
    administrative?: boolean,
  ): Promise<void> {
    const reported = candidate.reported!;
    const { told, session } = reported;
    const segment = instance?.segments.get(survey.root!.id);
    const own = segment?.plspId === reported.plspId ? segment : undefined;
    const order: Order = {
      instanceId: own?.instanceId ?? reported.instanceId,
      ccId: own?.ccId,
      administrative: administrative ?? reported.administrative,
      rank: rankOf(candidate, session),
      leaves: this.leavesFor(survey, reported.root) ?? reported.leaves,
    };
    if (!told || !this.isKnown(reported, told, order, !!instance))
      await this.roots.tell(reported, instance ? order : { ...order, ccId: told?.ccId });
  }

  private isKnown(reported: Reported, told: Order, order: Order, binds: boolean): boolean {
    return (
      (!binds || (told.ccId === order.ccId && reported.instanceId === order.instanceId)) &&
      told.administrative === order.administrative &&
      (!reported.initiated ||
        (told.rank.preference === order.rank.preference && sameList(told.leaves, order.leaves)))
    );
  }

  private leavesFor({ policy }: Survey, root: string): readonly string[] | undefined {
    return policy && this.surveyor.leafAddresses(policy, root);
  }
}
