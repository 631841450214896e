import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { createLab, networkOf } from './lab.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

test('a PCE lets go of its first session once that has ended', async () => {
  const lab = createLab(() => networkOf('ab'));
  const { sessionOf } = await lab.startPce();
  await lab.startRouters();
  const first = new WeakRef(sessionOf('a'));
  sessionOf('a').close();
  await lab.clock.advance(200_000);
  gc();
  expect(first.deref()).toBeUndefined();
});
