import { expect, test } from 'vitest';
import { pcepkit } from './run.js';

test('shows a request, a delegation, an update, an initiation and a failure, and exits', async () => {
  const { status, stdout, stderr } = await pcepkit(['demo']);
  expect([status, stderr]).toEqual([0, '']);
  const part = (heading) => stdout.split('\n\n').find((text) => text.startsWith(heading));
  expect(part('Request')).toMatch(/lon > par > zrh > mil.*SIDs \[16007\][^]*NO-PATH/);
  expect(part('Delegation')).toMatch(/backup: .* 40 Gb\/s booked/);
  expect(part('Update')).toContain('web: lon > par > zrh > mil, SIDs [16003, 16007]');
  expect(part('Initiation')).toMatch(/replica: ber > fra > par, .*up/);
  expect(part('Failure')).toMatch(/web: lon > ams > fra > zrh > mil, .*moved by the PCE/);
  expect(part('Failure')).toMatch(/replica: .*left alone/);
  expect(part('Failure')).not.toContain('lon > par');
});
