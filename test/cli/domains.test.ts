import { topologyToJson } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { AS, figure1, figure2 } from '../plugins/domain/figures.js';
import { pcepkit } from './run.js';

const path = (network, ...flags) =>
  pcepkit(['path', '--topology', '-', '--from', 'in', '--to', 'out', '--json', ...flags], {
    input: topologyToJson(network),
  });
const route = async (...rest) => JSON.parse((await path(...rest)).stdout).nodes?.join(' ');

describe('pcepkit path', () => {
  it.each([
    [['--via', `AS${AS.A} area:0 AS${AS.B} AS${AS.C}`], 'in A1 A2 B1 B2 B3 C1 C2 out'],
    [['--via', `as${AS.D},AS${AS.B}`, '--via', `AS ${AS.C}`], 'in A1 A3 D1 D2 D3 B3 C1 C2 out'],
    [['--via', `AS${AS.B} strict:B1 D1`], 'in A1 A2 B1 D1 D2 D3 C3 C2 out'],
    [['--via', `avoid:AS${AS.E} loose:AS${AS.C}`], 'in A1 A3 D1 D2 D3 C3 C2 out'],
    [['--avoid', `AS${AS.E} AS${AS.D}`], 'in A1 A2 B1 B2 B3 C1 C2 out'],
    [['--avoid', `AS${AS.B} AS${AS.D} maybe:AS${AS.E}`], 'in A1 A2 A4 E1 E2 E3 C4 out'],
  ])('follows %j across ASes', async (flags, expected) =>
    expect(await route(figure2(), ...flags)).toBe(expected),
  );

  it('follows and avoids areas', async () => {
    expect(await route(figure1(), '--via', 'area:0 area:0.0.0.4')).toBe('in r2 abr2 r0 abr4 r4 out');
    expect(await route(figure1(), '--avoid', 'area:5')).toBe('in r2 abr2 r0 abr4 r4 out');
  });

  it('exits 1 for a sequence that cannot be met, and 2 for a word that means nothing', async () => {
    expect(await path(figure2(), '--via', `AS${AS.C}`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the hops to include'),
    });
    expect(await path(figure2(), '--via', 'area:x')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"area:x" is not a node, an AS or an area'),
    });
  });
});
