// A PCE with every built-in plugin and simulated routers, in memory and on a fake clock.
import { createCodec, createMemoryTransport, createPce, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { addressHop, paths, PCReq } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SimulatedRouter } from 'pcepkit/sim';
import { stateful } from 'pcepkit/stateful';
import { createFakeClock, hex, settle } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { expect, onTestFinished } from 'vitest';
import { messageHex } from '../paths/support.js';

export const codec = createCodec(builtins);

/** Checks that the octets of one object decode to `value`, and that `value` encodes to them. */
export function expectBothWays(text, value) {
  const bytes = hex(messageHex(3, text));
  expect(codec.decode(bytes).objects).toEqual([value]);
  expect(toHex(codec.encode(PCReq({ objects: [value] })))).toBe(toHex(bytes));
}

export const labelsOf = (hops) => hops.map(({ label }) => label);
export const optional = (object) => ({ ...object, mandatory: false });
export const required = (object) => ({ ...object, mandatory: true });

export async function lab(network, plugins = []) {
  const [clock, transport] = [createFakeClock(), createMemoryTransport()];
  const common = { clock, transport, keepalive: 0 };
  const pce = createPce({ ...common, plugins: [...builtins, topology({ network }), ...plugins] });
  const [routers, errors, sent, moves] = [new Map(), [], [], []];
  const close = () => Promise.all([pce, ...routers.values()].map((speaker) => speaker.close()));
  onTestFinished(close);
  pce.on('error', (error) => void errors.push(error));
  pce.on('message', (message, direction) => void (direction === 'out' && sent.push(message)));
  pce.use(placement).watch(({ lsp, result }) => moves.push(`${lsp.name} ${result}`));
  await pce.listen();

  const database = pce.use(stateful);
  const addressOf = (id) => network.node(id)?.routerId ?? id;
  /** The ids along an RSVP-TE route whose hops are router IDs. */
  const routeOf = (hops) => hops.map(({ address }) => network.find(address).id).join(' ');

  /** The router of a node. The first call starts it, with `own` plugins. */
  async function router(id, own = []) {
    if (!routers.has(id)) {
      routers.set(id, new SimulatedRouter(network.node(id), { ...common, plugins: own }));
      // What a router refuses shows at the PCE. With no listener it would be printed too.
      routers.get(id).pcc.on('error', () => {});
      await routers.get(id).connect({ localAddress: addressOf(id), retries: 0 });
      await settle();
    }
    return routers.get(id);
  }

  const queryOf = (from, to, more) => ({
    source: addressOf(from),
    destination: addressOf(to),
    setupType: RSVP_TE,
    ...more,
  });
  /** A reply as its route or `no path`, and a PCErr as its type and value. */
  const inWords = (promise) =>
    promise.then(
      (replies) =>
        [replies]
          .flat()
          .map(({ paths: [path] }) => (path ? routeOf(path.hops) : 'no path'))
          .join(', '),
      (error) =>
        error.numbers ? `PCErr ${error.numbers.type}/${error.numbers.value}` : Promise.reject(error),
    );
  const request = async (from, to, more) =>
    (await router(from)).pcc.use(paths).request(queryOf(from, to, more));
  const requestSet = async (members, set) =>
    (await router(members[0][0])).pcc.use(paths).requestSet(
      members.map((one) => queryOf(...one)),
      set,
    );

  return {
    pce,
    clock,
    database,
    errors,
    sent,
    moves,
    router,
    routers,
    close,
    addressOf,
    routeOf,
    request,
    requestSet,
    ask: (...query) => inWords(request(...query)),
    askSet: (...query) => inWords(requestSet(...query)),
    /** The messages of one kind that the PCE has sent since the last call. */
    takeSent: (kind) => sent.splice(0).filter((message) => message.kind === kind),

    /** Reports an LSP along `route`, such as `a b c`, or with `a > c` one that has no path yet. */
    async report(name, route, more = {}) {
      const [from, ...rest] = route.split(' ');
      const hops = rest[0] === '>' ? [] : rest.map((id) => addressHop(addressOf(id)));
      const config = { name, hops, delegate: true, operational: hops.length ? 'up' : 'down', ...more };
      const lsp = (await router(from)).lsps.add(queryOf(from, rest.at(-1), config));
      await settle();
      return lsp;
    },

    /** Changes both directions of every link between two nodes, as in `a-b`. */
    change(ends, attributes) {
      const ids = ends.split('-');
      for (const link of network.links())
        if (ids.includes(link.source.id) && ids.includes(link.target.id))
          network.changeLink(link, attributes);
    },

    /** What is booked, by link, where it is not nothing. */
    booked: () =>
      Object.fromEntries(
        network
          .links()
          .filter((link) => network.booked(link))
          .map((link) => [`${link.source.id}>${link.target.id}`, network.booked(link)]),
      ),
  };
}
