import { createCodec, createPcc, find, Keepalive, Open, OpenMessage } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import * as LS from 'pcepkit/ls';
import { paths } from 'pcepkit/paths';
import { scriptedPeer, settle } from 'pcepkit/testing';
import { readTopology, Topology, topology } from 'pcepkit/topology';
import { expect, it, onTestFinished } from 'vitest';
import { linkBetween, networkOf } from '../search/networks.js';
import { MARKER, PLUGINS, startPce, viewOf } from './support.js';

const objectsOf = (messages) => messages.flatMap(({ objects }) => objects);
const chain = (length) => networkOf(Array.from({ length }, (_, i) => `n${i}-n${i + 1}`).join(' '));

it('a PCC that publishes nothing does not advertise the capability', async () => {
  const { publisher, pce } = await startPce();
  const { session, reports } = await publisher(networkOf('a-b'), {});
  expect([
    session.localOpen.tlvs,
    reports(),
    session.negotiated(LS.ls),
    pce.sessions[0].negotiated(LS.ls),
  ]).toEqual([[], [], false, false]);
});

it('nothing is sent to a PCE without the capability', async () => {
  const { publisher } = await startPce({ enable: { ls: false } });
  expect((await publisher(networkOf('a-b'), { remote: true })).reports()).toEqual([]);
});

it('an empty topology is only the marker', async () => {
  const { reports } = await (await startPce()).publisher(new Topology(), { remote: true });
  expect(objectsOf(reports())).toEqual([MARKER]);
});

it('the snapshot has S on each report and comes before the LSPs', async () => {
  const { sent } = await (
    await startPce({ plugins: builtins })
  ).publisher(networkOf('a-b'), { remote: true });
  expect(sent.map(({ kind }) => kind)).toEqual(['Open', 'Keepalive', 'LSRpt', 'PCRpt']);
  expect(sent[2].objects.map(({ sync, mandatory, ignored }) => [sync, mandatory || ignored])).toEqual([
    ...Array(6).fill([true, false]),
    [false, false],
  ]);
});

it.each([
  ['it does not set R', true, false],
  ['the PCE does not set R', false, true],
])('only the local node is published, as Direct, when %s', async (_, theirs, remote) => {
  const { publisher, network } = await startPce({ options: { remote: theirs } });
  const { reports } = await publisher(networkOf('a-b b-c c-d'), { node: 'b', remote });
  expect(new Set(objectsOf(reports()).map(({ protocol }) => protocol))).toEqual(new Set(['direct']));
  expect(network.links().map(({ source }) => source.name)).toEqual(['b', 'b']);
});

it('a change is the LS-ID and what changed, and the changes of one turn share a message', async () => {
  const own = networkOf('a-b', { '*': { adminGroup: 1 } });
  const { reports } = await (await startPce()).publisher(own, { node: 'a' });
  const { lsId } = find(reports()[0], LS.LsLink);
  const link = linkBetween(own, 'a', 'b');
  own.changeLink(link, { teMetric: 8 });
  own.changeLink(link, { teMetric: 9, adminGroup: 0 });
  own.changeNode('a', { latitude: 5 });
  own.book([link], 5);
  await settle();
  const tlvs = [LS.LinkAttributesTlv({ tlvs: [LS.AdminGroup({ value: null }), LS.TeMetric({ value: 9 })] })];
  expect(reports()).toEqual([LS.LSRpt({ objects: [LS.LsLink({ lsId, tlvs })] })]);
  own.changeLink(link, { up: false });
  await settle();
  expect(objectsOf(reports())).toEqual([LS.LsLink({ lsId, remove: true })]);
});

it('a link carries the router IDs that its descriptors do not', async () => {
  const own = new Topology();
  own.addNode('a', { igpId: '0000.0000.0001', routerId: '192.0.2.1' });
  own.addNode('b', { igpId: '0000.0000.0002', routerId: '2001:db8::2' });
  own.addNode('c', { routerId: '192.0.2.3' });
  for (const far of 'bc') own.addLink('a', far);
  const { reports } = await (await startPce()).publisher(own, { node: 'a' });
  const links = objectsOf(reports()).filter(({ kind }) => kind === LS.LsLink.kind);
  const near = LS.LocalIpv4RouterId({ value: '192.0.2.1' });
  expect(links.map((link) => find(link, LS.LinkAttributesTlv).tlvs.slice(0, -1))).toEqual([
    [near, LS.RemoteIpv6RouterId({ value: '2001:db8::2' })],
    [near],
  ]);
});

