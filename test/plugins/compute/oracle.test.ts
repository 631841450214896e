// Random constraints go over the wire as PCEP objects, and each answer is judged by exhaustive search.
import { find } from 'pcepkit';
import { ExcludedIpv4, ExcludedIpv6, ExcludedSrlg, ExcludedUnnumbered, Exrs, Xro } from 'pcepkit/exclusions';
import { Objective } from 'pcepkit/objectives';
import { addressHop, Iro, Metric } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { allPaths, byRank, meets, rankOf, survivors } from '../search/exhaustive.js';
import { routersOf } from '../search/forwarding.js';
import { randomNetwork, randomSpec, seeded } from '../search/networks.js';
import { lab, labelsOf } from './support.js';

const ROUNDS = roundsOf(20);
const MSD = 3;

/** Gives each link addresses of one family, or interface IDs. Returns the directions of each cable. */
function number(network, { pick }, v6) {
  for (const node of network.nodes())
    network.changeNode(node, {
      routerId: `192.0.2.${node.index + 1}`,
      addresses: [`2001:db8::${node.index + 1}`],
      msd: MSD,
    });
  const cables = [];
  for (const link of network.links()) {
    const [last, back] = cables.at(-1) ?? [];
    if (!back && last?.source === link.target && last.target === link.source) cables.at(-1).push(link);
    else cables.push([link]);
  }
  cables.forEach((cable, i) => {
    const prefix = pick([v6 ? `2001:db8:${i + 1}::` : `10.1.${i}.`, undefined]);
    cable.forEach((link, side) =>
      network.changeLink(
        link,
        prefix
          ? { sourceAddresses: [prefix + (1 + side)], targetAddresses: [prefix + (2 - side)] }
          : { sourceInterface: 2 * i + 1 + side, targetInterface: 2 * i + 2 - side },
      ),
    );
  });
  return cables;
}

/** An exclusion as the oracle takes it, with the subobject that says the same. */
function exclusion({ pick, below, chance }, network, cables) {
  const [node, links, srlg, desired] = [pick(network.nodes()), pick(cables), 1 + below(9), chance(0.4)];
  const [{ source, sourceInterface, sourceAddresses }] = links;
  const [address] = sourceAddresses;
  const onLink = (attribute) =>
    address
      ? (address.includes(':') ? ExcludedIpv6 : ExcludedIpv4)({ address, attribute, desired })
      : ExcludedUnnumbered({ routerId: source.routerId, interfaceId: sourceInterface, attribute, desired });
  return pick([
    {
      desired,
      nodes: [node],
      subobject: ExcludedIpv4({ address: node.routerId, attribute: 'node', desired }),
    },
    { desired, nodes: [source], subobject: onLink('node') },
    { desired, links, subobject: onLink('interface') },
    { desired, srlgs: links.flatMap(({ srlgs }) => srlgs), subobject: onLink('srlg') },
    { desired, srlgs: [srlg], subobject: ExcludedSrlg({ srlg, desired }) },
  ]);
}

function randomRequest(random, network, cables) {
  const { chance, below, pick } = random;
  const several = (odds, make) => Array.from({ length: chance(odds) ? 1 + below(2) : 0 }, make);
  const excluded = () => exclusion(random, network, cables);
  const kinds = ['bandwidth', 'affinities', 'bounds', 'objectives'].filter(() => chance(0.3));
  const { from, to, objective, ...attributes } = randomSpec(random, network, kinds);
  const exclude = several(0.4, excluded);
  const via = several(0.3, () => ({
    nodes: [pick(network.nodes())],
    strict: chance(0.25),
    avoid: several(0.3, excluded),
  }));

  const subobjectsOf = (list) => ({ subobjects: list.map(({ subobject }) => subobject) });
  const hops = via.flatMap(({ nodes, strict, avoid }) => [
    ...(avoid.length ? [Exrs(subobjectsOf(avoid))] : []),
    addressHop(nodes[0].routerId, { loose: !strict }),
  ]);
  const objects = [
    objective && Objective({ mandatory: true, code: { load: 'mlp', residual: 'mbp' }[objective] }),
    hops.length && Iro({ mandatory: true, subobjects: hops }),
    exclude.length && Xro({ mandatory: true, ...subobjectsOf(exclude) }),
  ].filter(Boolean);
  return { spec: { from, to, objective, exclude, via, ...attributes }, query: { ...attributes, objects } };
}

const linkOf = (network, { address, routerId, interfaceId }) =>
  network
    .links()
    .find(({ target, targetAddresses, targetInterface }) =>
      address
        ? targetAddresses.includes(address)
        : target.routerId === routerId && targetInterface === interfaceId,
    );

test.each([
  ['RSVP-TE', RSVP_TE],
  ['SR-MPLS', SR_MPLS],
])(
  'an %s request gets the best path that meets its objects, and NO-PATH only if there is none',
  async (_, setupType) => {
    const seen = { path: 0, none: 0 };
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const network = randomNetwork(random);
      const v6 = random.chance(0.5);
      const cables = number(network, random, v6);
      const { request, errors, close } = await lab(network);
      const routers = routersOf(network);
      for (let n = 0; n < 12; n++) {
        const { spec, query } = randomRequest(random, network, cables);
        const { from, to } = spec;
        const candidates =
          setupType === SR_MPLS
            ? routers.lists(from, to, MSD).map(({ walks }) => walks)
            : allPaths(from, to).map((path) => [path]);
        const fit = survivors([spec], candidates, (walks, holds) =>
          walks.every((walk) => meets(network, spec, walk, holds)),
        );
        const ends = v6 ? { source: from.addresses[0], destination: to.addresses[0] } : {};
        const [path] = (await request(from.id, to.id, { ...query, ...ends, setupType })).paths;
        const place = `seed ${seed}, request ${n}`;
        seen[path ? 'path' : 'none']++;
        expect(!!path, place).toBe(fit.length > 0);
        if (!path) continue;

        const walks =
          setupType === SR_MPLS
            ? routers.send(from, labelsOf(path.hops))
            : [path.hops.map((hop) => linkOf(network, hop))];
        const textOf = (some) => some.map((walk) => walk.map(({ index }) => index)).join(' ');
        expect(fit.map(textOf), place).toContain(textOf(walks));
        const rank = rankOf(network, spec, walks);
        expect(rank, place).toEqual(fit.map((one) => rankOf(network, spec, one)).sort(byRank)[0]);
        expect(find(path.attributes, Metric).value, place).toBeCloseTo(rank[1], 4);
      }
      expect(errors).toEqual([]);
      await close();
    }
    expect(Math.min(seen.path, seen.none)).toBeGreaterThan(2 * ROUNDS);
  },
);
