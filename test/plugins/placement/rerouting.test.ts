import { find } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { ExcludedIpv4, Xro } from 'pcepkit/exclusions';
import { addressHop, Ero, ExistingBandwidth, Metric } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { Ipv4LspIdentifiers, Lsp, Report, stateful } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import { lab, labelsOf } from '../compute/support.js';
import { linkBetween, networkOf } from '../search/networks.js';

const threeWays = () => networkOf('a-b b-d a-c:2 c-d:2 a-e:3 e-d:3', { '*': { bandwidth: 100, delay: 10 } });
const [DOWN, UP] = [{ up: false }, { up: true }];
const installing = (install) => [stateful({ forwarding: { install } })];

/** A lab in which the LSP "one" runs from a over b to d. */
async function withOne({ network = threeWays(), plugins, own, ...config } = {}) {
  const ours = await lab(network, plugins);
  await ours.router('a', own);
  const lsp = await ours.report('one', 'a b d', config);
  await ours.clock.advance(100);
  return { ...ours, network, lsp, route: () => ours.routeOf(lsp.hops) };
}

describe('a link that fails', () => {
  test('moves the delegated LSPs on it after the damping time, and no others', async () => {
    const { report, change, clock, moves, route, booked, takeSent } = await withOne({ bandwidth: 8 });
    await report('elsewhere', 'a e d');
    await report('not ours', 'a b d', { delegate: false });
    await clock.advance(100);
    change('b-d', DOWN);
    await clock.advance(99);
    expect(route()).toBe('b d');
    await clock.advance(1);
    expect([route(), moves, booked()]).toEqual(['c d', ['one moved'], { 'a>c': 8, 'c>d': 8 }]);
    expect(takeSent('PCUpd')).toHaveLength(1);
  });

  test('with another inside the damping time costs one update', async () => {
    const { change, clock, route, takeSent } = await withOne();
    change('b-d', DOWN);
    await clock.advance(50);
    change('c-d', DOWN);
    await clock.advance(1000);
    expect([route(), takeSent('PCUpd').length]).toEqual(['e d', 1]);
  });

  test('and is back within the damping time costs none', async () => {
    const { change, clock, takeSent } = await withOne();
    change('b-d', DOWN);
    change('b-d', UP);
    await clock.advance(60_000);
    expect(takeSent('PCUpd')).toEqual([]);
  });

  test('does not send two LSPs to where only one fits', async () => {
    const { report, change, clock, routeOf, lsp, network } = await withOne({ bandwidth: 48 });
    const other = await report('two', 'a b d', { bandwidth: 48 });
    network.changeLink(linkBetween(network, 'a', 'c'), { bandwidth: 50 });
    change('b-d', DOWN);
    await clock.advance(100);
    expect([routeOf(lsp.hops), routeOf(other.hops)]).toEqual(['c d', 'e d']);
  });

  test.each([
    ['a bound', { bounds: { delay: 20 } }],
    ['the metric', { metric: 'delay' }],
    ['an XRO', { objects: [Xro({ subobjects: [ExcludedIpv4({ address: '10.0.0.4' })] })] }],
    ['the bandwidth that it has', { objects: [ExistingBandwidth({ bytesPerSecond: 8 })] }],
  ])('keeps to %s of the LSP, and leaves its attributes as they were', async (_, config) => {
    const { change, clock, route, lsp } = await withOne(config);
    const metrics = lsp.attributes.filter(({ kind }) => kind === Metric.kind);
    change('a-c', { delay: 99, bandwidth: 10 });
    change('b-d', DOWN);
    await clock.advance(100);
    expect([route(), lsp.attributes.filter(({ kind }) => kind === Metric.kind)]).toEqual(['e d', metrics]);
  });

  test('strands an LSP that has no other way, until there is one', async () => {
    const { change, clock, route, moves, network } = await withOne({ network: networkOf('a-b b-d') });
    change('b-d', DOWN);
    await clock.advance(60_000);
    expect([route(), moves]).toEqual(['b d', ['one stranded']]);
    network.addLink('a', 'd', { igpMetric: 9 });
    await clock.advance(100);
    expect(route()).toBe('d');
  });

  test('needs no update for an SR path that follows the IGP, but its booking follows too', async () => {
    const hops = [SrHop({ label: 16003 })];
    const { change, clock, moves, booked } = await withOne({ setupType: SR_MPLS, hops, bandwidth: 8 });
    change('b-d', DOWN);
    await clock.advance(100);
    expect([moves, booked()]).toEqual([['one kept'], { 'a>c': 8, 'c>d': 8 }]);
  });

  test('leaves alone what the application manages itself', async () => {
    const { change, clock, route } = await withOne({ plugins: [placement({ manages: () => false })] });
    change('b-d', DOWN);
    await clock.advance(100);
    expect(route()).toBe('b d');
  });

  test('is reported, and tried again at the next change, if the search gives up', async () => {
    const { pce, change, clock, route, errors } = await withOne();
    let failures = 1;
    pce.use(compute).adjust(() => {
      if (failures-- > 0) throw new Error('too hard');
    });
    change('b-d', DOWN);
    await clock.advance(100);
    expect([route(), errors.length]).toEqual(['b d', 1]);
    change('a-e', { delay: 1 });
    await clock.advance(100);
    expect(route()).toBe('c d');
  });
});

