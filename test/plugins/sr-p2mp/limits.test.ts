import { srP2mp } from 'pcepkit/sr-p2mp';
import { expect, test } from 'vitest';
import { addressOf, startLab } from './lab.js';

const oneCandidate = [srP2mp({ maxCandidates: 1 })];
const add = (lab, name) => lab.root('a').add({ name, leaves: [addressOf('b')] });

test('a root takes no more than maxCandidates', async () => {
  const lab = await startLab('ab', { routers: { a: { more: oneCandidate } } });
  add(lab, 'first');
  expect(() => add(lab, 'second')).toThrow('1 candidate paths');
});

test('a root that reports more than maxCandidates loses its session', async () => {
  const lab = await startLab('ab', { plugins: oneCandidate });
  const session = lab.site.sessionOf('a');
  const stateAfter = async (name) => (add(lab, name), await lab.settle(), session.state);
  expect([await stateAfter('first'), await stateAfter('second')]).toEqual(['up', 'closed']);
});
