// benny's own chart has a linear axis of rates, which here span five orders of magnitude, and loads a script from a CDN.
import { formatNumber } from './figure.js';
import type { Result } from './report.js';

const [WIDTH, ROW, TOP] = [1000, 22, 56];
const [LEFT, RIGHT] = [370, 790];

const escaped = (text: string): string => text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
const label = (x: number, y: number, anchor: string, text: string): string =>
  `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(text)}</text>`;

/** A bar for each median ratio, on a logarithmic axis from the peer's 1, with a line over the spread. */
export function chart(title: string, results: readonly Result[]): string {
  const rows = results.filter(({ peer }) => peer);
  const logs = rows.flatMap(({ ratios }) => ratios.map(Math.log10));
  const [low, high] = [Math.floor(Math.min(0, ...logs)), Math.ceil(Math.max(1, ...logs))];
  const xOf = (ratio: number): number => LEFT + ((RIGHT - LEFT) * (Math.log10(ratio) - low)) / (high - low);
  const bottom = TOP + ROW * rows.length;

  const grid = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i)).flatMap((ratio) => [
    `<path d="M${xOf(ratio)} ${TOP}V${bottom}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>`,
    label(xOf(ratio), TOP - 6, 'middle', `${formatNumber(ratio)}×`),
  ]);
  const bars = rows.flatMap(({ work, peer, ratios }, i) => {
    const sorted = ratios.toSorted((a, b) => a - b);
    const median = sorted[(sorted.length - 1) >> 1]!;
    const y = TOP + ROW * (i + 0.5);
    return [
      label(LEFT - 10, y + 4, 'end', work),
      `<path d="M${xOf(1)} ${y}H${xOf(median)}" stroke="${median < 1 ? '#e0a458' : '#4c9be8'}" stroke-width="14"/>`,
      `<path d="M${xOf(sorted[0]!)} ${y}H${xOf(sorted.at(-1)!)}" stroke="#333" stroke-width="2"/>`,
      label(RIGHT + 10, y + 4, 'start', `${formatNumber(median)}× ${peer}`),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + 12}" font-family="sans-serif" font-size="13">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    label(WIDTH / 2, 22, 'middle', `pcepkit against its peers: ${title}`),
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
