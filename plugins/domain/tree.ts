import { type Element, PcepError, quote, type ValueOf } from 'pcepkit';
import type { Iro } from 'pcepkit/paths';
import type { TopologyNode } from 'pcepkit/topology';
import { type Domain, domainOf, holdsNode } from './domains.js';
import { formatDomain, includeRoute } from './text.js';

/** A domain of a sequence, and how many of its hops lead up to and name it. */
interface Stop {
  readonly domain: Domain;
  readonly hops: number;
}

function stopsOf(hops: readonly Element[], rootAs: number | undefined): Stop[] {
  const stops: Stop[] = [];
  hops.forEach((hop, i) => {
    const named = domainOf(hop);
    if (!named) return;
    const before = stops.at(-1);
    const domain = { as: named.as ?? before?.domain.as ?? rootAs, area: named.area };
    // An AS and the area that directly follows it are one domain.
    if (named.area !== undefined && before?.hops === i && before.domain.area === undefined) stops.pop();
    stops.push({ domain, hops: i + 1 });
  });
  return stops;
}

/** The domains that a multicast tree crosses, as one sequence for each branch (RFC 7897 §4.5). */
export class DomainTree {
  /** One IRO for each sequence. */
  readonly routes: readonly ValueOf<typeof Iro>[];

  /** Text has `;` or a line break between sequences. Throws unless each domain is reached in only one way. */
  constructor(sequences: string | readonly (string | readonly Element[])[]) {
    const list =
      typeof sequences === 'string' ? sequences.split(/[;\n]/).filter((one) => one.trim()) : sequences;
    this.routes = list.map(includeRoute);
    const parents = new Map<string, string>();
    this.routes.forEach(({ subobjects }, index) => {
      let parent = '';
      for (const { domain } of stopsOf(subobjects, undefined)) {
        const name = formatDomain(domain);
        const known = parents.get(name) ?? parent;
        if (known !== parent) {
          const [one, other] = [known, parent].map((word) => (word ? `from ${quote(word)}` : 'first'));
          throw new PcepError(
            'bad-value',
            `this is not a tree: ${name} is reached both ${one} and ${other}`,
            { path: `sequence ${index + 1}` },
          );
        }
        parents.set(name, parent);
        parent = name;
      }
    });
  }

  /** The IRO for the path from `root` to one leaf: its branch, up to its own domain. Undefined if the tree lacks that. */
  routeTo(root: TopologyNode, leaf: TopologyNode): ValueOf<typeof Iro> | undefined {
    for (const { subobjects } of this.routes) {
      const stop = stopsOf(subobjects, root.as).find(({ domain }) => holdsNode(domain, leaf));
      if (stop) return includeRoute(subobjects.slice(0, stop.hops));
    }
    return undefined;
  }
}
