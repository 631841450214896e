import { topologyToJson } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { AS, domainNetwork, figure1, figure2 } from '../plugins/domain/figures.js';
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

  it('reads an interface, a prefix and a private address as a PCE would', async () => {
    const twins = { x: { routerId: '10.0.0.9' }, y: { routerId: '10.0.0.9' } };
    const network = domainNetwork(
      'in-a in-x:5 x-a a-b b-out b-y:5 y-out a-c:20 c-out',
      { 1: 'in a x', 2: 'b c y out' },
      twins,
    );
    network.addLink('a', 'b', { igpMetric: 7, targetAddresses: ['198.51.100.2'] });
    network.addLink('a', 'b', { igpMetric: 9, sourceInterface: 7 });
    const cost = async (...flags) => JSON.parse((await path(network, ...flags)).stdout).cost;
    expect(await cost('--via', 'AS1 198.51.100.2 AS2')).toBe(9);
    expect(await cost('--via', `${network.node('a').routerId}#7`)).toBe(11);
    expect(await route(network, '--via', '10.0.0.9')).toBe('in x a b out');
    expect(await route(network, '--via', 'AS2 10.0.0.9')).toBe('in a b y out');
    expect(await route(network, '--avoid', `${network.node('b').routerId}/32`)).toBe('in a c out');
  });

  it.each([
    [['--avoid', 'AS9'], 'no router is in AS9'],
    [['--via', 'AS2 area:3'], 'no router is in AS2 area:3'],
    [
      ['--avoid', 'area:7'],
      'no router is in AS1 area:7; an area belongs to the AS before it in --via, such as AS2',
    ],
    [['--via', '203.0.113.0/24'], 'names nothing in this topology'],
  ])('exits 2 for %j, which the file does not have', async (flags, message) => {
    const network = domainNetwork('in-out', { '1/0': 'in', '2/7': 'out' });
    expect(await path(network, ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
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
