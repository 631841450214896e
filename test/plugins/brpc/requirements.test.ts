// What the RFCs of a request's objects still demand when it crosses several PCEs.
import { find, findAll, withFlag } from 'pcepkit';
import { brpc, chainFailure, pceSequence } from 'pcepkit/brpc';
import { excludeRoute, includeRoute } from 'pcepkit/domain';
import { Objective, objectives, SupplyObjective } from 'pcepkit/objectives';
import { Ero, paths, Rp } from 'pcepkit/paths';
import { scriptedPeer } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { expectBothWays } from '../compute/support.js';
import { domainNetwork, routersOn, viewOf } from '../domain/figures.js';
import { quad, scriptedRouter, wire } from '../domain/support.js';
import { federation, idOf } from './support.js';

const network = domainNetwork('a-b b-c c-z', { 1: 'a b', 2: 'c z' });
const addressOf = (id) => network.node(id).routerId;
const VSPT = '00000040 00000001';
const COST = wire.object(6, '0000 02 01 00000000');
const lastPce = (options) =>
  scriptedRouter(viewOf(network, 2), {
    plugins: [objectives, brpc({ id: idOf(1), domains: ['AS2'] })],
    ...options,
  });

it('an IPv6 PCE-ID is class 25, type 2 (RFC 5886 §4.3)', () => {
  expectBothWays('19 20 0014 20010db8 00000000 00000000 00000001', pceSequence(['2001:db8::1'])[0]);
});

describe('RFC 5441', () => {
  it('a peer that BRPC is kept from gets 13/1 (§14.1)', async () => {
    const { send } = await lastPce({ enable: { brpc: false } });
    expect((await send(VSPT, 'c', 'z', COST)).objects[0]).toMatchObject({ type: 13, value: 1 });
  });

  it.each([
    [64, undefined],
    [65, 'loop'],
  ])('a chain of %i different PCEs has the failure %s', async (length, cause) => {
    const { peer } = await lastPce();
    const ids = [...Array.from({ length: length - 1 }, (_, i) => `203.0.113.${i + 1}`), idOf(1)];
    const [answer] = await peer.send(
      wire.message(
        3,
        ...ids.map((id) => `19 10 0008 ${quad(id)}`),
        wire.object(2, VSPT),
        wire.object(4, quad(addressOf('a')), quad(addressOf('z'))),
        COST,
      ),
    );
    expect([chainFailure(answer)?.cause, findAll(answer, Ero).length]).toEqual([cause, cause ? 0 : 1]);
  });

  it('a request that is handed on stays bidirectional', async () => {
    const { ask } = await federation(network, ['AS2', 'AS1']);
    await expect(ask('a', 'z', 'AS1 AS2', { rp: { bidirectional: true } })).rejects.toMatchObject({
      numbers: { type: 4, value: 4 },
    });
  });
});

describe('RFC 5521', () => {
  const areas = domainNetwork('a-b b-z', { '1/0': 'a b', '1/2': 'b z' });

  it.each([
    ['XRO (§2.1.1)', [wire.iro(wire.area(2)), wire.xro()]],
    ['EXRS (§2.2.1)', [wire.iro(wire.area(2), wire.exrs())]],
  ])('an empty %s is ignored', async (_, objects) => {
    const { transport, pces } = await federation(areas, ['AS1 area:0', 'AS1 area:2']);
    const at = { host: idOf(0), port: 4189, localAddress: '192.0.2.200' };
    const peer = scriptedPeer(await transport.connect(at), pces[0].codec);
    await peer.send(wire.message(1, wire.object(1, '201e7801')), wire.message(2));
    const ends = wire.object(4, ...['a', 'z'].map((id) => quad(areas.node(id).routerId)));
    const [answer] = await peer.send(wire.message(3, wire.object(2, '00000000 00000001'), ends, ...objects));
    expect(routersOn(areas, find(answer, Ero)?.subobjects ?? [])).toBe('b z');
  });

  it('a second XRO is ignored, even where nothing is left of the first (§2.1.2)', async () => {
    const { ask } = await federation(network, ['AS1', 'AS2']);
    const reply = await ask('a', 'z', 'AS2', {
      objects: [excludeRoute('area:7'), excludeRoute(addressOf('z'))],
    });
    expect(reply.paths.map(({ hops }) => routersOn(network, hops))).toEqual(['b c z']);
  });
});

describe('RFC 5541', () => {
  it('a tree names its objective function on request (§3.3)', async () => {
    const { objects } = await (await lastPce()).send('000000c0 00000001', addressOf('a'), 'z', COST);
    expect(objects.map(({ kind }) => kind)).toEqual(['rp', 'ero', 'objective', 'metric']);
  });

  it('a request that is handed on is told the function that the other PCE had to use', async () => {
    const { ask } = await federation(network, ['AS2', 'AS1']);
    const rp = withFlag(Rp({ requestId: 0 }), SupplyObjective);
    const reply = await ask('a', 'b', 'AS1', { rp, objects: [Objective({ mandatory: true, code: 'mbp' })] });
    expect(find(reply.objects, Objective).code).toBe('mbp');
  });

  it('a function that a set must have is not passed over (§3.1.1)', async () => {
    const { pcc } = await federation(network, ['AS1', 'AS2']);
    const query = { source: addressOf('a'), destination: addressOf('z'), objects: [includeRoute('AS2')] };
    const ask = (code) =>
      pcc.use(paths).requestSet([query, query], { objects: [Objective({ mandatory: true, code })] });
    expect(await ask('mcc')).toHaveLength(2);
    await expect(ask('msl')).rejects.toMatchObject({ numbers: { type: 4, value: 4 } });
  });
});
