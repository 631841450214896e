import { entries } from './scripts/entries.mjs';

export default {
  entryPoints: Object.values(entries),
  out: 'docs/api',
  readme: 'none',
  excludeInternal: true,
  excludePrivate: true,
  // Links to the source would need the address of a repository.
  disableSources: true,
};
