import { createMemoryTransport, createPcc, createPce } from 'pcepkit';
import { brpc } from 'pcepkit/brpc';
import { domain, includeRoute, parseDomain } from 'pcepkit/domain';
import { hierarchy } from 'pcepkit/hierarchy';
import { objectives } from 'pcepkit/objectives';
import { paths } from 'pcepkit/paths';
import { srMpls } from 'pcepkit/sr-mpls';
import { createFakeClock } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { onTestFinished } from 'vitest';
import { viewOfAll } from '../domain/figures.js';
import { basics } from '../domain/support.js';

export const plugins = [...basics, srMpls, objectives, hierarchy, brpc];
export const idOf = (index) => `192.0.2.${index + 1}`;

/**
 * One PCE for each of `domains`, a domain or a list of them, which knows no other, and a PCC of the first.
 * `edit` may change the options of a PCE, or return false to leave it out.
 */
export async function federation(network, domains, { edit = (options) => options, msd } = {}) {
  const [transport, clock] = [createMemoryTransport(), createFakeClock()];
  const errors = [];
  const start = async (host, ...own) => {
    const pce = createPce({ plugins: [...plugins, ...own], transport, clock });
    pce.on('error', (error) => errors.push(`${host}: ${error.message}`));
    onTestFinished(() => pce.close());
    await pce.listen({ host });
    return pce;
  };
  const everyone = domains.map((text, i) => ({ id: idOf(i), domains: [text].flat() }));
  const pces = [];
  for (const [i, own] of everyone.entries()) {
    const others = everyone
      .filter((other) => other !== own)
      .map((other) => ({ ...other, localAddress: own.id }));
    const options = edit({ ...own, pces: others, client: { transport } }, i);
    const view = viewOfAll(network, own.domains.map(parseDomain));
    pces.push(options && (await start(own.id, topology({ network: view }), brpc(options))));
  }

  const pcc = createPcc({
    plugins: [...plugins, domain({ peers: 'all' }), srMpls({ msd })],
    transport,
    clock,
  });
  onTestFinished(() => pcc.close());
  await pcc.connect({ host: idOf(0) });
  const ask = (from, to, sequence, { objects = [], preamble, signal, ...query } = {}) =>
    pcc.use(paths).request(
      {
        source: network.node(from).routerId,
        destination: network.node(to)?.routerId ?? to,
        ...query,
        objects: [...(sequence ? [includeRoute(sequence)] : []), ...objects],
      },
      { preamble, signal, timeoutMs: 1e6 },
    );
  return { pces, pcc, ask, start, clock, transport, errors };
}
