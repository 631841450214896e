// RFC 8306: requests in hex from its figures, and our own client.
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { ExcludedIpv4, Xro } from 'pcepkit/exclusions';
import { BranchNodes, NonBranchNodes, p2mp } from 'pcepkit/p2mp';
import { addressHop, Metric, paths, RecordedIpv4 } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { Lsp } from 'pcepkit/stateful';
import { connectPair } from 'pcepkit/testing';
import { Topology, topology } from 'pcepkit/topology';
import { describe, expect, onTestFinished, test } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';
import { errorsIn, hexOf, ip, KEEPALIVE, message, object, tlv, word } from '../sr-p2mp/wire.js';

const LINKS = 'ab bc bd:11 ae:15 ed:15 cd:3';
const [N, E, F, REOPTIMISE] = [0x1000, 0x800, 0x2000, 0x8];
const mandatory = (text) => `${text.slice(0, 3)}2${text.slice(4)}`;
const rp = (flags, requestId = 1) => mandatory(object(2, 1, word(flags | N) + word(requestId)));
const list = (type, ids) => object(4, 3, word(type) + ip('a') + [...ids].map(ip).join(''));
const leaves = (type, ids) => mandatory(list(type, ids));
const route = (objectClass) => (ids) =>
  object(objectClass, 1, [...ids].map((id) => `0108 ${ip(id)} 2000`).join(''));
const [ero, rro, sero, srro] = [7, 8, 29, 30].map(route);
const objective = (code) => mandatory(object(21, 1, `${word(code, 4)}0000`));

async function scripted(options = {}) {
  const lab = createLab(() => networkOf(LINKS));
  const site = await lab.startPce({ plugins: [p2mp(options)] });
  const peer = await lab.scriptedPcc(site);
  const greeting = await peer.send(message(1, object(1, 1, '20000000')), KEEPALIVE);
  const ask = async (...objects) => hexOf(site.pce, await peer.send(message(3, ...objects)));
  return { lab, site, peer, greeting, ask };
}

async function client(network = networkOf(LINKS), plugins = builtins) {
  const pair = await connectPair({
    plugins,
    pce: { plugins: plugins === builtins ? [topology({ network })] : [] },
  });
  onTestFinished(pair.close);
  const request = (query) => pair.pcc.use(p2mp).request({ source: addressOf('a'), ...query });
  const nameOf = (address) => network.find(address).id;
  const routes = async (query) =>
    [...(await request(query)).routes].map(
      ([leaf, { hops }]) => `${nameOf(leaf)}: ${hops.map(({ address }) => nameOf(address)).join('')}`,
    );
  return { ...pair, request, routes };
}

