import { folderWith, pcepkit } from './run.js';

const link = (source, target, igpMetric, more) => ({
  source,
  target,
  igpMetric,
  delay: 1000,
  bandwidth: '100G',
  ...more,
});

/** From a to d: over b is cheapest, over c is quickest, and over e leaves the AS. z stands alone. */
export const NETWORK = {
  nodes: [...'abcdez'].map((id, i) => ({
    id,
    routerId: `192.0.2.${i + 1}`,
    as: id === 'e' ? 64501 : 64500,
  })),
  links: [
    link('a', 'b', 1, { bandwidth: '10G', adminGroup: 1, srlgs: [7] }),
    link('b', 'd', 1, { adminGroup: 1 }),
    link('a', 'c', 2, { delay: 100, srlgs: [7] }),
    link('c', 'd', 2),
    link('a', 'e', 3, { bandwidth: '400G' }),
    link('e', 'd', 3, { bandwidth: '400G' }),
  ],
};

/** Runs the command in a folder that has `network` as net.json. */
export const withNetwork = (args, { network = NETWORK, ...surroundings } = {}) =>
  pcepkit(args, { cwd: folderWith({ 'net.json': JSON.stringify(network) }), ...surroundings });
