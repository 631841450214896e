// The rules for what a file leaves out. docs/topology.md states each.
import { fillCoordinates, fillDelays } from './gaps-delay.js';
import { fillAdjacencySids, fillNodeSids, fillRouterIds } from './gaps-identity.js';
import { adjacencies, type Plan, type Report } from './plan.js';
import { count } from './wording.js';

function reportDefaults({ links }: Plan, report: Report): void {
  const lacking = (key: string): number => links.filter(({ attributes }) => !(key in attributes)).length;
  report(lacking('igpMetric'), 'link', (these) => `Gave ${these} the IGP metric 1.`);
  if (links.some(({ attributes }) => (attributes.bandwidth ?? Infinity) < Infinity)) {
    report(lacking('bandwidth'), 'link', (these) => `Put no limit on the bandwidth of ${these}.`);
  }
  const halves = links.filter(({ attributes, reverse }) => attributes.sid && reverse && !('sid' in reverse));
  report(halves.length, 'two-way link', (these) => `Used the "sid" of ${these} from source to target only.`);
}

export function fillGaps(plan: Plan): void {
  const report: Report = (amount, noun, sentence) => {
    if (amount) plan.assumptions.push(sentence(count(amount, noun)));
  };
  const hasSids =
    plan.nodes.some(({ attributes }) => attributes.sid) ||
    plan.links.some(({ attributes }) => attributes.lanSids) ||
    [...adjacencies(plan)].some(([, { sid }]) => sid);
  reportDefaults(plan, report);
  fillCoordinates(plan, report);
  fillDelays(plan, report);
  fillRouterIds(plan, report);
  fillNodeSids(plan, report);
  // Next to real SIDs, invented local labels would pass for real ones and misdirect traffic.
  if (!hasSids) fillAdjacencySids(plan, report);
}
