import { entries } from './scripts/entries.mjs';

export default {
  entryPoints: Object.values(entries),
  out: 'docs/api',
  readme: 'none',
  excludeInternal: true,
  excludePrivate: true,
  treatWarningsAsErrors: true,
  // What the public types are computed from. A program has no need to name these.
  intentionallyNotExported: [
    ...[
      'Category',
      'Decoded',
      'Flat',
      'Given',
      'Hints',
      'KindsOf',
      'ObjectHeader',
      'Objects',
      'ParentOf',
      'TopBit',
      'ValueIn',
    ],
    ...['DomainIdFields', 'Flag', 'SidField', 'SubTlv'],
    ...['ELEMENTS', 'ERRORS', 'FLAGS', 'LOCAL_ERROR_CODES', 'LS_OBJECTS', 'RIGHTS', 'VALUES'],
  ],
  // Links to the source would need the address of a repository.
  disableSources: true,
};
