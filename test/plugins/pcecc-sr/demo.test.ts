import { builtins } from 'pcepkit/builtins';
import { expect, test } from 'vitest';
import { pceccScene } from '../../../cli/demo/pcecc.js';
import { Stage } from '../../../cli/demo/stage.js';

test('the demo programs the routers, fails over, and delivers both packets', async () => {
  const lines = [];
  const note = (text) => void lines.push(...[text].flat());
  const stage = new Stage({ print: note, log: note }, builtins);
  await pceccScene(stage).finally(() => stage.close());
  const text = lines.join('\n');
  expect(text).toMatch(
    /lon > par > zrh > mil: delivered[^]*\b(\d+) of \1 SIDs are unchanged[^]*> vie: delivered/,
  );
  expect(text).not.toContain('pcepkit:');
});