it('a request does not overtake the change before it', async () => {
  const own = networkOf('a-b');
  const { pcc } = await (await startPce({ plugins: builtins })).publisher(own, { remote: true });
  own.addLink('b', own.addNode('c', { routerId: '10.0.0.3' }));
  const reply = await pcc.use(paths).request({ source: '10.0.0.1', destination: '10.0.0.3' });
  expect(reply.paths[0].hops).toHaveLength(2);
});

it('an element has the same LS-ID in every session', async () => {
  const own = networkOf('a-b b-c');
  const { publisher, pce } = await startPce();
  const { pcc, reports } = await publisher(own, { remote: true });
  const first = objectsOf(reports());
  await pcc.connect({ ...(await pce.listen({ port: 4190 })), reconnect: false });
  await settle();
  expect(objectsOf(reports())).toEqual(first);
});

it('reports are packed so that no message has room for the next', async () => {
  const own = chain(500);
  const { publisher, network } = await startPce();
  const { reports, session } = await publisher(own, { remote: true });
  const messages = reports();
  expect(messages.length).toBeGreaterThan(1);
  messages.slice(1).forEach(({ objects: [next] }, i) => {
    expect(() => session.codec.encode(LS.LSRpt({ objects: [...messages[i].objects, next] }))).toThrow(
      /longer/,
    );
  });
  expect(viewOf(network)).toEqual(viewOf(own));
});

it('a PCE that does not read is sent no more, and then the snapshot as it was and the changes joined', async () => {
  const own = chain(1500);
  const { transport, clock } = await startPce();
  let peer;
  await transport.listen(
    { host: '127.0.0.1', port: 4191 },
    (connection) => (peer = scriptedPeer(connection, createCodec(PLUGINS))),
  );
  const pcc = createPcc({
    transport,
    clock,
    maxQueuedBytes: 140_000,
    plugins: [LS.lsTlvs, topology({ network: own }), LS.ls({ remote: true })],
  });
  onTestFinished(() => pcc.close());
  pcc.on('up', () => peer.connection.pause());
  const connecting = pcc.connect({ port: 4191 });
  await settle();
  const open = Open({ keepalive: 0, deadTimer: 0, sessionId: 0, tlvs: [LS.LsCapability({ remote: true })] });
  await peer.send(OpenMessage({ objects: [open] }), Keepalive());
  const session = await connecting;
  for (const igpMetric of [5, 6, 7]) {
    own.changeLink(own.links().at(-1), { igpMetric });
    await settle();
  }
  expect([session.state, session.congested]).toEqual(['up', true]);
  peer.connection.resume();
  const [last, marker, change] = objectsOf(await peer.send()).slice(-3);
  const metricOf = (object) => find(find(object, LS.LinkAttributesTlv), LS.IgpMetric).value.metric;
  expect([metricOf(last), marker, metricOf(change), change.sync]).toEqual([1, MARKER, 7, false]);
});

it('a value that the wire cannot carry ends the synchronisation with 252/5', async () => {
  const { publisher, network, errors } = await startPce();
  await expect(publisher(networkOf('a-b:16777216'), { remote: true })).rejects.toThrow(
    /got 16777216.*ls-igp-metric/,
  );
  await settle();
  expect([errors, network.nodes()]).toMatchObject([[{ numbers: { type: 252, value: 5 } }], []]);
});

it('a PCE publishes what it learns to its parent, in the universe that both are given', async () => {
  const own = await readTopology(`
    nodes:
      - { id: a, as: 1, areas: [0, 1], addresses: ['2001:db8::1'], prefixes: ['2001:db8:1::/48'], srgb: 100-199, msd: 4 }
      - { id: b, as: 1, areas: [1], igpId: 0000.0000.0002 }
      - { id: c, as: 2, areas: ['49.0002'], routerId: null, sid: null }
    links:
      - { source: a, target: b, name: x, te: 3, delay: 70, jitter: 2, loss: 0.3, bw: 100G, adminGroup: 5, srlgs: [1, 2],
          unreserved: [8, 8, 8, 8, 8, 8, 8, 0], sourceAddress: [10.1.0.1, 'fd00::1'], targetAddress: 10.1.0.2, sid: 900 }
      - { source: b, target: c, sourceInterface: 4, targetInterface: 5 }`);
  const [child, parent] = [await startPce(), await startPce({ options: { universe: 40n } })];
  await parent.publisher(child.network, { remote: true, universe: 40n });
  await child.publisher(own, { remote: true });
  expect(viewOf(parent.network)).toEqual(viewOf(own));
  expect(parent.network.find('b').igpId).toBe('0000.0000.0002');
  own.removeNode('a');
  await settle();
  expect(viewOf(parent.network)).toEqual(viewOf(own));
});