describe('other changes', () => {
  test('a better path elsewhere moves nothing until the application asks', async () => {
    const { pce, network, clock, route } = await withOne();
    network.addLink('a', 'd');
    await clock.advance(60_000);
    expect(route()).toBe('b d');
    pce.use(placement).reoptimise();
    await clock.advance(100);
    expect(route()).toBe('d');
  });

  test('a path that ties with the best is kept', async () => {
    const { pce, report, clock, moves } = await withOne({ network: networkOf('a-b b-d a-c c-d') });
    await report('two', 'a c d');
    pce.use(placement).reoptimise();
    await clock.advance(100);
    expect(moves).toEqual(['one kept', 'two kept']);
  });

  test.each([false, true])(
    'an SR path that the IGP draws onto a forbidden link is mended (report meanwhile: %s)',
    async (reports) => {
      const hops = [SrHop({ label: 16003 })];
      const { network, clock, lsp, router } = await withOne({ setupType: SR_MPLS, hops, excludeAny: 1 });
      network.addLink('a', 'd', { adminGroup: 1 });
      if (reports) (await router('a')).lsps.update(lsp, { operational: 'active' });
      await clock.advance(100);
      expect(labelsOf(lsp.hops)).toEqual([16002, 16003]);
    },
  );

  test.each([
    ['stay if they meet them', 8, 'e d'],
    ['give way if they do not', 64, 'b d'],
  ])('hops that the application sends with new constraints %s', async (_, bandwidth, expected) => {
    const { pce, network, clock, route } = await withOne();
    network.changeLink(linkBetween(network, 'a', 'e'), { bandwidth: 50 });
    const hops = ['e', 'd'].map((id) => addressHop(network.node(id).routerId));
    await pce.use(stateful).update(pce.use(stateful).all()[0], { hops, bandwidth });
    await clock.advance(1000);
    expect(route()).toBe(expected);
  });

  test('new constraints in a report get a new path', async () => {
    const { change, clock, route, router, lsp } = await withOne();
    change('a-e', { delay: 1 });
    (await router('a')).lsps.update(lsp, { metric: 'delay' });
    await clock.advance(100);
    expect(route()).toBe('e d');
  });

  test('an LSP that is delegated with no path gets one, and one with a sound path keeps it', async () => {
    const { report, clock, moves, routeOf } = await lab(threeWays());
    const lsps = [await report('empty', 'a > d'), await report('roundabout', 'a e d', { bandwidth: 8 })];
    await clock.advance(100);
    expect([moves, lsps.map(({ hops }) => routeOf(hops))]).toEqual([['empty moved'], ['b d', 'e d']]);
  });

  test('what broke a constraint while the LSP was not delegated is made good once it is', async () => {
    const { change, clock, route, router, lsp } = await withOne({ delegate: false, excludeAny: 1 });
    change('b-d', { adminGroup: 1 });
    await clock.advance(1000);
    (await router('a')).lsps.delegate(lsp);
    await clock.advance(100);
    expect(route()).toBe('c d');
  });

  test('parallel links that an ERO cannot tell apart do not cause endless updates', async () => {
    const network = networkOf('a-b b-d', { 'b-d': { bandwidth: 10 } });
    network.addLink('b', 'd', { igpMetric: 2 });
    const { clock, takeSent } = await withOne({ network, bandwidth: 80 });
    await clock.advance(2000);
    expect(takeSent('PCUpd')).toEqual([]);
  });
});

