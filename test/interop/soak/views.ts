// The network as the PCE sees it and as the routers have it, in forms that can be compared.
import { pceccSr } from 'pcepkit/pcecc-sr';
import { srP2mp, treeEntry } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';

const labels = (hops) => hops.map(({ label }) => label).join('/');
const lspLine = (router, lsp, delegated) =>
  `${router} ${lsp.name} #${lsp.plspId} to ${lsp.destination} by ${labels(lsp.hops)} ${lsp.operational} ${delegated}`;
const linkLines = (network) =>
  network
    .links()
    .filter(({ up }) => up)
    .map(({ source, target, igpMetric }) => `${source.routerId} ${target.routerId} ${igpMetric}`);
const sorted = (view) =>
  Object.fromEntries(Object.entries(view).map(([what, lines]) => [what, lines.sort()]));

export function viewOfPce({ pce, network }) {
  const learned = pce.use(topology);
  const addressOf = (id) => learned.find(id)?.routerId;
  const [sids, trees] = [pce.use(pceccSr).sids(), pce.use(srP2mp).all()];
  const isNode = ({ fec }) => typeof fec === 'string';
  return sorted({
    sessions: pce.sessions.filter(pce.use(stateful).isSynchronised).map(({ identity }) => identity),
    lsps: pce
      .use(stateful)
      .all()
      .map((lsp) => lspLine(lsp.session?.identity, lsp, lsp.delegated)),
    links: linkLines(learned),
    nodesWithSids: sids.filter((sid) => isNode(sid) && sid.usable).map(({ fec }) => fec),
    sids: sids
      .filter(({ usable }) => usable)
      .flatMap((sid) =>
        (isNode(sid) ? network.nodes().map(({ routerId }) => routerId) : [addressOf(sid.router)]).map(
          (holder) => `${holder} ${JSON.stringify(sid.fec)} ${sid.sid}`,
        ),
      ),
    trees: trees.map(
      ({ root, treeId, state, problem }) => `${addressOf(root)} ${treeId} ${problem ?? state}`,
    ),
    deliveries: trees.flatMap(({ root, treeId, policy }) =>
      (policy?.leaves ?? []).map((leaf) => `${addressOf(root)} ${treeId} ${leaf} delivered`),
    ),
    segments: trees.flatMap(({ root, treeId, candidates }) =>
      candidates
        .flatMap(({ segments }) => segments)
        .map(({ router, label }) => `${addressOf(root)} ${treeId} at ${addressOf(router)} ${label}`),
    ),
  });
}

export function viewOfRouters({ routers, network, plane }) {
  const each = (lines) => [...routers.values()].flatMap(lines);
  const roots = each(({ node, pcc }) =>
    pcc
      .use(srP2mp)
      .candidates()
      .map(({ treeId, state }) => ({ node, treeId, state })),
  );
  return sorted({
    sessions: [...routers.keys()],
    lsps: each(({ node, lsps }) => lsps.all().map((lsp) => lspLine(node.id, lsp, !!lsp.delegatedTo))),
    links: linkLines(network),
    nodesWithSids: each(({ node }) => node.routerId),
    sids: each(({ node, pcc }) =>
      pcc
        .use(pceccSr)
        .instructions()
        .map(({ fec, cci }) => `${node.routerId} ${JSON.stringify(fec)} ${cci.sid}`),
    ),
    trees: roots.map(
      ({ node, treeId, state }) =>
        `${node.routerId} ${treeId} ${state === 'active' ? 'up' : `only ${state}`}`,
    ),
    deliveries: roots.flatMap(({ node, treeId }) =>
      plane
        .trace(node.id, treeEntry(treeId))
        .map(
          ({ nodes, dropped }) =>
            `${node.routerId} ${treeId} ${network.node(nodes.at(-1)).routerId} ${dropped ?? 'delivered'}`,
        ),
    ),
    // Bypasses belong to no one tree.
    segments: each(({ node, pcc }) =>
      pcc
        .use(srP2mp)
        .segments()
        .filter(({ root }) => root !== '0.0.0.0')
        .map(({ root, treeId, label }) => `${root} ${treeId} at ${node.routerId} ${label}`),
    ),
  });
}
