import { find, findAll, hasFlag, withFlag } from 'pcepkit';
import { brpc, chainFailure } from 'pcepkit/brpc';
import { formatRoute, includeRoute } from 'pcepkit/domain';
import { hierarchy } from 'pcepkit/hierarchy';
import { Objective, SupplyObjective } from 'pcepkit/objectives';
import { addressHop, Ero, Metric, noPath, paths, RecordedIpv4, Response, Rp, Rro } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { domainNetwork, routersOn, viewOf } from '../domain/figures.js';
import { scriptedRouter, wire } from '../domain/support.js';
import { linkBetween } from '../search/networks.js';
import { federation, idOf } from './support.js';

const TWO = ['AS1', 'AS2'];
const routeIn = (network, reply) => reply.paths[0] && routersOn(network, reply.paths[0].hops);
const line = (attributes) => domainNetwork('a-b b-c c-z', { 1: 'a b', 2: 'c z' }, attributes);
const idIn = (network) => (id) => network.node(id).routerId;

describe('across a border', () => {
  it('an area of the next AS is reached through that AS, and need not be known before it', async () => {
    const network = domainNetwork('a-b b-c c-d d-z', {
      '1/0': 'a',
      '2/3': 'b c',
      '2/0': 'c d',
      '2/4': 'd z',
    });
    const { ask } = await federation(network, TWO);
    expect(routeIn(network, await ask('a', 'z', 'AS2 area:4'))).toBe('b c d z');
  });

  it('a source that is a border router leaves by any area of its PCE', async () => {
    const network = domainNetwork('o-a a-b b-z', { '1/2': 'o a', '1/0': 'a b', '1/4': 'b z' });
    const { ask } = await federation(network, [['AS1 area:2', 'AS1 area:0'], 'AS1 area:4']);
    expect(routeIn(network, await ask('a', 'z', 'area:4'))).toBe('b z');
  });

  it('a strict hop directly follows the router before it', async () => {
    const network = line();
    const { ask } = await federation(network, TWO);
    const at = idIn(network);
    expect((await ask('a', 'z', `strict:${at('c')}`)).paths).toEqual([]);
    expect(routeIn(network, await ask('a', 'z', `${at('b')} strict:${at('c')}`))).toBe('b c z');
  });

  it('an EXRS holds as far as the router that follows it', async () => {
    const network = domainNetwork('a-b b-x x-c b-y:3 y-c a-c:20 c-z', { 1: 'a', 2: 'b x y c z' });
    const { ask } = await federation(network, TWO);
    const at = idIn(network);
    expect(routeIn(network, await ask('a', 'z', `avoid:${at('x')} ${at('c')}`))).toBe('b y c z');
  });

  it("a link of the next area does not lead round that area's EXRS", async () => {
    const network = domainNetwork('a-p p-q q-z p-z:5', { '1/0': 'p q z', '1/1': 'a p q' });
    const { ask } = await federation(network, ['AS1 area:1', 'AS1 area:0']);
    expect(routeIn(network, await ask('a', 'z', `area:0 avoid:${idIn(network)('q')}`))).toBe('p z');
  });

  it('a link may be named by either end or both, and tells of the next AS', async () => {
    const network = line();
    network.addLink('b', 'c', {
      igpMetric: 7,
      sourceAddresses: ['10.9.0.1'],
      targetAddresses: ['10.9.0.2'],
      sourceInterface: 7,
    });
    const { ask } = await federation(network, TWO);
    for (const text of [
      'AS1 10.9.0.2 AS2',
      '10.9.0.1',
      '10.9.0.1 strict:10.9.0.2 AS2',
      `${idIn(network)('b')}#7 AS2`,
    ])
      expect(
        find((await ask('a', 'z', text, { metric: 'igp' })).paths[0]?.attributes, Metric)?.value,
        text,
      ).toBe(9);
  });

  it('private addresses may repeat', async () => {
    const [one, two] = [{ routerId: '10.0.0.1' }, { routerId: '10.0.0.2' }];
    const { ask } = await federation(line({ a: one, c: one, b: two, z: two }), TWO);
    expect(formatRoute((await ask('a', 'z', 'AS2')).paths[0].hops)).toBe(
      'strict:10.0.0.2 strict:10.0.0.1 strict:10.0.0.2',
    );
  });

  it('a path does not pass a border router twice to reach a hop beyond it', async () => {
    const network = domainNetwork('a-p a-q:5 p-q p-w w-q:9 p-z', { '1/0': 'a p q', '1/4': 'p q w z' });
    const { ask } = await federation(network, ['AS1 area:0', 'AS1 area:4']);
    expect(routeIn(network, await ask('a', 'z', `area:4 ${idIn(network)('w')}`))).toBe('q w p z');
  });

  it("routers with both families are named in the request's", async () => {
    const network = line(
      Object.fromEntries([...'abcz'].map((id, i) => [id, { addresses: [`2001:db8::${i + 1}`] }])),
    );
    const { ask } = await federation(network, TWO);
    const {
      paths: [path],
    } = await ask('a', '2001:db8::4', 'AS2', { source: '2001:db8::1' });
    expect(path.hops.map(({ address }) => address)).toEqual([2, 3, 4].map((n) => `2001:db8::${n}`));
  });

  it('an entry needs no node SID', async () => {
    const network = line();
    network.changeNode('c', { sid: undefined });
    const { ask } = await federation(network, TWO);
    expect((await ask('a', 'z', 'AS2', { setupType: 1 })).paths[0].hops).toHaveLength(3);
  });

  it('an LSP that is reoptimised may use its own bandwidth again', async () => {
    const network = line();
    network.changeLink(linkBetween(network, 'c', 'z'), { bandwidth: 80, unreserved: Array(8).fill(0) });
    const { ask } = await federation(network, TWO);
    const rro = Rro({
      subobjects: [...'bcz'].map((id) => RecordedIpv4({ address: idIn(network)(id), prefixLength: 32 })),
    });
    expect((await ask('a', 'z', 'AS2', { bandwidth: 80 })).paths).toEqual([]);
    expect(
      routeIn(
        network,
        await ask('a', 'z', 'AS2', { bandwidth: 80, rp: { reoptimisation: true }, objects: [rro] }),
      ),
    ).toBe('b c z');
  });
});