describe('pre-emption', () => {
  test('moves only as many LSPs as must go, those of the worst priority first', async () => {
    const { report, clock, moves, booked } = await lab(threeWays());
    await report('gold', 'a c d', { bandwidth: 24, setupPriority: 2 });
    await report('tin', 'a c d', { bandwidth: 24, setupPriority: 7 });
    await report('lead', 'a c d', { bandwidth: 24, setupPriority: 7 });
    await report('king', 'a c d', { bandwidth: 48, setupPriority: 0, delegate: false });
    await clock.advance(1000);
    expect([moves, booked()['a>c']]).toEqual([['tin moved'], 96]);
  });

  test('follows a reroute that takes the room of another', async () => {
    const { report, change, clock, routeOf, route } = await withOne({ bandwidth: 80, setupPriority: 0 });
    const weak = await report('weak', 'a c d', { bandwidth: 80, setupPriority: 7 });
    change('b-d', DOWN);
    await clock.advance(1000);
    expect([route(), routeOf(weak.hops)]).toEqual(['c d', 'e d']);
  });

  test('bandwidth that is released goes to an LSP that waits for it', async () => {
    const { report, router, clock, routeOf, lsp } = await withOne({
      network: networkOf('a-b b-d', { '*': { bandwidth: 100 } }),
      bandwidth: 80,
    });
    const waiting = await report('two', 'a > d', { bandwidth: 80 });
    await clock.advance(1000);
    expect(waiting.hops).toEqual([]);
    (await router('a')).lsps.remove(lsp);
    await clock.advance(100);
    expect(routeOf(waiting.hops)).toBe('b d');
  });
});

describe('after a repair', () => {
  test('an LSP comes back once the link has been steady, and not while it flaps', async () => {
    const { change, clock, route, takeSent } = await withOne();
    for (let flap = 0; flap < 20; flap++) {
      change('b-d', flap % 2 ? UP : DOWN);
      await clock.advance(9000);
    }
    expect([route(), takeSent('PCUpd').length]).toEqual(['c d', 1]);
    await clock.advance(1100);
    expect(route()).toBe('b d');
  });

  test.each([
    [
      'its metric is lowered again',
      ({ change }) => change('b-d', { igpMetric: 50 }),
      ({ change }) => change('b-d', { igpMetric: 1 }),
    ],
    [
      'it is removed and added',
      ({ network }) => network.removeLink(linkBetween(network, 'b', 'd')),
      ({ network }) => network.addLink('b', 'd'),
    ],
  ])('it comes back to a link when %s', async (_, harm, repair) => {
    const ours = await withOne();
    harm(ours);
    await ours.clock.advance(60_000);
    expect(ours.route()).toBe('c d');
    repair(ours);
    await ours.clock.advance(10_100);
    expect(ours.route()).toBe('b d');
  });

  test('it comes back after a second failure on the old path, which it never saw', async () => {
    const { change, clock, route } = await withOne();
    for (const [ends, state] of [
      ['a-b', DOWN],
      ['b-d', DOWN],
      ['a-b', UP],
      ['b-d', UP],
    ]) {
      change(ends, state);
      await clock.advance(20_000);
    }
    expect(route()).toBe('b d');
  });

  test('it comes back from a parallel link', async () => {
    const network = networkOf('a-b b>d', { 'b>d': { targetAddresses: ['10.1.0.2'] } });
    network.addLink('b', 'd', { igpMetric: 2, targetAddresses: ['10.2.0.2'] });
    const hops = ['10.0.0.2', '10.1.0.2'].map((address) => addressHop(address));
    const { clock, lsp } = await withOne({ network, hops });
    for (const [state, address] of [
      [DOWN, '10.2.0.2'],
      [UP, '10.1.0.2'],
    ]) {
      network.changeLink(linkBetween(network, 'b', 'd'), state);
      await clock.advance(20_000);
      expect(lsp.hops[1].address).toBe(address);
    }
  });
});

