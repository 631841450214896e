import type { Pce } from 'pcepkit';
import { compute, type Draft, isDraft } from 'pcepkit/compute';
import { placement } from 'pcepkit/placement';
import type { Path } from 'pcepkit/search';
import type { TopologyNode } from 'pcepkit/topology';

/** For each SR router that lacks some, the nodes whose SIDs it lacks. */
export type Gaps = ReadonlyMap<TopologyNode, ReadonlySet<TopologyNode>>;

/**
 * The search takes it that every SR router knows every node SID. One that is away, that refused, or that does
 * not speak PCECC may lack some of ours, so a path is kept off the routers that would be asked to read those.
 * Returns what to call with the gaps whenever they may have changed.
 */
export function guardPaths(pce: Pce): (gaps: Gaps) => void {
  const computer = pce.use(compute);
  const { finder } = computer;
  let gaps: Gaps = new Map();
  let diverted = false;

  function stumblers({ nodes, segments = [] }: Path): TopologyNode[] {
    return segments.flatMap(({ node, link }, i) => {
      const readers = link ? [] : (finder.branches(segments[i - 1]?.node ?? nodes[0]!, node) ?? []);
      return readers.map(({ source }) => source).filter((reader) => gaps.get(reader)?.has(node));
    });
  }

  function avoid({ spec }: Draft, nodes: readonly TopologyNode[]): void {
    spec.exclude = [...(spec.exclude ?? []), { nodes }];
    diverted = true;
  }

  computer.adjust(({ members }) => {
    for (const draft of gaps.size ? members.filter(isDraft) : []) {
      const { spec } = draft;
      if (!spec.segments) continue;
      // Among several paths, the answer may be another than the one tried here.
      const between = [...gaps.keys()].filter((node) => node !== spec.from && node !== spec.to);
      if (members.length > 1 && between.length) avoid(draft, between);
      for (let tries = gaps.size; tries > 0; tries--) {
        const path = finder.path(spec);
        const nodes = path.found ? stumblers(path) : [];
        if (!nodes.length) break;
        avoid(draft, nodes);
      }
    }
  });

  return (next) => {
    const closed = [...gaps].some(([node, lacking]) => (next.get(node)?.size ?? 0) < lacking.size);
    gaps = next;
    if (!closed || !diverted || !pce.has(placement)) return;
    diverted = false;
    pce.use(placement).reoptimise();
  };
}
