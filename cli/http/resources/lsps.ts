import { compute } from 'pcepkit/compute';
import { type Move, placement } from 'pcepkit/placement';
import { policies } from 'pcepkit/policies';
import type { FixedPath } from 'pcepkit/search';
import { type LspState, stateful } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { z } from 'zod';
import { wordOf } from '../../paths/describe.js';
import { type Api, type Context, nodeNamed } from '../api.js';
import { pageOf, paginate, paging } from '../paging.js';
import { linkAt, linkIndex } from './topology.js';

export const LspView = z.object({
  peer: z.string(),
  name: z.string(),
  plspId: z.int(),
  source: z.string().optional(),
  destination: z.string().optional(),
  setupType: z.int(),
  operational: z.string(),
  connected: z.boolean().describe('False while its router is away'),
  delegated: z.boolean(),
  initiated: z.boolean(),
  bandwidth: z.number().describe('Bits per second'),
  hops: z.array(z.union([z.int(), z.string()])).describe('Labels or addresses'),
  path: z
    .object({
      from: z.string(),
      to: z.string(),
      nodes: z.array(z.string()).describe('Along one ECMP branch, as far as the hops can be followed'),
      branches: z.array(z.int()).describe('The index of every link that it takes'),
    })
    .optional()
    .describe('Absent if the topology lacks one of its ends'),
  colour: z.int().optional(),
  preference: z.int().optional(),
  bindingSid: z.union([z.int(), z.string()]).optional(),
  originator: z
    .object({ origin: z.union([z.string(), z.int()]), asn: z.int(), address: z.string() })
    .optional()
    .describe('Who made the candidate path, if its router says'),
  discriminator: z.int().optional(),
  problem: z.string().optional().describe("The router's error code, or why the PCE could not move it"),
});
export type LspView = z.infer<typeof LspView>;

function showPath({ from, to, branches }: FixedPath): LspView['path'] {
  const next = new Map(branches.toReversed().map(({ source, target }) => [source, target]));
  const nodes = new Set([from]);
  for (const node of nodes) if (node !== to && next.has(node)) nodes.add(next.get(node)!);
  return {
    from: from.id,
    to: to.id,
    nodes: [...nodes].map(({ id }) => id),
    branches: branches.map(({ index }) => index),
  };
}

function problemOf({ result, outcome }: Move): string | undefined {
  if (result === 'refused') return 'the router did not take its new path';
  return outcome.found ? undefined : outcome.message;
}

/** A URL cannot hold the octets of a name that are not UTF-8. Clients send U+FFFD for each. */
const isNamed = (text: string, wanted: string | undefined): boolean =>
  wanted === undefined ||
  text === wanted ||
  (wanted.includes('\ufffd') && text.replace(/\p{Cs}/gu, '\ufffd') === wanted);

/** Returns how it shows an LSP. */
export function serveLsps(api: Api, { pce, feed }: Context): (lsp: LspState) => LspView {
  const [database, placed, network] = [pce.use(stateful), pce.use(placement), pce.use(topology)];
  const problems = new WeakMap<LspState, string | undefined>();
  placed.watch((move) => problems.set(move.lsp, problemOf(move)));

  function show(lsp: LspState): LspView {
    const { peer, name, plspId, source, destination, setupType, delegated, initiated, bandwidth, error } =
      lsp;
    const { colour, preference, bindingSid, originator, discriminator } =
      (pce.has(policies) && pce.use(policies).of(lsp)) || {};
    const path = placed.pathOf(lsp);
    return {
      peer,
      name,
      plspId,
      source,
      destination,
      setupType,
      operational: String(lsp.operational),
      connected: !!lsp.session,
      delegated,
      initiated,
      bandwidth,
      hops: lsp.hops.map(wordOf),
      path: path && showPath(path),
      colour,
      preference,
      bindingSid,
      originator,
      discriminator,
      problem: (delegated ? problems.get(lsp) : undefined) ?? error?.toString(),
    };
  }

  feed.supply('lsp', (emit) => database.watch((change, lsp) => emit(() => ({ change, ...show(lsp) }))));
  feed.supply('move', (emit) => placed.watch(({ result, lsp }) => emit(() => ({ result, ...show(lsp) }))));

  const querystring = z.strictObject({
    peer: z.string().optional(),
    name: z.string().optional(),
    node: z.string().optional().describe('Only those that start at, pass or end at it'),
    link: linkIndex.optional().describe('Only those on the link with this index, in either direction'),
    operational: z.enum(['down', 'up', 'active', 'going-down', 'going-up']).optional(),
    delegated: z.stringbool().optional(),
    initiated: z.stringbool().optional(),
    ...paging,
  });
  const schema = { summary: 'The LSPs that routers report', querystring, response: { 200: pageOf(LspView) } };
  api.get('/api/lsps', { schema }, ({ query }) => {
    const { peer, operational, delegated, initiated } = query;
    const node = query.node === undefined ? undefined : nodeNamed(network, query.node);
    const link = query.link === undefined ? undefined : linkAt(network, query.link);
    const reverse = link && network.reverseOf(link);
    function isInPlace(lsp: LspState): boolean {
      const { from, to, branches = [] } = placed.pathOf(lsp) ?? {};
      return (
        (!node || from === node || to === node || branches.some(({ target }) => target === node)) &&
        (!link || branches.some((branch) => branch === link || branch === reverse))
      );
    }
    const lsps = database
      .all({ peer, operational, delegated, initiated })
      .filter((lsp) => isNamed(lsp.name, query.name) && (!(node ?? link) || isInPlace(lsp)));
    return paginate(lsps, query, {
      key: (lsp) => [lsp.peer, lsp.name],
      words: (lsp) => [
        lsp.name,
        lsp.peer,
        lsp.destination,
        lsp.session && pce.use(compute).nodeOf(lsp.session)?.id,
      ],
      show,
    });
  });
  return show;
}
