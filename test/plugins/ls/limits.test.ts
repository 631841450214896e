import * as LS from 'pcepkit/ls';
import { describe, expect, it } from 'vitest';
import { answers, link, linkUpdate, node, removal, startPce } from './support.js';

const times = (length, make) => Array.from({ length }, (_, i) => make(i + 1));
const address = (n, first = 11) => `${first}.0.${n >> 8}.${n & 255}`;
const routerId = (value) => LS.LocalIpv4RouterId({ value });

it.each([
  ['reports of one node', (n) => node(n, 1)],
  ['routers with one router ID', (n) => node(n, address(n), [routerId('10.0.0.1')])],
  ['ASes with one IGP router ID', (n) => link(n, address(n), { id: 1, as: n })],
])('a PCC may have 256 %s at a time', async (_, make) => {
  const peer = await (await startPce({ options: { retainMs: 0 } })).router();
  expect(await peer.synchronise(...times(256, make), make(256), removal(1), make(257))).toEqual([]);
  expect(answers(await peer.report(make(258)))).toEqual(['19/4', 'Close']);
});

it('past maxAbsent, the PCC that left first is forgotten', async () => {
  const { router, database } = await startPce({ options: { maxAbsent: 2 } });
  for (const n of [1, 2, 3]) {
    const peer = await router(`192.0.2.${n}`);
    await peer.synchronise(node(1, n));
    await peer.hangUp();
  }
  expect(database.entries().map(({ peer }) => peer)).toEqual(['192.0.2.2', '192.0.2.3']);
});

it('what comes and goes within a snapshot is not kept', async () => {
  const { router, database } = await startPce();
  const churn = times(50, (n) => [node(n, 1), removal(n)]).flat();
  await (await router()).report(...[...churn, node(99, 1)].map((one) => ({ ...one, sync: true })));
  // No public view shows the reports that wait for the end marker.
  expect([...database.live.values()].map(({ unapplied }) => unapplied.size)).toEqual([1]);
});

describe('a PCE that publishes to its parent', () => {
  async function family() {
    const [child, parent] = [await startPce(), await startPce()];
    const { session } = await parent.publisher(child.network, { remote: true });
    return { peer: await child.router(), parent, session };
  }

  it('passes on the overload bit, and its withdrawal', async () => {
    const { peer, parent } = await family();
    const flags = (overload) => node(1, 1, [LS.NodeFlags({ value: { overload } })]);
    await peer.synchronise(flags(true));
    expect(parent.network.node('10.0.0.1').overloaded).toBe(true);
    await peer.report(flags(false));
    expect(parent.network.node('10.0.0.1').overloaded).toBeUndefined();
  });

  it('keeps that session when a router gives a node more addresses than a message holds', async () => {
    const { peer, parent, session } = await family();
    await peer.synchronise();
    for (let lsId = 1; lsId <= 9; lsId++)
      await peer.report(
        node(
          lsId,
          1,
          times(1000, (n) => routerId(address(n, 10 + lsId))),
        ),
      );
    expect([session.state, parent.network.nodes()[0].addresses.length]).toEqual(['up', 128]);
  });

  it('keeps that session when a router gives a link more SRLGs than can be passed on', async () => {
    const { peer, parent, session } = await family();
    await peer.synchronise(link(1, 1, 2));
    const replies = await peer.report(linkUpdate(1, LS.Srlgs({ value: times(16_370, (n) => n) })));
    expect([answers(replies), session.state, parent.network.links().length]).toEqual([['252/1'], 'up', 1]);
  });
});