describe('a PCE', () => {
  test('says last in its Open that it computes trees, and lists both functions', async () => {
    const { greeting, site } = await scripted();
    expect(hexOf(site.pce, greeting)[0]).toMatch(/00070008.*0006000200000000/);
  });

  test('answers with a route to each leaf', async () => {
    const { ask } = await scripted();
    expect(await ask(rp(0), leaves(1, 'cd'))).toEqual([
      message(4, rp(0), list(1, 'cd'), ero('bc'), ero('bd')),
    ]);
  });

  test('compresses routes, finds the cheapest tree, and gives its cost', async () => {
    const { ask } = await scripted();
    const metric = (flags, value) => object(6, 1, `0000 ${flags} 09 ${value}`);
    expect(await ask(rp(E), leaves(1, 'cd'), objective(8), metric('02', '00000000'))).toEqual([
      message(4, rp(E), list(1, 'cd'), ero('bc'), sero('cd'), metric('00', '41b80000')), // 23
    ]);
  });

  test('serves the leaves that it can reach, and lists the others', async () => {
    const { ask } = await scripted();
    const noPath = object(3, 1, `00000000 ${tlv(1, '00000082')}`);
    expect(await ask(rp(0), leaves(1, 'zc'))).toEqual([
      message(4, rp(0), list(1, 'c'), ero('bc'), noPath, object(28, 1, ip('z'))),
    ]);
  });

  test('adds and prunes leaves, and keeps or moves the old ones as it is told', async () => {
    const { ask } = await scripted();
    const old = (type) => [leaves(1, 'c'), leaves(2, 'e'), rro('e'), leaves(type, 'd'), srro('ed')];
    expect(await ask(rp(REOPTIMISE), ...old(4), objective(8))).toEqual([
      message(4, rp(REOPTIMISE), list(1, 'c'), ero('edc'), list(2, 'e'), list(4, 'd')),
    ]);
    expect(await ask(rp(REOPTIMISE), ...old(3))).toEqual([
      message(4, rp(REOPTIMISE), list(1, 'c'), ero('bc'), list(2, 'e'), list(3, 'd'), ero('bd')),
    ]);
  });

  test.each([
    ['no END-POINTS', [rp(0)], '6/3'],
    ['END-POINTS without the P flag', [rp(0), list(1, 'c')], '10/1'],
    ['a leaf that is both new and old', [rp(0), leaves(1, 'c'), leaves(4, 'c'), rro('bc')], '17/4'],
    ['leaf type 5', [rp(0), leaves(5, 'c')], '17/4'],
    ['a removal without the other leaves', [rp(0), leaves(2, 'c'), rro('bc')], '17/3'],
    ['a reoptimisation without old leaves', [rp(REOPTIMISE), leaves(1, 'c')], '17/2'],
    ['old leaves without routes', [rp(0), leaves(3, 'c')], '6/2'],
    ['a function for one path', [rp(0), leaves(1, 'c'), objective(2)], '4/4'],
    ['an SVEC', [mandatory(object(11, 1, '00000001 00000001')), rp(0), leaves(1, 'c')], '4/4'],
  ])('refuses a request with %s', async (_, objects, error) => {
    const { peer } = await scripted();
    expect(errorsIn(await peer.send(message(3, ...objects)))[0]).toBe(error);
  });

  test('refuses a peer that policy forbids', async () => {
    const { peer } = await scripted({ allows: ({ address }) => address !== addressOf('a') });
    expect(errorsIn(await peer.send(message(3, rp(0), leaves(1, 'c'))))).toEqual(['5/7']);
  });

  test('puts fragments together, by request ID', async () => {
    const { ask } = await scripted();
    expect([await ask(rp(F), leaves(1, 'c')), await ask(rp(0, 2), leaves(1, 'e'))]).toEqual([
      [],
      [message(4, rp(0, 2), list(1, 'e'), ero('e'))],
    ]);
    expect(await ask(rp(0), leaves(1, 'b'))).toEqual([
      message(4, rp(0), list(1, 'c'), ero('bc'), list(1, 'b'), ero('b')),
    ]);
  });

  test('takes an IRO that each fragment repeats for one', async () => {
    const { ask } = await scripted();
    const iro = mandatory(route(10)('e').replace('0108', '8108'));
    await ask(rp(F), leaves(1, 'e'), iro);
    expect(await ask(rp(0), leaves(1, 'd'), iro)).toEqual([
      message(4, rp(0), list(1, 'e'), ero('e'), list(1, 'd'), ero('ed')),
    ]);
  });

  test('gives up on fragments after a time, past a size, and past a number of series', async () => {
    const { peer, lab } = await scripted({ maxFragmentBytes: 60 });
    const piece = (requestId) => message(3, rp(F, requestId), leaves(1, 'c'));
    expect(errorsIn(await peer.send(piece(1), piece(1), piece(1)))).toEqual(['18/1']);
    await peer.send(piece(2));
    await lab.clock.advance(30_000);
    expect(peer.take().at(-1).objects).toMatchObject([{ type: 18, value: 1 }, { requestId: 2 }]);
    await peer.send(...Array.from({ length: 1024 }, (_, i) => piece(i + 3)));
    expect(peer.ended).toBe(true);
  });
});

