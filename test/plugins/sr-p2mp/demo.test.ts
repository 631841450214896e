import { builtins } from 'pcepkit/builtins';
import { expect, test } from 'vitest';
import { p2mpScene } from '../../../cli/demo/p2mp.js';
import { Stage } from '../../../cli/demo/stage.js';

test('the demo delivers one copy to each leaf at each of its four steps', async () => {
  const lines = [];
  const note = (text) => void lines.push(...[text].flat());
  const stage = new Stage({ print: note, log: note }, builtins);
  await p2mpScene(stage).finally(() => stage.close());
  const steps = lines
    .join('\n')
    .split(/^ {2}\S.*$/m)
    .slice(1);
  const three = ['ber', 'mil', 'vie'];
  expect(
    steps.map((text) =>
      [...text.matchAll(/(\w+): (.*)/g)].map(([, leaf, fate]) => (fate === 'delivered' ? leaf : fate)).sort(),
    ),
  ).toEqual([['ber', 'mil'], three, three, three]);
  expect(lines.join('\n')).not.toContain('pcepkit:');
});
