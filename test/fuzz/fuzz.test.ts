import { PcepError } from 'pcepkit';
import { describe, expect, test } from 'vitest';
import { campaign } from './campaign.js';
import { builtinMutator, codec } from './seeds.js';
import { codecTarget } from './targets/codec.js';
import { targets } from './targets/index.js';

const COUNTS = { scanner: 1000, codec: 300, pce: 40, pcc: 40 };

test.each(Object.keys(targets))(
  '%s takes some mutated input, and refuses the rest in its own words',
  async (name) => {
    const count = COUNTS[name] ?? 25;
    const { inputs, accepted, findings } = await campaign(await targets[name](), { seed: 1, count });
    expect(findings).toEqual([]);
    expect(accepted).toBeGreaterThan(0);
    expect(accepted).toBeLessThan(inputs);
  },
);

describe('a fault that is planted in the codec', () => {
  const withStream = (push) => ({
    stream() {
      const stream = codec.stream();
      return { push: (chunk) => push(stream, chunk), end: () => stream.end() };
    },
  });

  test.each([
    ['encoded differently', { encodeAll: (messages) => codec.encodeAll(messages).fill(0x3f, 0, 1) }],
    ['depends on the chunks', withStream((stream, chunk) => (chunk.length === 1 ? [] : stream.push(chunk)))],
    [
      'Cannot read',
      withStream((stream, chunk) =>
        stream
          .push(chunk)
          .map((result) =>
            result instanceof PcepError ? Object.assign(result, { message: 'Cannot read x' }) : result,
          ),
      ),
    ],
  ])('is found as "%s", and again from its seed', async (words, fault) => {
    const target = codecTarget(Object.assign(Object.create(codec), fault), await builtinMutator());
    const [finding] = (await campaign(target, { seed: 1, count: 40 })).findings;
    expect(finding.problem).toContain(words);
    expect((await campaign(target, { seed: finding.seed, count: 1 })).findings[0].inputs).toEqual(
      finding.inputs,
    );
  });
});
