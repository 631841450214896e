// Planning that takes so long that the network changes under it.
import { compute } from 'pcepkit/compute';
import { expect, test } from 'vitest';
import { busyClock, slowTrees } from '../../busy-clock.js';
import { networkOf, startLab } from './lab.js';

/** `between` is called from a timer, in each pause of the planning. */
async function slowLab(build, between) {
  const lab = await startLab(build);
  await lab.site.stop();
  const clock = busyClock(lab.clock);
  await lab.start({ clock });
  await lab.clock.advance(5000);
  let pauses = 0;
  slowTrees(lab.site.pce.use(compute).finder, clock, 25, () =>
    lab.clock.after(0, () => between(lab, ++pauses)),
  );
  return Object.assign(lab, { spend: clock.spend });
}

function roomy(links, bandwidth) {
  const network = networkOf(links);
  for (const link of network.links()) network.changeLink(link, { bandwidth });
  return network;
}

const tv = (more) => ({ name: 'tv', root: 'a', leaves: ['d', 'e'], ...more });

test.each([1, 3, 5])('a link that goes in pause %i is not in the tree that results', async (pause) => {
  const lab = await slowLab('ab bd ac:20 cd:20 de', ({ site, plane }, count) => {
    for (const network of count === pause ? [site.network, plane.network] : [])
      network.removeLink(network.node('b').outgoing.find(({ target }) => target.id === 'd'));
  });
  const done = lab.trees.set(tv({ bandwidth: 8 })).catch(() => {});
  await lab.clock.advance(5000);
  await done;
  expect(lab.ways()).toEqual(['acd', 'acde']);
});

test('trees that are planned at the same time do not take the same bandwidth', async () => {
  const lab = await slowLab(
    () => roomy('ab bd ac:20 cd:20', 8),
    () => {},
  );
  const both = ['tv', 'radio'].map((name) => lab.trees.set(tv({ name, leaves: ['d'], bandwidth: 8 })));
  await lab.clock.advance(5000);
  await Promise.all(both);
  expect([lab.ways('tv'), lab.ways('radio')]).toEqual([['abd'], ['acd']]);
});

test('a tree keeps its bandwidth in the pauses of its own planning', async () => {
  const seen = [];
  const lab = await slowLab(
    () => roomy('ab bd de', 8),
    ({ site: { network } }) => seen.push(network.booked(network.node('a').outgoing[0])),
  );
  const first = lab.trees.set(tv({ leaves: ['d'], bandwidth: 8 }));
  await lab.clock.advance(5000);
  await first;
  seen.length = 0;
  const second = lab.trees.set(tv({ bandwidth: 8 }));
  await lab.clock.advance(5000);
  await second;
  expect([lab.served(), new Set(seen)]).toEqual(['de', new Set([8])]);
});

test('a tree does not book its links twice in the pauses of its own planning', async () => {
  const lab = await slowLab(
    () => roomy('ab bd de', 100),
    () => {},
  );
  const { network } = lab.site;
  const first = lab.trees.set(tv({ leaves: ['d'], bandwidth: 8 }));
  await lab.clock.advance(5000);
  await first;
  const seen = new Set();
  network.available = (...args) => {
    lab.spend(25);
    lab.clock.after(0, () => seen.add(network.booked(network.node('a').outgoing[0])));
    return Object.getPrototypeOf(network).available.apply(network, args);
  };
  const second = lab.trees.set(tv({ bandwidth: 8 }));
  await lab.clock.advance(5000);
  await second;
  expect([lab.served(), seen]).toEqual(['de', new Set([8])]);
});

test('bandwidth that is taken while backups are planned is not booked again', async () => {
  const lab = await slowLab(
    () => roomy('ab bd ac:20 cd:20', 8),
    () => {},
  );
  const { network, pce } = lab.site;
  const [ab] = network.node('a').outgoing;
  pce.use(compute).watch(() => {
    lab.spend(25);
    lab.clock.after(0, () => network.available(ab) >= 8 && network.book([ab], 8));
  });
  const done = lab.trees.set(tv({ leaves: ['d'], bandwidth: 8, protect: true }));
  await lab.clock.advance(5000);
  await done;
  expect([lab.ways(), network.booked(ab)]).toEqual([['acd'], 8]);
});

test('a PCE that closes in the middle of planning leaves no bookings', async () => {
  let closing = false;
  const lab = await slowLab(
    () => roomy('ab bd de', 8),
    ({ site }) => closing && site.stop(),
  );
  const first = lab.trees.set(tv({ leaves: ['d'], bandwidth: 8 }));
  await lab.clock.advance(5000);
  await first;
  closing = true;
  const second = lab.trees.set(tv({ bandwidth: 8 })).catch(({ code }) => code);
  await lab.clock.advance(5000);
  const { network, errors } = lab.site;
  expect([await second, errors, network.links().filter((link) => network.booked(link))]).toEqual([
    'closed',
    [],
    [],
  ]);
});

test('a PCE that loses the lead in the middle of planning leaves no bookings', async () => {
  let deposing = false;
  const lab = await slowLab(
    () => roomy('ab bd de', 8),
    ({ cluster, site }) => deposing && site.backing.leading && cluster.depose(),
  );
  const first = lab.trees.set(tv({ leaves: ['d'], bandwidth: 8 }));
  await lab.clock.advance(5000);
  await first;
  lab.cluster.open();
  deposing = true;
  const second = lab.trees.set(tv({ bandwidth: 8 })).catch(({ code }) => code);
  await lab.clock.advance(5000);
  const { network } = lab.site;
  expect([await second, network.links().filter((link) => network.booked(link)).length]).toEqual([
    'not-leader',
    0,
  ]);
});