describe('a request', () => {
  it('to a PCE that is later in the chain goes to the source first, with its MSD', async () => {
    const network = line();
    const { ask } = await federation(network, TWO.toReversed(), { msd: 2 });
    expect(routeIn(network, await ask('a', 'z', 'AS1 AS2'))).toBe('b c z');
    expect(routeIn(network, await ask('b', 'z', 'AS2'))).toBe('c z');
    expect((await ask('a', 'z', 'AS1 AS2', { setupType: 1 })).paths).toEqual([]);
    expect((await ask('b', 'z', 'AS1 AS2', { setupType: 1 })).paths).toHaveLength(1);
  });

  it('is told the objective function, and one without the P flag is passed over', async () => {
    const { ask } = await federation(line(), TWO);
    const rp = withFlag(Rp({ requestId: 0 }), SupplyObjective);
    const { objects } = await ask('a', 'z', 'AS2', { rp, objects: [Objective({ code: 'mlp' })] });
    expect([hasFlag(find(objects, Rp), SupplyObjective), find(objects, Objective).code]).toEqual([
      true,
      'mcp',
    ]);
  });

  it('gets each value once, with the B flag clear', async () => {
    const { ask } = await federation(line(), TWO);
    const objects = [Metric({ type: 'igp', bound: true, computed: true, value: 9 })];
    const reply = await ask('a', 'z', 'AS2', { metric: 'igp', objects });
    expect(findAll(reply.objects, Metric)).toMatchObject([{ type: 'igp', bound: false, value: 3 }]);
  });

  it('for a tree needs no IRO', async () => {
    const network = line();
    const router = await scriptedRouter(viewOf(network, 2), {
      plugins: [brpc({ id: idOf(1), domains: ['AS2'] })],
    });
    const answer = await router.send(
      '00000040 00000001',
      '203.0.113.1',
      'z',
      wire.object(6, '0000 02 01 00000000'),
    );
    expect(routersOn(network, find(answer, Ero).subobjects)).toBe('c z');
  });

  it.each(['is cancelled', 'loses its session'])('that %s is cancelled all along the chain', async (how) => {
    const network = domainNetwork('a-b b-z', { 1: 'a', 2: 'b', 3: 'z' });
    const { ask, pces, pcc, clock, errors } = await federation(network, [...TWO, 'AS3']);
    const arrived = new Promise((resolve) =>
      pces[2].use(paths).answer((request) => new Promise(() => resolve(request))),
    );
    const controller = new AbortController();
    const reply = ask('a', 'z', 'AS2 AS3', { signal: controller.signal }).catch(() => {});
    const request = await arrived;
    await (how === 'is cancelled' ? controller.abort() : pcc.close());
    await Promise.all([reply, clock.advance(1)]);
    expect([request.cancelled, errors]).toEqual([true, []]);
  });
});

