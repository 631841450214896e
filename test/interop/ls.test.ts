import { createPcc, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { ls } from 'pcepkit/ls';
import { PathFinder } from 'pcepkit/search';
import { stateful } from 'pcepkit/stateful';
import { loadTopology, topology } from 'pcepkit/topology';
import { expect, onTestFinished, test, vi } from 'vitest';
import { viewOf } from '../plugins/ls/support.js';
import { describeWith, sharedFile, sharedPath } from './support.js';

const SPRINT = ['corpus', 'topologies', 'rf1239_real_hard.graph'];

/** The cost between each two routers in one metric, and for some of them in others and as SID lists. */
function costsIn(finder, routerIds) {
  return routerIds.flatMap((from, i) =>
    routerIds.flatMap((to, j) => {
      const further =
        (i + j) % 50
          ? []
          : [{ metric: 'delay' }, { metric: 'hops', bandwidth: 5e9 }, { metric: 'delay', segments: {} }];
      return [{}, ...further].map((more) => finder.path({ from, to, ...more }).cost);
    }),
  );
}

describeWith('a PCE that starts empty learns the Sprint backbone over TCP', [sharedFile(...SPRINT)], () => {
  test.each([
    ['from 315 PCCs', (network) => network.nodes().map(({ id }) => ({ node: id })), 315],
    ['from one PCC with the R flag', () => [{ remote: true }], 1],
  ])('%s, with the path costs of the file', async (_, rolesIn, sessions) => {
    const network = await loadTopology(sharedPath(...SPRINT));
    const pce = createPce({ plugins: builtins, sharedAddresses: true });
    const errors = [];
    pce.on('error', (error) => errors.push(error));
    const at = await pce.listen({ port: 0 });
    const pccs = rolesIn(network).map((role, i) =>
      createPcc({
        plugins: [...builtins, topology({ network }), ls(role), stateful({ speakerId: `pcc${i}` })],
      }),
    );
    onTestFinished(() => Promise.all([...pccs, pce].map((speaker) => speaker.close())).then(() => {}));
    for (const pcc of pccs) await pcc.connect(at);
    await vi.waitUntil(() => pce.sessions.filter(pce.use(ls).isSynchronised).length === sessions, 60_000);

    const learned = pce.use(topology);
    expect([learned.nodes().length, learned.links().length, errors]).toEqual([315, 1944, []]);
    expect(viewOf(learned)).toEqual(viewOf(network));
    const routerIds = network.nodes().map(({ routerId }) => routerId);
    const expected = costsIn(new PathFinder(network), routerIds);
    expect(expected.filter((cost) => cost > 0).length).toBeGreaterThan(315 * 314);
    expect(costsIn(pce.use(compute).finder, routerIds)).toEqual(expected);
  });
});
