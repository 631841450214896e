import type { Pce } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { placement } from 'pcepkit/placement';
import { Keeper } from './keeper.js';
import { reportedMembers } from './members.js';
import { relateGroups } from './relations.js';
import { defineDisjoint } from './rules.js';

export function setUpPce(pce: Pce): void {
  defineDisjoint(pce);
  if (pce.has(compute)) relateGroups(pce, pce.has(placement) ? new Keeper(pce) : reportedMembers(pce));
}
