// What `pcepkit path` prints.
import { LINK_METRICS, type LinkMetric, measure, type Path } from 'pcepkit/search';
import { nameOf, routeOf } from './describe.js';

/** Sums of fractions have noise in their last digits. */
const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(14)));

/** A path as `--json` and the HTTP API give it. */
export interface PathJson {
  cost: number;
  metric: LinkMetric;
  nodes: string[];
  links: { source: string; target: string; name?: string; index: number }[];
  metrics: Record<string, number>;
  segments?: { label: number; type: 'adjacency' | 'node'; to: string }[];
}

export function pathToJson(path: Path, metric: LinkMetric): PathJson {
  const { cost, nodes, links, segments } = path;
  return {
    cost: tidy(cost),
    metric,
    nodes: nodes.map(({ id }) => id),
    links: links.map(({ source, target, name, index }) => ({
      source: source.id,
      target: target.id,
      name,
      index,
    })),
    metrics: Object.fromEntries(LINK_METRICS.map((one) => [one, tidy(measure(path, one))])),
    segments: segments?.map(({ label, node, link }) => ({
      label,
      type: link ? 'adjacency' : 'node',
      to: node.id,
    })),
  };
}

export function pathToLines(path: Path, metric: LinkMetric): string[] {
  const { cost, nodes, links, branches, segments } = path;
  const units: Partial<Record<LinkMetric, string>> = { delay: ' µs', delayVariation: ' µs', loss: '%' };
  const others = LINK_METRICS.filter((one) => one !== metric && measure(path, one)).map(
    (one) => `${one} ${tidy(measure(path, one))}${units[one] ?? ''}`,
  );
  const lines = [
    routeOf(nodes),
    `  cost ${tidy(cost)}${units[metric] ?? ''} by ${metric}${others.length ? `; ${others.join(', ')}` : ''}`,
  ];
  if (!segments) return lines;
  const sids = segments.map(
    ({ label, node, link }) => `${label} (${link ? 'link to' : 'node'} ${nameOf(node)})`,
  );
  const spread = branches.length > links.length ? `; ECMP spreads it over ${branches.length} links` : '';
  return [...lines, `  SIDs ${sids.join(', ')}${spread}`];
}
