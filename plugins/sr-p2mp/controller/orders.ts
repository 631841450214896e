// Keeps the candidate paths at a root as they should be: there, with their leaves, and bound to the right instance.
import { PcepError, quote, type Session } from 'pcepkit';
import { DEFAULT_PREFERENCE, type Rank } from '../candidate.js';
import type { Instance } from './instance.js';
import type { Order, Reported, Roots } from './roots.js';
import { addressOf, type Survey, type Surveyor, type Wanted } from './survey.js';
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
  a.length === b.length && a.every((one, i) => one === b[i]);

export class Orders {
  /** A root must not be asked for a Tree-ID while it gives out another. */
  private readonly creations = new Turns<Session>();

  constructor(
    private readonly roots: Roots,
    private readonly surveyor: Surveyor,
  ) {}

  /** Creates or takes over what the policy lacks. A root that has restarted is asked for the Tree-ID that it had. */
  async establish(survey: Survey, session: Session): Promise<void> {
    const { name, root, candidates } = survey;
    let sibling = this.roots.of(name).find((reported) => reported.session === session);
    for (const candidate of candidates) {
      const { reported } = candidate;
      // Most roots offer it themselves. One that has not may have given it to a standby, which gives it back.
      if (reported && !reported.delegated) await this.roots.adopt(reported).catch(() => {});
      if (reported) continue;
      const address = sibling?.root ?? addressOf(root!);
      if (!address) throw new PcepError('bad-topology', `the root ${quote(root!.id)} has no address`);
      const [former] = this.surveyor.instancesOf(survey, candidate)[0].segments.values();
      sibling = await this.creations.take(session, () => {
        const isFree = former && !this.roots.on(session).some(({ treeId }) => treeId === former.treeId);
        const named = {
          name: `${name}/${candidate.name}`,
          root: address,
          treeId: sibling?.treeId ?? (isFree ? former.treeId : 0),
        };
        return this.roots.create(
          session,
          named,
          rankOf(candidate, session),
          this.leavesFor(survey, address)!,
        );
      });
    }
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

  private leavesFor({ policy }: Survey, root: string): string[] | undefined {
    return (
      policy && [...new Set(policy.leaves.flatMap((leaf) => this.surveyor.leafAddress(leaf, root) ?? []))]
    );
  }
}
