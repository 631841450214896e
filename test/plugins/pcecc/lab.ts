// PCEs and simulated routers in memory. The routers' network is a copy, so that they never see the PCE's SIDs.
import { createMemoryTransport, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { stateful } from 'pcepkit/stateful';
import { createMemoryCluster, store } from 'pcepkit/store';
import { createFakeClock, scriptedPeer } from 'pcepkit/testing';
import { Topology, topology } from 'pcepkit/topology';
import { onTestFinished } from 'vitest';

export const addressOf = (id) => `192.0.2.${id.charCodeAt(0) - 96}`;

/** `links` is such as 'ab bc:20': two-way links with their IGP metrics. */
export function networkOf(links, nodes = {}) {
  const network = new Topology();
  for (const id of new Set(links.replace(/[^a-z]/g, '')))
    network.addNode(id, { routerId: addressOf(id), ...nodes[id] });
  for (const [[a, b], metric = 10] of links.split(' ').map((link) => link.split(':')))
    for (const ends of [
      [a, b],
      [b, a],
    ])
      network.addLink(...ends, { igpMetric: Number(metric) });
  return network;
}

export function createLab(build) {
  const [clock, transport, cluster] = [createFakeClock(), createMemoryTransport(), createMemoryCluster()];
  const plane = new DataPlane(build());
  const routers = {};
  const lab = {
    clock,
    transport,
    cluster,
    plane,
    routers,
    settle: () => clock.advance(500),

    async startPce({ labels = {}, sids = {}, port = 4189, network = build(), plugins = [], ...rest } = {}) {
      const backing = cluster.open();
      const own = [topology({ network }), store({ backing }), pcecc(labels), pceccSr(sids), ...plugins];
      const pce = createPce({ clock, ...rest, transport, plugins: [...builtins, ...own] });
      const [errors, sent] = [[], []];
      pce.on('error', (error) => void errors.push(error));
      pce.on('message', (message, way, { address }) => {
        if (way === 'out' && message.kind !== 'Keepalive') sent.push({ ...message, to: address });
      });
      const stop = async () => void (await pce.close(), await backing.close());
      onTestFinished(stop);
      await pce.listen({ port });
      const sessionOf = (id) => pce.sessions.find(({ address }) => address === addressOf(id));
      const route = (source, destination, query) => pce.use(compute).route({ source, destination, ...query });
      const [controller, database] = [pce.use(pcecc), pce.use(stateful)];
      const status = pce.use(pceccSr).sids;
      return { pce, network, backing, errors, sent, stop, sessionOf, route, controller, database, status };
    },

    async startRouter(id, { ports = [4189], plain = false, more = [], enable, ...options } = {}) {
      const plugins = plain ? [] : [...plane.plugins(id, options), ...more];
      const router = (routers[id] = new SimulatedRouter(plane.network.node(id), {
        clock,
        transport,
        plugins,
        enable,
      }));
      router.pcc.on('error', () => {});
      onTestFinished(() => router.close());
      for (const port of ports)
        await router.connect({ port, localAddress: addressOf(id), maxBackoffMs: 1000 });
      return router;
    },

    async startRouters(ids = plane.network.nodes().map(({ id }) => id), options) {
      for (const id of ids) await lab.startRouter(id, options);
      await lab.settle();
    },

    /** Where a packet goes: one line for each branch. */
    trace: (from, packet) =>
      plane
        .trace(from, packet.hops?.map(({ label }) => label) ?? packet)
        .map(({ nodes, dropped }) => nodes.join('') + (dropped ? ` (${dropped})` : ''))
        .sort(),

    labels: (id) => [...plane.table(id).entries.keys()].sort(),

    /** A PCC with no logic, connected to `pce`. */
    async scriptedPcc({ pce }, id = 'a') {
      const at = { host: '127.0.0.1', port: 4189, localAddress: addressOf(id) };
      return scriptedPeer(await transport.connect(at), pce.codec);
    },

    /** A PCE with no logic, to which a router has connected. */
    async scriptedPce(id, open, options = {}) {
      const plugins = plane.plugins(id, options);
      const router = new SimulatedRouter(plane.network.node(id), { clock, transport, plugins });
      router.pcc.on('error', () => {});
      onTestFinished(() => router.close());
      const accepted = new Promise(
        (accept) => void transport.listen({ host: '127.0.0.1', port: 4189 }, accept),
      );
      await clock.advance(0);
      router.connect({ localAddress: addressOf(id), reconnect: false, retries: 0 }).catch(() => {});
      const peer = scriptedPeer(await accepted, router.pcc.codec);
      const greeting = await peer.send(open, KEEPALIVE);
      return { peer, router, greeting };
    },
  };
  return lab;
}

export const KEEPALIVE = '20020004';
const word = (value, digits) => value.toString(16).padStart(digits, '0');
const octets = (text) => text.replace(/#.*|\s+/g, '');
const sized = (head, body, extra) => head + word(octets(body).length / 2 + extra, 4) + octets(body);

/** Framing as in RFC 5440 §6.1, §7.1 and §7.2, around bodies in hex. */
export const message = (type, ...objects) => sized(`20${word(type, 2)}`, objects.join(''), 4);
export const object = (objectClass, type, body) =>
  sized(`${word(objectClass, 2)}${type.toString(16)}0`, body, 4);
export const tlv = (type, body) => sized(word(type, 4), body, 0);

export const srp = (id, type, remove = false) =>
  object(33, 1, word(+remove, 8) + word(id, 8) + tlv(28, word(type, 8)));
export const END_OF_SYNC = message(10, object(32, 1, '00000000'), object(7, 1, ''));

/** By default: stateful with U and I; setup types 1, 2 and 252; SR; PCECC with L and S. */
export function open({ stateful = 5, types = [1, 2, 252], sr = true, flags = 9, more = '' } = {}) {
  const list =
    word(types.length, 8) +
    types
      .map((type) => word(type, 2))
      .join('')
      .padEnd(8, '0');
  const subTlvs = (sr ? tlv(26, '00000008') : '') + (flags === null ? '' : tlv(1, word(flags, 8)));
  const capability = stateful === null ? '' : tlv(16, word(stateful, 8));
  return message(1, object(1, 1, `20000000${capability}${tlv(34, list + subTlvs)}${more}`));
}

/** The PCErrs among some messages, as type/value. */
export const errorsIn = (messages) =>
  messages.flatMap(({ objects }) =>
    objects.filter(({ kind }) => kind === 'pcep-error').map(({ type, value }) => `${type}/${value}`),
  );
