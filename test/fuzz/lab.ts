// A PCE and routers with every built-in plugin, in memory and on a fake clock, with a hand on the wire.
import { createMemoryTransport, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { ls } from 'pcepkit/ls';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { createFakeClock } from 'pcepkit/testing';
import { Topology, topology } from 'pcepkit/topology';

export const addressOf = (id) => `192.0.2.${id.charCodeAt(0) - 96}`;

/** A square of a, b, d and c, in two ASes. */
function square() {
  const network = new Topology();
  [...'abcd'].forEach((id, i) => {
    const own = { routerId: addressOf(id), addresses: [`2001:db8::${id}`], srv6Sid: `fc00:0:${id}::` };
    network.addNode(id, { ...own, as: 64500 + (i >> 1) });
  });
  ['ab', 'ba', 'bd', 'db', 'ac', 'ca', 'cd', 'dc'].forEach(([from, to], i) =>
    network.addLink(from, to, { igpMetric: 10 + (i >> 1), delay: 100, bandwidth: 1e10, srlgs: [i >> 1] }),
  );
  return network;
}

/** Writes hold whole messages, so no piece is ever left over. */
function* messagesIn(chunk) {
  const bytes = Buffer.from(chunk);
  for (let at = 0; at < bytes.length; at += bytes.readUInt16BE(at + 2))
    yield bytes.subarray(at, at + bytes.readUInt16BE(at + 2));
}

function intercepted(transport, role, arrives) {
  function tap(connection) {
    const start = connection.start.bind(connection);
    connection.start = (events) =>
      start({
        ...events,
        data(chunk) {
          for (const message of messagesIn(chunk))
            for (const piece of arrives(message, role)) events.data(piece);
        },
      });
    return connection;
  }
  return {
    listen: (at, accept) => transport.listen(at, (connection) => accept(tap(connection))),
    connect: async (to) => tap(await transport.connect(to)),
  };
}

/**
 * Plays a scene. `arrives` is given each message and its receiver's role, and yields the chunks that come in
 * its place. `watch` is given each speaker. Gives every error of theirs, and how many timers they left behind.
 */
export async function play(scene, { arrives, watch = () => {}, lingerMs = 0 }) {
  const [clock, memory, plane] = [createFakeClock(), createMemoryTransport(), new DataPlane(square())];
  const optionsOf = (role, plugins) => ({
    clock,
    plugins,
    transport: intercepted(memory, role, arrives),
    // The defaults would end most sessions after a few mutants.
    maxUnknownMessages: 50,
    maxUnknownRequests: 50,
    enable: { 'state-sync': true },
  });
  const network = square();
  const pce = createPce(optionsOf('pce', [...builtins, topology({ network }), ...(scene.pcePlugins ?? [])]));
  const routers = {};
  for (const id of scene.routers) {
    const plugins = [...plane.plugins(id), ...(scene.plugins?.(id) ?? [])];
    if (scene.linkState) plugins.push(topology({ network: plane.network }), ls({ node: id }));
    routers[id] = new SimulatedRouter(plane.network.node(id), optionsOf('pcc', plugins));
  }

  const errors = [];
  const speakers = [pce, ...Object.values(routers).map(({ pcc }) => pcc)];
  for (const speaker of speakers) {
    speaker.on('error', (error) => void errors.push(error));
    // Sessions that are closed on purpose are no failure.
    speaker.on('down', (_, reason) => void (reason.code === 'closed' || errors.push(reason)));
    watch(speaker);
  }
  /** Not awaited, since an answer may have been spoilt. */
  const start = (work) => void (async () => work())().catch((error) => errors.push(error));

  await pce.listen();
  const sessionOf = (id) => pce.sessions.find(({ address }) => address === addressOf(id));
  const dialling = new Set();
  for (const step of scene.steps({ pce, routers, network, plane, sessionOf })) {
    // The dialer's own pauses are random, which no seed would repeat.
    for (const [id, router] of Object.entries(routers)) {
      if (router.pcc.sessions.length || dialling.has(id)) continue;
      dialling.add(id);
      const options = { localAddress: addressOf(id), retries: 0, reconnect: false };
      start(() => router.connect(options).finally(() => dialling.delete(id)));
    }
    await clock.advance(500);
    start(step);
    await clock.advance(500);
  }
  await clock.advance(lingerMs);
  await Promise.all(speakers.map((speaker) => speaker.close()));
  await clock.advance(0);
  return { errors, timers: clock.pending };
}
