import type { Pce } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { placement } from 'pcepkit/placement';
import { Keeper } from './keeper.js';
import { relateGroups } from './relations.js';
import { defineDisjoint } from './rules.js';

export function setUpPce(pce: Pce): void {
  defineDisjoint(pce);
  const keeper = pce.has(placement) ? new Keeper(pce) : undefined;
  if (pce.has(compute)) relateGroups(pce, (lsp) => keeper?.pathOf(lsp));
}
