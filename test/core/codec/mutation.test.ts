import { expect, test } from 'vitest';
import { campaign } from '../../fuzz/campaign.js';
import { createMutator } from '../../fuzz/mutators/messages.js';
import { samplesOf } from '../../fuzz/samples.js';
import { codecTarget } from '../../fuzz/targets/codec.js';
import { codec, JOB } from '../support.js';

test('a mutated message with nested TLVs fails with a cause and an offset, or is encoded as it came', async () => {
  const target = codecTarget(codec, createMutator(codec, samplesOf(codec), [JOB]));
  const { inputs, accepted, findings } = await campaign(target, { seed: 1, count: 1000 });
  expect(findings).toEqual([]);
  expect(Math.min(accepted, inputs - accepted)).toBeGreaterThan(100);
});
