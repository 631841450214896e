import type { Core, NodeSingular } from 'cytoscape';

const [CELL, LETTER, HEIGHT] = [8, 6.5, 14];

const rankOf = (node: NodeSingular): number =>
  (node.hasClass('picked') ? 4000 : 0) +
  (node.hasClass('end') ? 2000 : 0) +
  (node.hasClass('route') ? 1000 : 0) +
  node.degree(false);

/** Names as many nodes as there is room for at this zoom: those that are highlighted first, then the hubs. */
export function chooseLabels(graph: Core): void {
  const taken = new Set<string>();
  // In a large network, names that merely do not overlap would still hide the links.
  const margin = graph.nodes().length > 100 ? 22 : 0;
  const ranked = graph
    .nodes()
    .map((node) => ({ node, rank: rankOf(node) }))
    .sort((a, b) => b.rank - a.rank);
  for (const { node } of ranked) {
    const [x, y] = [node.position('x') * graph.zoom(), node.position('y') * graph.zoom()];
    const half = (LETTER * (node.data('label') as string).length + margin) / 2;
    const cells: string[] = [];
    for (let column = Math.floor((x - half) / CELL); column <= (x + half) / CELL; column++)
      for (let row = Math.floor(y / CELL); row <= (y + HEIGHT + margin) / CELL; row++)
        cells.push(`${column} ${row}`);
    const fits = !cells.some((cell) => taken.has(cell));
    if (fits) for (const cell of cells) taken.add(cell);
    node.toggleClass('named', fits);
  }
}
