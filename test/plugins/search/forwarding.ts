// Routers that know only their own labels and the IGP, and forward a packet over every equal-cost next hop.

const blockOf = (node) =>
  (node.srgb ?? [{ start: 16000, size: 1000 }]).flatMap(({ start, size }) =>
    Array.from({ length: size }, (_, i) => start + i),
  );
const routed = (link) => link.up && link.source.as === link.target.as;

/** A router's adjacencies: one for each plain link, and one for each other router on each of its LANs. */
const adjacenciesOf = (node) =>
  node.outgoing.flatMap((link) => {
    const { target, igpMetric: cost, sid, lanSids } = link;
    if (!target.pseudonode) return { links: [link], end: target, cost, sid };
    return target.outgoing.map((exit) => ({
      links: [link, exit],
      end: exit.target,
      cost,
      sid: lanSids?.find(({ neighbour }) => neighbour === exit.target.id)?.sid,
    }));
  });

function distancesTo(topology, target) {
  const distances = new Map([[target, 0]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const link of topology.links().filter(routed)) {
      const through =
        (link.source.pseudonode ? 0 : link.igpMetric) + (distances.get(link.target) ?? Infinity);
      if (through < (distances.get(link.source) ?? Infinity)) changed = !!distances.set(link.source, through);
    }
  }
  return distances;
}

export function routersOf(topology) {
  const blocks = new Map(topology.nodes().map((node) => [node, blockOf(node)]));
  const adjacencies = new Map(topology.nodes().map((node) => [node, adjacenciesOf(node)]));
  const distances = new Map();
  const indexOf = (node) => (node.sid === undefined ? -1 : blocks.get(node).indexOf(node.sid));

  /** The branches of one label and the node where they end, or undefined if any router drops the packet. */
  function carry(head, at, label, trail = []) {
    const adjacency = !trail.length && adjacencies.get(at).find(({ sid }) => sid === label);
    if (adjacency)
      return adjacency.links.every(({ up }) => up)
        ? { end: adjacency.end, branches: [adjacency.links] }
        : undefined;
    const speaksSr = at === head || at.sid !== undefined || at.srgb;
    const index = speaksSr ? blocks.get(at).indexOf(label) : -1;
    const end = topology.nodes().find((node) => index >= 0 && node.as === at.as && indexOf(node) === index);
    if (!end || trail.includes(at)) return undefined;
    if (end === at) return { end, branches: [[]] };
    if (!distances.has(end)) distances.set(end, distancesTo(topology, end));
    const distance = distances.get(end);
    const next = adjacencies
      .get(at)
      .filter(
        (hop) =>
          hop.links.every(routed) && hop.end !== at && hop.cost + distance.get(hop.end) === distance.get(at),
      );
    const onward = next.map((hop) => carry(head, hop.end, blocks.get(hop.end)[index], [...trail, at]));
    if (!next.length || onward.includes(undefined)) return undefined;
    return {
      end,
      branches: next.flatMap((hop, i) => onward[i].branches.map((rest) => [...hop.links, ...rest])),
    };
  }

  const join = (walks, { branches }) =>
    walks.flatMap((walk) => branches.map((branch) => [...walk, ...branch]));
  const loopFree = (from, walk) =>
    new Set([from, ...walk.map(({ target }) => target)]).size === walk.length + 1;

  return {
    /** Every walk that a packet with these labels can take; undefined if one is dropped. */
    send(from, labels) {
      let [at, walks] = [from, [[]]];
      for (const label of labels) {
        const step = carry(from, at, label);
        if (!step) return undefined;
        [at, walks] = [step.end, join(walks, step)];
      }
      return walks;
    },

    /** Every list of up to `depth` labels whose walks all reach `to` with no loop. */
    lists(from, to, depth) {
      const extend = (at, labels, walks) => {
        if (at === to) return [{ labels, walks }];
        if (labels.length === depth) return [];
        const choices = [
          ...adjacencies.get(at).map(({ sid }) => sid),
          ...topology.nodes().map((node) => blocks.get(at)[indexOf(node)]),
        ];
        return choices.flatMap((label) => {
          const step = label !== undefined && carry(from, at, label);
          const longer = step && step.end !== at && join(walks, step);
          return longer && longer.every((walk) => loopFree(from, walk))
            ? extend(step.end, [...labels, label], longer)
            : [];
        });
      };
      return extend(from, [], [[]]);
    },
  };
}