describe('a router', () => {
  test('that refuses is asked again after ever longer pauses, and its old booking stands', async () => {
    const times = [];
    const own = installing(() => {
      if (times.push(clock.now()) < 4) throw new Error('no');
      return 'up';
    });
    const { change, clock, route, booked } = await withOne({ own, bandwidth: 8 });
    change('b-d', DOWN);
    await clock.advance(1000);
    expect(booked()).toEqual({ 'a>b': 8, 'b>d': 8 });
    await clock.advance(600_000);
    expect([times.slice(1).map((time, i) => time - times[i]), route()]).toEqual([
      [5100, 10_100, 20_100],
      'c d',
    ]);
  });

  test('that refused a better path is still rescued at once from a link that fails', async () => {
    let refusals = 1;
    const own = installing(() => (refusals-- > 0 ? Promise.reject(new Error('no')) : 'up'));
    const { change, clock, moves } = await withOne({ own });
    change('b-d', { igpMetric: 50 });
    await clock.advance(1000);
    change('a-b', DOWN);
    await clock.advance(100);
    expect(moves).toEqual(['one refused', 'one moved']);
  });

  test('that is slow gets a second update only if the first has become wrong', async () => {
    const own = installing(() => new Promise((resolve) => clock.after(3000, () => resolve('up'))));
    const { change, clock, route, moves, takeSent, errors } = await withOne({ own });
    change('b-d', DOWN);
    await clock.advance(1000);
    change('a-c', { delay: 11 });
    await clock.advance(500);
    change('c-d', DOWN);
    await clock.advance(60_000);
    expect([route(), moves, takeSent('PCUpd').length, errors]).toEqual(['e d', ['one moved'], 2, []]);
  });

  /** Its reports say that the new path, LSP ID 2, is still coming up, for as long as `slow` holds. */
  async function makingBeforeBreaking(slow) {
    const ours = await withOne({ bandwidth: 8 });
    (await ours.router('a')).pcc.beforeSend(Report, (objects) =>
      objects.map((object) => {
        if (object.kind !== Lsp.kind) return object;
        const tlvs = object.tlvs.map((tlv) =>
          tlv.kind === Ipv4LspIdentifiers.kind ? { ...tlv, lspId: 2 } : tlv,
        );
        return { ...object, tlvs, operational: slow() ? 'going-up' : 'up' };
      }),
    );
    ours.change('b-d', DOWN);
    return ours;
  }

  test('that makes before it breaks is sent the path once, which is booked meanwhile', async () => {
    const { clock, takeSent, booked, moves, router, lsp } = await makingBeforeBreaking(
      () => clock.now() < 5000,
    );
    await clock.advance(5000);
    expect([takeSent('PCUpd').length, booked(), moves]).toEqual([1, { 'a>c': 8, 'c>d': 8 }, []]);
    (await router('a')).lsps.update(lsp, {});
    await clock.advance(60_000);
    expect([takeSent('PCUpd').length, moves]).toEqual([0, ['one moved']]);
  });

  test('whose new path never comes up counts as refusing', async () => {
    const { clock, takeSent, moves, routeOf } = await makingBeforeBreaking(() => true);
    await clock.advance(40_000);
    expect(takeSent('PCUpd').map((update) => routeOf(find(update, Ero).subobjects))).toEqual(['c d', 'c d']);
    expect(moves).toEqual(['one refused']);
  });

  test('that goes away before it answers leaves its old booking, no error and no timer', async () => {
    const own = installing(() => new Promise(() => {}));
    const { change, clock, router, booked, errors, pce } = await withOne({ own, bandwidth: 8 });
    change('b-d', DOWN);
    await clock.advance(1000);
    await (await router('a')).close();
    await clock.advance(1000);
    expect([booked(), errors]).toEqual([{ 'a>b': 8, 'b>d': 8 }, []]);
    await pce.close();
    expect(clock.pending).toBe(0);
  });
});