describe('the next PCE', () => {
  const network = line();
  const ero = (ids) => Ero({ subobjects: [...ids].map((id) => addressHop(idIn(network)(id))) });
  const cost = (value, bound = false) => Metric({ type: 'igp', value, bound });
  async function answering(answer, domains = TWO) {
    const { ask, pces, errors } = await federation(network, domains);
    pces[1].use(paths).answer(() => answer);
    return { reply: await ask('a', 'z', 'AS2', { metric: 'igp' }), errors };
  }

  it('may give only its entry, from which the destination is a loose hop', async () => {
    const { reply } = await answering([ero('c'), cost(5)]);
    expect(reply.paths[0].hops.map(({ loose }) => loose)).toEqual([false, false, true]);
    expect(routeIn(network, reply)).toBe('b c z');
  });

  it('may echo a bound beside its cost', async () => {
    const { reply } = await answering([ero('cz'), cost(5), cost(99, true)]);
    expect(find(reply.objects, Metric).value).toBe(7);
  });

  it.each([
    ['paths without their costs', [ero('cz')]],
    ['paths without their costs', [ero('cz'), cost(Infinity)]],
    ['an empty path', [ero(''), cost(1)]],
    ['a path that comes back to us', [ero('cbz'), cost(1)]],
    ['says that it is unavailable', noPath({ unavailable: true })],
  ])('breaks the chain with: %s', async (text, answer) => {
    const { reply, errors } = await answering(answer);
    expect([chainFailure(reply)?.cause, errors]).toEqual(['broken', [expect.stringContaining(text)]]);
  });

  it('breaks the chain with a path of another setup type', async () => {
    const { ask, pces, errors } = await federation(network, TWO);
    pces[1].beforeSend(Response, (objects) => [objects[0], ero('cz'), cost(1)]);
    expect(chainFailure(await ask('a', 'z', 'AS2', { setupType: 1 }))?.cause).toBe('broken');
    expect(errors).toEqual([expect.stringContaining('a path of another setup type')]);
  });

  it('is replaced by the second of its domain if it is unavailable', async () => {
    const { reply } = await answering(noPath({ unavailable: true }), [...TWO, 'AS2']);
    expect(routeIn(network, reply)).toBe('b c z');
  });

  it('breaks the chain if its tree does not fit in a message', async () => {
    const ids = Array.from({ length: 130 }, (_, i) => `n${i}`);
    const links = ids.map((id, i) => `a-${id} ${id}-${ids[i + 1] ?? 'z'}`).join(' ');
    const { ask, errors } = await federation(domainNetwork(links, { 1: 'a', 2: `${ids.join(' ')} z` }), TWO);
    expect(chainFailure(await ask('a', 'z', 'AS2'))?.cause).toBe('broken');
    expect(errors).toEqual([expect.stringContaining('the 130 paths from our entries cannot be sent')]);
  });
});

describe('a parent', () => {
  const network = domainNetwork('a-b b-c c-d d-z', { 1: 'a', 2: 'b', 3: 'c d z' });
  async function family() {
    const edit = (options) => ({ ...options, parent: { host: '192.0.2.100', localAddress: options.id } });
    const children = await federation(network, [...TWO, 'AS3'], { edit });
    return {
      ...children,
      parent: await children.start('192.0.2.100', topology({ network }), hierarchy({ children: 'all' })),
    };
  }

  it('completes a sequence that stops short of the destination', async () => {
    expect(routeIn(network, await (await family()).ask('a', 'z', 'AS2'))).toBe('b c d z');
  });

  it('is not followed if it drops a domain of the request', async () => {
    const { ask, parent, errors } = await family();
    parent.use(paths).answer(() => [Ero({ subobjects: includeRoute('AS1 AS2 AS3').subobjects })]);
    expect(chainFailure(await ask('a', 'z', 'loose:AS9'))?.cause).toBe('broken');
    expect(errors).toEqual([expect.stringContaining('does not fit the request: AS1 AS2 AS3')]);
  });
});
