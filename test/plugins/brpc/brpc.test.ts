import { find, findAll } from 'pcepkit';
import { brpc, chainFailure, pceSequence } from 'pcepkit/brpc';
import { excludeRoute, formatRoute } from 'pcepkit/domain';
import { hierarchy } from 'pcepkit/hierarchy';
import { Objective } from 'pcepkit/objectives';
import { Ero, Metric, paths } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import {
  AS,
  domainNetwork,
  figure1,
  figure2,
  hierarchyFigure,
  routersOn,
  viewOf,
} from '../domain/figures.js';
import { randomDomains } from '../domain/random.js';
import { quad, scriptedRouter, wire } from '../domain/support.js';
import { allPaths, valueOf } from '../search/exhaustive.js';
import { routersOf } from '../search/forwarding.js';
import { linkBetween, seeded } from '../search/networks.js';
import { federation, idOf } from './support.js';

const ROUNDS = roundsOf(25);
const [A, B, C, D, E] = Object.values(AS).map((as) => `AS${as}`);
const THROUGH_B = 'A1 A2 B1 B2 B3 C1 C2 out';
const routeIn = (network, reply) => reply.paths[0] && routersOn(network, reply.paths[0].hops);
const kindsOf = (reply) => reply.noPath.unsatisfied.map(({ kind }) => kind);

