// Which of the reports about links from one node to another are about the same link.
import type { Interfaces } from './descriptors.js';
import { byTrust, type Report } from './source.js';

/** One link, and the reports about it. */
export interface Pairing {
  /** For a link that is there without any report: what the file or the application says of its interfaces. */
  readonly own: Interfaces | undefined;
  reports: Report[];
}

/** For each thing that both say about their interfaces, whether they agree. */
function comparisons(a: Interfaces, b: Interfaces): boolean[] {
  const overlap = (x: readonly string[] = [], y: readonly string[] = []): boolean[] =>
    x.length && y.length ? [x.some((address) => y.includes(address))] : [];
  const equal = (x?: number, y?: number): boolean[] => (x === undefined || y === undefined ? [] : [x === y]);
  return [
    ...overlap(a.sourceAddresses, b.sourceAddresses),
    ...overlap(a.targetAddresses, b.targetAddresses),
    ...equal(a.sourceInterface, b.sourceInterface),
    ...equal(a.targetInterface, b.targetInterface),
  ];
}

const isUnnamed = (link: Interfaces): boolean => !comparisons(link, link).length;
const claimsOf = ({ own, reports }: Pairing): Interfaces[] => [
  ...(own ? [own] : []),
  ...reports.map(({ facts }) => facts.link!),
];
const compare = ({ facts }: Report, pairing: Pairing): boolean[] =>
  claimsOf(pairing).flatMap((claim) => comparisons(facts.link!, claim));

/** Reasons to take a report for a link whose interfaces do not contradict it, the strongest first. */
const REASONS: readonly ((report: Report, pairing: Pairing, before: Pairing | undefined) => boolean)[] = [
  (report, pairing) => compare(report, pairing).length > 0,
  ({ facts }, { reports }) =>
    reports.some((other) => JSON.stringify(other.facts.link) === JSON.stringify(facts.link)),
  (_, pairing, before) => pairing === before,
  (_, pairing) => claimsOf(pairing).every(isUnnamed),
  () => true,
];

/** The reports of each session and IGP, the most trusted first. */
function byOrigin(reports: readonly Report[]): Report[][] {
  const origins: Report[][] = [];
  for (const report of reports) {
    const origin = origins.find(
      ([one]) => one!.source === report.source && one!.object.protocol === report.object.protocol,
    );
    if (origin) origin.push(report);
    else origins.push([report]);
  }
  return origins.sort(([a], [b]) => byTrust(a!, b!));
}

/** §6.1: within one origin the LS-ID tells links apart, unless their interfaces are the same. */
function distinctLinks(origin: readonly Report[]): Report[][] {
  const links = new Map<unknown, Report[]>();
  for (const report of origin) {
    const { interfaces } = report.descriptors;
    const key = isUnnamed(interfaces!) ? report : JSON.stringify(interfaces);
    links.set(key, [...(links.get(key) ?? []), report]);
  }
  return [...links.values()];
}

/**
 * Deals `reports` out to `links`, and adds to those with `create` where none fits. It starts afresh each time,
 * since a guess that was made while one source was ahead of another may since have proved wrong.
 */
export function pairUp<P extends Pairing>(reports: readonly Report[], links: P[], create: () => P): void {
  const before = new Map(
    links.flatMap((link) => link.reports.splice(0).map((report) => [report, link] as const)),
  );
  const fresh = new Set<P>();
  const vacated = (some: readonly Report[]): P | undefined =>
    some.map((report) => before.get(report)).find((link) => link && !link.own && !link.reports.length);
  for (const origin of byOrigin(reports)) {
    const open = new Set([...links, ...fresh].filter((link) => link.own ?? link.reports.length));
    let left = distinctLinks(origin);
    for (const reason of open.size ? REASONS : []) {
      left = left.filter((same) => {
        const report = same[0]!;
        const link = [...open].find(
          (one) => !compare(report, one).includes(false) && reason(report, one, before.get(report)),
        );
        link?.reports.push(...same);
        return !open.delete(link!);
      });
    }
    for (const same of left) {
      const link = vacated(same) ?? create();
      if (!same.some((report) => before.get(report) === link)) fresh.add(link);
      link.reports.push(...same);
    }
  }
  // A link that is still reported stays the same object, with the LSPs that are booked on it.
  for (const link of fresh) {
    const earlier = vacated(link.reports);
    if (earlier) earlier.reports = link.reports;
    else links.push(link);
  }
}
