import type { Suite } from '../figure.js';

export const SUITES: Readonly<Record<string, () => Promise<Suite>>> = {
  codec: async () => (await import('./codec.js')).codec,
  plugin: async () => (await import('./plugin.js')).plugin,
  paths: async () => (await import('./paths.js')).paths,
  searches: async () => (await import('./searches.js')).searches,
  upkeep: async () => (await import('./upkeep.js')).upkeep,
  requests: async () => (await import('./requests.js')).requests,
  sync: async () => (await import('./sync.js')).sync,
  scale: async () => (await import('./scale.js')).scale,
  ls: async () => (await import('./ls.js')).linkState,
  startup: async () => (await import('./startup.js')).startup,
};
