// The PCECC lab, with what tests of trees keep asking.
import { pcecc } from 'pcepkit/pcecc';
import { srP2mp, treeEntry } from 'pcepkit/sr-p2mp';
import { expect } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';

export { addressOf, networkOf };
export const UNABLE = { enable: { 'sr-p2mp': false } };
/** For seeded runs. k and l are short cuts, and are meant to be `UNABLE`. */
export const MESH = 'ab ac:12 bc:7 bd ce:9 de:14 df eg:11 fg fh:8 gi hi:13 hj ij:6 bk:4 kf:5 cl:6 lg:7';

/** Gives the latest connection of each router, by its address. */
function connectionsOf(transport) {
  const [latest, { connect }] = [new Map(), transport];
  transport.connect = async (to) => latest.set(to.localAddress, await connect(to)).get(to.localAddress);
  return latest;
}

/** `routers` has options by id; false leaves one out. */
export async function startLab(build, { routers = {}, ...options } = {}) {
  const lab = createLab(typeof build === 'string' ? () => networkOf(build) : build);
  const ids = lab.plane.network.nodes().flatMap(({ id, pseudonode }) => (pseudonode ? [] : id));
  const connections = connectionsOf(lab.transport);
  const both = (a, b) =>
    [lab.site.network, lab.plane.network].flatMap((network) =>
      network
        .links()
        .filter(({ source, target }) => [a + b, b + a].includes(source.id + target.id))
        .map((link) => [network, link]),
    );

  Object.assign(lab, {
    ids,
    async start(more) {
      lab.site = await lab.startPce({ ...options, ...more });
      lab.trees = lab.site.pce.use(srP2mp);
      return lab.site;
    },
    root: (id) => lab.routers[id].pcc.use(srP2mp),

    /** Where the copies of one packet are delivered, sorted. A copy with ECMP alternatives counts once. */
    delivered(root, treeId) {
      const copies = {};
      for (const journey of lab.plane.trace(root, treeEntry(treeId)))
        (copies[journey.copy] ??= []).push(journey);
      return Object.values(copies)
        .flatMap((ways) => [...new Set(ways.map(({ nodes, dropped }) => (dropped ? '' : nodes.at(-1))))])
        .sort()
        .join('');
    },
    /** The same for a tree of the PCE's. */
    served: (name = 'tv') => lab.delivered(lab.trees.get(name).root, lab.trees.get(name).treeId),
    ways: (name = 'tv') => lab.trace(lab.trees.get(name).root, treeEntry(lab.trees.get(name).treeId)),

    /** Changes both directions, for the PCE and in the data plane, or with `only` in one of them. */
    changeLink(ends, attributes, only) {
      for (const [network, link] of both(...ends))
        if (network === (only ?? network)) network.changeLink(link, attributes);
    },

    /** What the PCE has sent about trees since the last call, such as `PCInitiate segment c`. */
    sentSince() {
      return lab.site.sent.splice(0).flatMap(({ kind, objects, to }) => {
        if (!objects.some(({ tlvs }) => tlvs?.some((tlv) => tlv.kind.endsWith('tree-instance')))) return [];
        const what = objects.some((object) => object.kind === 'cci') ? 'segment' : 'policy';
        return `${objects[0].remove ? 'remove' : kind} ${what} ${ids.find((id) => addressOf(id) === to)}`;
      });
    },

    /** Makes a router's table refuse, or with a promise stall, what `when` picks. Returns the way back. */
    obstruct(id, when = () => true, stall) {
      const table = lab.plane.table(id);
      const { install } = Object.getPrototypeOf(table);
      table.install = async (entry) => {
        if (when(entry)) await (stall ?? Promise.reject(new Error('the table is full')));
        install.call(table, entry);
      };
      return () => void delete table.install;
    },

    /** Holds back what goes `to` or comes `from` a router. It then arrives all at once, or is lost in a cut. */
    holdBack(way, id) {
      const near = connections.get(addressOf(id));
      const end = way === 'from' ? near : near.other;
      const chunks = [];
      end.write = (chunk) => chunks.push(chunk) > 0;
      return {
        release() {
          delete end.write;
          if (chunks.length) end.write(Buffer.concat(chunks.splice(0)));
        },
        cut: () => end.end(),
      };
    },

    /** Calls `check` after every change to any label table. */
    atEveryStep(check) {
      for (const table of ids.map((id) => lab.plane.table(id))) {
        for (const name of ['install', 'remove']) {
          table[name] = (argument) => {
            Object.getPrototypeOf(table)[name].call(table, argument);
            check();
          };
        }
      }
    },

    expectNothingLeft() {
      const { controller, backing, network } = lab.site;
      expect(controller.labels.all().filter(({ owner }) => !owner.startsWith('adjacency/'))).toEqual([]);
      expect(backing.entries('tree')).toEqual([]);
      expect(network.links().filter((link) => network.booked(link))).toEqual([]);
      for (const [id, { pcc }] of Object.entries(lab.routers)) {
        expect([id, pcc.use(srP2mp).segments(), pcc.use(srP2mp).candidates()]).toEqual([id, [], []]);
        const owners = lab.labels(id).map((match) => pcc.use(pcecc).table.ownerOf(match));
        expect(owners.filter((owner) => /replication|tree/.test(owner))).toEqual([]);
      }
    },
  });

  await lab.start();
  for (const id of ids) if (routers[id] !== false) await lab.startRouter(id, routers[id]);
  await lab.settle();
  lab.site.sent.length = 0;
  return lab;
}
