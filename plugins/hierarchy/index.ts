/**
 * A parent PCE that works out domain sequences (RFC 8685).
 * @module pcepkit/hierarchy
 */
import { definePlugin } from 'pcepkit';
import { domain } from 'pcepkit/domain';
import * as codecs from './codecs.js';
import { type ChildOptions, type ParentClient, setUpChild } from './pcc.js';
import { type ParentOptions, setUpParent } from './pce.js';

export * from './codecs.js';
export type { ChildOptions, ParentClient, SequenceQuery } from './pcc.js';
export type { ParentOptions } from './pce.js';

const { HierarchyErrors, ...elements } = codecs;

/** A parent answers with the domains that a path should cross; a child asks for them. It does nothing until configured. */
export const hierarchy = definePlugin<ParentOptions & ChildOptions, void, ParentClient>({
  name: 'hierarchy',
  options: ['children', 'serves'],
  requires: [domain],
  codecs: [...Object.values(elements), ...Object.values(HierarchyErrors)],
  pce: setUpParent,
  pcc: setUpChild,
});