describe('our PCC and PCE', () => {
  const wanted = [...'cd'].map(addressOf);
  const hop = (id) => addressHop(addressOf(id));

  test.each([
    [
      'an XRO',
      [Xro({ mandatory: true, subobjects: [ExcludedIpv4({ address: addressOf('b') })] })],
      ['c: edc', 'd: ed'],
    ],
    ['a node that may not branch', [NonBranchNodes({ subobjects: [hop('b')] })], ['c: bc', 'd: bcd']],
    ['a list of those that may', [BranchNodes({ subobjects: [hop('b')] })], ['c: bc', 'd: bd']],
    ['a bound on the whole tree', [Metric({ type: 10, bound: true, value: 2 })], []],
  ])('honour %s', async (_, objects, expected) => {
    expect(await (await client()).routes({ leaves: wanted, objects })).toEqual(expected);
  });

  test('a leaf whose old route no longer fits is unreachable, and is not moved', async () => {
    const network = networkOf(LINKS);
    network.changeLink(network.node('e').outgoing[1], { up: false });
    const route = [...'ed'].map((id) => RecordedIpv4({ address: addressOf(id) }));
    const reply = await (
      await client(network)
    ).request({ leaves: [addressOf('c')], old: [{ leaf: addressOf('d'), route, action: 'keep' }] });
    expect([[...reply.routes.keys()], reply.unreachable]).toEqual([[addressOf('c')], [addressOf('d')]]);
  });

  /** The objects of each message that the PCC sends for a query. */
  async function sentFor(query) {
    const { request, pcc } = await client();
    const sent = [];
    pcc.on('message', ({ objects }, way) => way === 'out' && sent.push(objects));
    await request(query);
    return sent;
  }

  test('each fragment has END-POINTS, followed by the routes of its own leaves (§3.4, §3.10)', async () => {
    const old = Array.from({ length: 9000 }, (_, i) => `10.0.${i >> 8}.${i & 255}`).map((leaf) => ({
      leaf,
      route: [addressOf('b'), leaf].map((address) => RecordedIpv4({ address })),
      action: 'keep',
    }));
    const sent = await sentFor({ old, metric: 'te' });
    expect(sent.length).toBeGreaterThan(1);
    for (const objects of sent) {
      const routed = objects.flatMap(({ subobjects }) => subobjects?.[1].address ?? []);
      expect(objects[1].kind).toBe('ipv4-leaves');
      expect(routed).toEqual(objects.flatMap(({ leaves }) => leaves ?? []));
    }
  });

  test('a request has the order of §3.4 and of RFC 8623 §6.3', async () => {
    const query = { objective: 'cheapest', metric: 'te', setupPriority: 7, objects: [Lsp({ plspId: 1 })] };
    const [objects] = await sentFor({ leaves: wanted, ...query });
    expect(objects.map(({ kind }) => kind).join(' ')).toBe('rp ipv4-leaves lsp objective lspa metric');
  });

  test('delay and loss have the METRIC types for a tree (RFC 8233 §3.1.6)', async () => {
    const [objects] = await sentFor({ leaves: wanted, metric: 'delay', bounds: { loss: 1 } });
    expect(objects.slice(2).map(({ type }) => type)).toEqual([15, 17]);
  });

  test('a request without leaves is not sent (§3.4)', async () => {
    await expect(sentFor({})).rejects.toMatchObject({ code: 'bad-value' });
  });

  test('a tree of 17,000 leaves takes several messages each way, and arrives whole', async () => {
    const network = new Topology();
    network.addNode('a', { routerId: addressOf('a') });
    const leaves = Array.from({ length: 17_000 }, (_, i) => `10.0.${i >> 8}.${i & 255}`);
    leaves.forEach((routerId, i) =>
      network.addLink(i < 256 ? 'a' : leaves[i & 255], network.addNode(routerId, { routerId })),
    );
    const { request, pcc } = await client(network);
    const counts = { in: 0, out: 0 };
    pcc.on('message', (_, way) => counts[way]++);
    const { routes } = await request({ leaves, compressed: true });
    expect([...routes].map(([leaf, { hops }]) => hops.at(-1).address === leaf && leaf)).toEqual(leaves);
    expect(Math.min(counts.in, counts.out)).toBeGreaterThan(1);
  });

  test('a PCE that computes nothing is not asked, and answers 16/2 if it is', async () => {
    const { request, pccSession, pcc } = await client(undefined, [setupTypes, paths, p2mp]);
    await expect(request({ leaves: wanted })).rejects.toMatchObject({ code: 'not-negotiated' });
    const error = new Promise((resolve) => pcc.on('error', resolve));
    pccSession.send(pcc.codec.decode(Buffer.from(message(3, rp(0), leaves(1, 'c')), 'hex')));
    expect((await error).numbers).toEqual({ type: 16, value: 2 });
  });
});

test('limits that make no sense are refused', () => {
  expect(() => createPce({ plugins: [setupTypes, paths, p2mp({ fragmentTimeoutMs: 0 })] })).toThrow(
    /fragmentTimeoutMs must be 1 or more/,
  );
});
