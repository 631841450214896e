import type { StylesheetJson } from 'cytoscape';
import { COLOURS } from './colours.js';

/** Sizes are divided by the zoom, so that zooming in makes room between nodes instead of larger ones. */
export function styleFor(zoom: number, nodeCount: number): StylesheetJson {
  const px = (size: number): number => size / zoom;
  const node = Math.max(5, Math.min(14, (150 * Math.sqrt(zoom)) / Math.sqrt(nodeCount || 1)));
  const edge = Math.max(1, node / 7);
  const round = (size: number): object => ({ width: px(size), height: px(size) });
  const rules: Record<string, object> = {
    node: {
      ...round(node),
      'background-color': 'data(colour)',
      'border-color': COLOURS.sea,
      'border-width': px(node / 7),
      'overlay-opacity': 0,
    },
    'node[?lan]': { shape: 'diamond' },
    'node[!session][!lan]': {
      'background-color': COLOURS.sea,
      'border-color': 'data(colour)',
      'border-width': px(node / 6),
    },
    'node.named': {
      label: 'data(label)',
      color: COLOURS.text,
      'font-family': 'Inter, system-ui, sans-serif',
      'font-size': px(11.5),
      'text-valign': 'bottom',
      'text-margin-y': px(4),
      'text-outline-color': COLOURS.sea,
      'text-outline-width': px(2),
      'z-index': 1,
    },
    'node.route': { color: COLOURS.route, 'font-weight': 'bold', 'z-index': 2 },
    'node.end': { ...round(node + 5), 'border-color': COLOURS.route, 'border-width': px(2.5) },
    'node.picked': {
      color: COLOURS.route,
      'outline-color': COLOURS.glow,
      'outline-width': px(3),
      'outline-offset': px(2),
    },
    edge: {
      width: px(edge),
      'line-color': 'data(colour)',
      'curve-style': 'bezier',
      'control-point-step-size': px(10),
      'overlay-opacity': 0,
    },
    'edge:loop': { display: 'none' },
    'edge[?used]': { width: px(edge + 0.8), 'z-index': 1 },
    'edge.route': {
      width: px(edge + 1.2),
      'line-color': COLOURS.route,
      'underlay-color': COLOURS.glow,
      'underlay-opacity': 0.4,
      'underlay-padding': px(edge + 3.5),
      'mid-target-arrow-color': COLOURS.route,
      'mid-source-arrow-color': COLOURS.route,
      // cytoscape's arrows do not shrink below those of a line that is about 3 wide.
      'arrow-scale': (px(2.4 * node) / Math.max((13.37 * px(edge + 1.2)) ** 0.9, 29)) * 1.2,
      'z-index': 2,
    },
    'edge.forwards': { 'mid-target-arrow-shape': 'triangle' },
    'edge.backwards': { 'mid-source-arrow-shape': 'triangle' },
    'edge[!up]': {
      width: px(edge + 0.8),
      'line-color': COLOURS.down,
      'line-style': 'dashed',
      'line-dash-pattern': [px(6), px(5)],
      'z-index': 3,
    },
    'edge.picked': { 'underlay-color': COLOURS.text, 'underlay-opacity': 0.3, 'underlay-padding': px(8) },
    core: { 'active-bg-opacity': 0 },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}
