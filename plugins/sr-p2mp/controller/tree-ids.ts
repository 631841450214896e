// Services at a root are bound to a Tree-ID, so a policy keeps its own when the root forgets it.
import type { Pce, Session } from 'pcepkit';
import { type Store, store } from 'pcepkit/store';
import { type Topology, topology } from 'pcepkit/topology';
import { policyKey, type TreePolicy } from './policy.js';
import type { Roots } from './roots.js';
import type { Survey } from './survey.js';

const TREE_IDS = 'tree-ids/';
export const treeIdKey = (name: string): string => TREE_IDS + encodeURIComponent(name);

export class TreeIds {
  private readonly state: Store;
  private readonly network: Topology;
  /** The sessions whose root has every Tree-ID that is stored for it. */
  private readonly restored = new WeakSet<Session>();

  constructor(
    pce: Pce,
    private readonly roots: Roots,
  ) {
    [this.state, this.network] = [pce.use(store), pce.use(topology)];
  }

  async remember(name: string, treeId: number): Promise<void> {
    if (this.state.get(treeIdKey(name)) !== treeId) await this.state.commit({ [treeIdKey(name)]: treeId });
  }

  /** What to ask a root for. 0 lets it choose, which is safe only once it cannot choose another policy's. */
  toAsk({ name, root }: Survey, session: Session): number {
    const former = this.state.get(treeIdKey(name)) as number | undefined;
    if (former === undefined && this.restored.has(session)) return 0;
    const taken = new Set(this.roots.on(session).map(({ treeId }) => treeId));
    if (former !== undefined && !taken.has(former)) return former;

    const owed = this.state.entries(TREE_IDS).flatMap(([key, treeId]) => {
      const policy = this.state.get(policyKey(decodeURIComponent(key.slice(TREE_IDS.length))));
      const isHere = !!policy && this.network.find((policy as unknown as TreePolicy).root) === root;
      return isHere && !taken.has(treeId as number) ? (treeId as number) : [];
    });
    if (!owed.length) {
      this.restored.add(session);
      return 0;
    }
    for (const treeId of owed) taken.add(treeId);
    let free = owed[0]!;
    while (taken.has(free)) free = (free % 0xffffffff) + 1;
    return free;
  }
}
