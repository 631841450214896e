import { readFileSync } from 'node:fs';
import { DecodeError, PcepError } from 'pcepkit';
import { expect, test, vi } from 'vitest';
import { LOCAL_ERROR_CODES } from '../../core/errors.js';
import { Declined } from './support.js';

test('a declared error gives its name as the code, with its numbers, text and place', () => {
  expect(new PcepError(Declined, 'too heavy', { offset: 8, path: 'Job/task[0]' })).toMatchObject({
    code: 'declined',
    numbers: { type: 252, value: 4 },
    reason: 'declined: too heavy',
    message: 'declined: too heavy (at offset 8, Job/task[0])',
  });
});

test('an error from another copy of the package is recognised, but only as what it is', async () => {
  vi.resetModules();
  const copy = await import('../../core/errors.js');
  expect(copy.PcepError === PcepError).toBe(false);
  expect(new copy.PcepError('timeout') instanceof PcepError).toBe(true);
  expect(new PcepError('timeout') instanceof DecodeError).toBe(false);
  expect(new Error('timeout') instanceof PcepError).toBe(false);
});

test('the manual explains each code, and no other', () => {
  const [, table] = readFileSync('docs/errors.md', 'utf8').split('## Codes');
  expect([...table.matchAll(/^\| `(.+?)`/gm)].map(([, code]) => code)).toEqual(LOCAL_ERROR_CODES);
});
