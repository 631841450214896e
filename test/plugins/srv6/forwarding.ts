// IPv6 routers that know only their own SIDs and the IGP, and forward over every equal-cost next hop.

function distancesTo(topology, target) {
  const distances = new Map([[target, 0]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const link of topology.links().filter(({ up }) => up)) {
      const through = costOf(link) + (distances.get(link.target) ?? Infinity);
      if (through < (distances.get(link.source) ?? Infinity)) changed = !!distances.set(link.source, through);
    }
  }
  return distances;
}

const costOf = (link) => (link.source.pseudonode ? 0 : link.igpMetric);
const isLoopFree = (from, walk) =>
  new Set([from, ...walk.map(({ target }) => target)]).size === walk.length + 1;

export function srv6RoutersOf(topology) {
  const tables = new Map(topology.nodes().map((node) => [node, distancesTo(topology, node)]));
  const owners = [...topology.nodes(), ...topology.links()].filter(({ srv6Sid }) => srv6Sid);

  function route(at, to, trail = []) {
    if (at === to) return [[]];
    const distance = tables.get(to);
    return at.outgoing
      .filter(({ up, target }) => up && target !== at && !trail.includes(target))
      .filter((link) => costOf(link) + distance.get(link.target) === distance.get(at))
      .flatMap((link) => route(link.target, to, [...trail, at]).map((rest) => [link, ...rest]));
  }

  /** The walks so far, after one more SID. None if the packet is dropped. */
  function follow(from, walks, sid) {
    const [owner, rival] = owners.filter(({ srv6Sid }) => srv6Sid === sid);
    if (!owner || rival || owner.up === false || !walks.length) return [];
    const ways = route(walks[0].at(-1)?.target ?? from, owner.source ?? owner);
    return walks.flatMap((walk) => ways.map((way) => [...walk, ...way, ...(owner.source ? [owner] : [])]));
  }

  return {
    /** Every walk that a packet with these SIDs can take. */
    send: (from, sids) => sids.reduce((walks, sid) => follow(from, walks, sid), [[]]),

    /** The walks of every loop-free list of up to `depth` SIDs in which an End.X SID is read where the last one led. */
    lists(from, to, depth) {
      const extend = (at, walks, left) => {
        if (at === to) return [walks];
        const usable = owners.filter((owner) => left && owner !== at && (owner.source ?? at) === at);
        return usable.flatMap((owner) => {
          const longer = follow(from, walks, owner.srv6Sid);
          const goes = longer.length && longer.every((walk) => isLoopFree(from, walk));
          return goes ? extend(owner.target ?? owner, longer, left - 1) : [];
        });
      };
      return extend(from, [[]], depth);
    },
  };
}