describe('PCEs that each know one domain', () => {
  it('find the cost that exhaustive search of the whole network finds, under bounds too', async () => {
    const seen = { found: 0, traded: 0 };
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const network = randomDomains(random, { ases: 3 + random.below(2) });
      const ases = [...new Set(network.nodes().map(({ as }) => as))].sort();
      const { ask } = await federation(
        network,
        ases.map((as) => `AS${as}`),
      );
      for (let query = 0; query < 6; query++) {
        const from = random.pick(network.nodes().filter(({ as }) => as === 1));
        const sequence = [...new Set([1, ...(random.chance(0.5) ? ases : random.some(ases, 3)), 2])];
        const to = random.pick(network.nodes().filter(({ as }) => as === sequence.at(-1)));
        const metric = random.pick(['igp', 'te']);
        const bandwidth = random.pick([0, 40]);
        const passed = (path) =>
          [...path.map(({ target }) => target.as)].reduce(
            (list, as) => (list.at(-1) === as ? list : [...list, as]),
            [1],
          );
        const along = allPaths(from, to).filter(
          (path) => `${passed(path)}` === `${sequence}` && path.every((link) => link.bandwidth >= bandwidth),
        );
        const delay =
          along.length && random.chance(0.6)
            ? valueOf(random.pick(along), 'delay') - random.pick([0, 100])
            : 1e6;
        const least = (list) =>
          list.length ? Math.min(...list.map((path) => valueOf(path, metric))) : undefined;
        const feasible = along.filter((path) => valueOf(path, 'delay') <= Math.max(delay, 0));

        const text = sequence
          .slice(random.below(2))
          .map((as) => `AS${as}`)
          .join(' ');
        const reply = await ask(from.id, to.id, text, {
          metric,
          bandwidth,
          bounds: { delay: Math.max(delay, 0) },
        });
        expect(find(reply.paths[0]?.attributes, Metric)?.value, `seed ${seed}`).toBe(least(feasible));
        expect(chainFailure(reply)).toBeUndefined();
        if (!feasible.length) continue;
        const best = feasible.filter((path) => valueOf(path, metric) === least(feasible));
        expect(best.map((path) => path.map(({ target }) => target.id).join(' '))).toContain(
          routeIn(network, reply),
        );
        seen.found++;
        seen.traded += least(feasible) > least(along);
      }
    }
    expect(seen.found).toBeGreaterThan(ROUNDS);
    expect(seen.traded).toBeGreaterThan(ROUNDS / 10);
  }, 600_000);

  it('follow the IROs of Figure 2 that name routers', async () => {
    const network = figure2();
    const { ask } = await federation(network, [A, B, C, D]);
    const at = (id) => network.node(id).routerId;
    expect(
      routeIn(network, await ask('in', 'out', `${B} strict:${at('B1')} ${at('B3')} ${C} strict:${at('C1')}`)),
    ).toBe(THROUGH_B);
    expect(
      routeIn(network, await ask('in', 'out', `${D} strict:${at('D1')} ${at('D3')} strict:${at('C3')}`)),
    ).toBe('A1 A3 D1 D2 D3 C3 C2 out');
    expect(routeIn(network, await ask('in', 'out', `${A} area:0 ${B} area:0 ${C} area:0`))).toBe(THROUGH_B);
  });

  it('meet at border routers when each has one area', async () => {
    const network = figure1();
    const { ask } = await federation(network, ['AS100 area:2', 'AS100 area:0', 'AS100 area:4']);
    expect(routeIn(network, await ask('in', 'out', 'area:0 area:4'))).toBe('r2 abr2 r0 abr4 r4 out');
  });

  it('give a list of SIDs that carries a packet along the path, within the MSD', async () => {
    const network = figure2();
    const labelsOf = (reply) => reply.paths[0].hops.map(({ label }) => label);
    const reply = await (
      await federation(network, [A, B, C], { msd: 5 })
    ).ask('in', 'out', `${B} ${C}`, { setupType: 1 });
    const walks = routersOf(network).send(network.node('in'), labelsOf(reply));
    expect(walks.map((walk) => walk.map(({ target }) => target.id).join(' '))).toEqual([THROUGH_B]);
    expect(
      (
        await (
          await federation(network, [A, B, C], { msd: 4 })
        ).ask('in', 'out', `${B} ${C}`, { setupType: 1 })
      ).paths,
    ).toEqual([]);
  });

  it('keep an exclusion in a later domain, and give a desired one up only if they must', async () => {
    const network = domainNetwork('a-b b-x x-z b-y:5 y-z', { 1: 'a', 2: 'b x y z' });
    const { ask } = await federation(network, ['AS1', 'AS2']);
    const avoiding = (text) =>
      ask('a', 'z', 'AS2', {
        objects: [excludeRoute(text.replace(/\b[xy]\b/g, (id) => network.node(id).routerId))],
      });
    expect(routeIn(network, await avoiding('maybe:x'))).toBe('b y z');
    expect(routeIn(network, await avoiding('y maybe:x'))).toBe('b x z');
    expect(kindsOf(await avoiding('x y'))).toEqual(['xro']);
  });

  it("do not read an area of the source's XRO as one of the next AS", async () => {
    const network = domainNetwork('a-b b-z a-o', { '1/0': 'a', '1/7': 'o', '2/7': 'b z' });
    const { ask } = await federation(network, ['AS1', 'AS2']);
    expect(routeIn(network, await ask('a', 'z', 'AS2', { objects: [excludeRoute('area:7')] }))).toBe('b z');
  });

  it('name the constraint or the unknown destination that a later domain stops at', async () => {
    const network = figure2();
    network.changeLink(linkBetween(network, 'C1', 'C2'), { bandwidth: 8 });
    const { ask } = await federation(network, [A, B, C]);
    expect(kindsOf(await ask('in', 'out', `${B} ${C}`, { bandwidth: 80 }))).toEqual(['bandwidth']);
    expect(kindsOf(await ask('in', 'out', `${B} ${C}`, { bounds: { hops: 7 } }))).toEqual(['metric']);
    expect(kindsOf(await ask('in', 'out', C))).toEqual(['iro']);
    expect((await ask('in', '203.0.113.9', `${B} ${C}`)).noPath.unknownDestination).toBe(true);
  });

  it('refuse what they cannot honour together', async () => {
    const { ask } = await federation(figure2(), [A, B, C]);
    await expect(
      ask('in', 'out', `${B} ${C}`, { objects: [Objective({ mandatory: true, code: 'mlp' })] }),
    ).rejects.toMatchObject({ numbers: { type: 4, value: 4 } });
  });

  it('answer a request within one domain alone', async () => {
    const network = figure2();
    const { ask, pces } = await federation(network, [A, B]);
    expect([routeIn(network, await ask('in', 'A4')), pces[1].sessions]).toEqual(['A1 A2 A4', []]);
  });
});

