// The routers' own shortest paths. It shares no code with the PCE's search, so that each checks the other.
import type { TopologyNode } from 'pcepkit/topology';
import { type Way, waysFrom } from './label-table.js';

const isUp = (way: Way): boolean => way.every(({ up }) => up);

function distancesTo(target: TopologyNode): Map<TopologyNode, number> {
  const distances = new Map([[target, 0]]);
  const queue = new Set([target]);
  for (const node of queue) {
    queue.delete(node);
    for (const { source, up, igpMetric } of node.incoming) {
      const distance = distances.get(node)! + (source.pseudonode ? 0 : igpMetric);
      if (!up || distance >= (distances.get(source) ?? Infinity)) continue;
      distances.set(source, distance);
      queue.add(source);
    }
  }
  return distances;
}

/** Gives every equal-cost first hop from one router to another. It holds for as long as the topology does. */
export function createIgp(): (from: TopologyNode, to: TopologyNode) => Way[] {
  const known = new Map<TopologyNode, Map<TopologyNode, number>>();
  return (from, to) => {
    const distances = known.get(to) ?? distancesTo(to);
    known.set(to, distances);
    return waysFrom(from).filter(
      (way) => isUp(way) && way[0]!.igpMetric + distances.get(way.at(-1)!.target)! === distances.get(from),
    );
  };
}