describe('on the wire', () => {
  it('the VSPT flag gets one ERO for each entry from the domain before, with its cost', async () => {
    const network = hierarchyFigure();
    const router = await scriptedRouter(viewOf(network, 3), {
      plugins: [brpc({ id: idOf(2), domains: ['AS3'] })],
    });
    const metric = wire.object(6, '0000 02 01 00000000'); // The C flag, and the IGP metric.
    const answer = await router.send(
      '00000040 00000001',
      '203.0.113.1',
      'D',
      metric,
      wire.iro(wire.as(1), wire.as(2), wire.as(3)),
    );
    expect(answer.objects.map(({ kind }) => kind)).toEqual(['rp', 'ero', 'metric', 'ero', 'metric']);
    expect(findAll(answer, Ero).map(({ subobjects }) => routersOn(network, subobjects))).toEqual([
      'BN31 D',
      'BN32 D',
    ]);
    expect(findAll(answer, Metric).map(({ value }) => value)).toEqual([1, 1]);
  });

  it('a relayed request has the PCE-IDs first, the VSPT flag, the C flag and the sequence from the sender on', async () => {
    const network = figure2();
    const { ask, pces } = await federation(network, [A, B, C]);
    const seen = [];
    pces[1].on(
      'message',
      (message, direction) =>
        direction === 'in' &&
        message.kind === 'PCReq' &&
        seen.push(Buffer.from(pces[1].codec.encode(message)).toString('hex')),
    );
    await ask('in', 'out', `${B} ${C}`);
    const expected = wire.message(
      3,
      `19 10 0008 ${quad(idOf(0))}`,
      `19 10 0008 ${quad(idOf(1))}`, // Class 25, type 1, without the P flag.
      wire.object(2, '00000040 00000001'),
      wire.object(4, quad(network.node('in').routerId), quad(network.node('out').routerId)),
      wire.object(6, '0000 02 01 00000000'),
      wire.iro(wire.as(AS.A), wire.as(AS.B), wire.as(AS.C)),
    );
    expect(seen).toEqual([expected.replace(/\s/g, '')]);
  });

  it('a PCE that takes no part answers 13/1, which reaches the PCC', async () => {
    const { ask } = await federation(figure2(), [A, B, C], {
      edit: (options, i) => (i === 2 ? {} : options),
    });
    await expect(ask('in', 'out', `${B} ${C}`)).rejects.toMatchObject({
      code: 'brpc-unsupported',
      numbers: { type: 13, value: 1 },
    });
  });

  it('a broken chain is NO-PATH with nature 1 and vector bit 28', async () => {
    const router = await scriptedRouter(viewOf(figure2(), AS.A), {
      plugins: [brpc({ id: idOf(0), domains: [A] })],
    });
    const answer = await router.ask('in', '203.0.113.9', wire.iro(wire.as(AS.B)));
    const expected = wire.message(
      4,
      wire.object(2, '00000000 00000001'),
      '03 10 0010 01 0000 00  0001 0004 00000008',
      `19 10 0008 ${quad(idOf(0))}`,
    );
    expect(Buffer.from(router.pce.codec.encode(answer)).toString('hex')).toBe(expected.replace(/\s/g, ''));
  });
});

describe('a chain', () => {
  const sequence = `${B} ${C}`;

  it('is broken where the next PCE is down, and mends when it comes back', async () => {
    const network = figure2();
    const { ask, start, errors } = await federation(network, [A, B, C], {
      edit: (options, i) => i !== 2 && options,
    });
    expect(chainFailure(await ask('in', 'out', sequence))).toEqual({
      cause: 'broken',
      pces: [0, 1, 2].map(idOf),
    });
    expect(errors).toEqual([expect.stringMatching(/^192.0.2.2: PCE 192.0.2.3 cannot be asked: .*refused/)]);
    await start(idOf(2), topology({ network: viewOf(network, AS.C) }), brpc({ id: idOf(2), domains: [C] }));
    expect(routeIn(network, await ask('in', 'out', sequence))).toBe(THROUGH_B);
  });

  it('is broken where no PCE is configured for the next domain', async () => {
    const { ask, errors } = await federation(figure2(), [A, B]);
    expect(chainFailure(await ask('in', 'out', sequence))).toEqual({
      cause: 'broken',
      pces: [0, 1].map(idOf),
    });
    expect(errors).toEqual([`192.0.2.2: a PCE for ${C} is not configured`]);
  });

  it('goes on through the second PCE of a domain when the first is down', async () => {
    const network = figure2();
    const { ask } = await federation(network, [A, B, B, C], { edit: (options, i) => i !== 1 && options });
    expect(routeIn(network, await ask('in', 'out', sequence))).toBe(THROUGH_B);
  });

  it('names the PCE that is silent, not those that waited for it', async () => {
    const { ask, pces, clock } = await federation(figure2(), [A, B, C]);
    pces[2].use(paths).answer(() => new Promise(() => {}));
    const reply = ask('in', 'out', sequence);
    await clock.advance(5000);
    expect(chainFailure(await reply)).toEqual({ cause: 'timeout', pces: [0, 1, 2].map(idOf) });
  });

  it('passes through a PCE that owns none of the domains', async () => {
    const network = figure2();
    const viaE = (options, i) =>
      i ? options : { ...options, pces: [{ id: idOf(3), domains: [B], localAddress: idOf(0) }] };
    const { ask, pces } = await federation(network, [A, B, C, E], { edit: viaE });
    expect(routeIn(network, await ask('in', 'out', sequence))).toBe(THROUGH_B);
    expect(pces[1].sessions.map(({ peer }) => peer)).toEqual([idOf(3)]);
  });

  it('ends when two PCEs each take the other for the next', async () => {
    const pointAt = (options, other) => ({
      ...options,
      pces: [{ id: idOf(other), domains: [B], localAddress: options.id }],
    });
    const { ask, errors } = await federation(figure2(), [A, D, E], {
      edit: (options, i) => pointAt(options, [1, 2, 1][i]),
    });
    expect(chainFailure(await ask('in', 'out', sequence))).toEqual({
      cause: 'loop',
      pces: [0, 1, 2, 1].map(idOf),
    });
    expect(errors).toEqual([expect.stringContaining('loop: 192.0.2.1 > 192.0.2.2 > 192.0.2.3 > 192.0.2.2')]);
  });

  it('refuses a sequence that comes back to a domain', async () => {
    const { ask } = await federation(figure2(), [A, B, C, D]);
    expect(chainFailure(await ask('in', 'out', `${B} ${D} ${B} ${C}`)).cause).toBe('loop');
  });

  it('follows a sequence of PCEs before the configured map', async () => {
    const network = figure2();
    const { ask, pces } = await federation(network, [A, B, B, C]);
    const preamble = pceSequence([0, 2, 3].map(idOf));
    expect(routeIn(network, await ask('in', 'out', sequence, { preamble }))).toBe(THROUGH_B);
    expect(routeIn(network, await ask('in', 'out', undefined, { preamble }))).toBe(THROUGH_B);
    expect(pces.map(({ sessions }) => sessions.length)).toEqual([1, 0, 1, 1]);
    expect(
      chainFailure(await ask('in', 'out', sequence, { preamble: pceSequence([idOf(0), '203.0.113.7']) })),
    ).toEqual({ cause: 'broken', pces: [idOf(0), '203.0.113.7'] });
  });

  it('leaves no timer behind when its PCEs close', async () => {
    const { ask, pces, pcc, clock } = await federation(figure2(), [A, B, C]);
    await ask('in', 'out', sequence);
    await Promise.all([pcc, ...pces].map((speaker) => speaker.close()));
    await clock.advance(0);
    expect(clock.pending).toBe(0);
  });
});

describe("a parent's domain sequence (RFC 7897 §4.6)", () => {
  const PARENT = '192.0.2.100';
  const network = hierarchyFigure();
  const children = () =>
    federation(network, ['AS1', 'AS2', 'AS3', 'AS4'], {
      edit: (options) => ({ ...options, parent: { host: PARENT, localAddress: options.id } }),
    });

  it('drives BRPC for a request that has none, or a loose one', async () => {
    const { ask, start } = await children();
    const parent = await start(PARENT, topology({ network }), hierarchy({ children: 'all' }));
    const told = [];
    parent.on(
      'message',
      (message) => find(message, Ero) && told.push(formatRoute(find(message, Ero).subobjects)),
    );
    expect(routeIn(network, await ask('S', 'D'))).toBe('BN11 BN21 BN23 BN31 D');
    expect(routeIn(network, await ask('S', 'D', 'loose:AS3', { objects: [excludeRoute('AS2')] }))).toBe(
      'BN13 BN41 BN42 BN33 D',
    );
    expect(told).toEqual(['AS1 AS2 AS3', 'AS1 AS4 AS3']);
  });

  it('may be a boundary node and a domain', async () => {
    const { ask } = await children();
    expect(routeIn(network, await ask('S', 'D', `${network.node('BN22').routerId} AS3`))).toMatch(
      /BN22 BN24 BN32 D$/,
    );
  });

  it('breaks the chain when the parent is away', async () => {
    expect(chainFailure(await (await children()).ask('S', 'D')).cause).toBe('broken');
  });
});
