// Requests that the PCE has given up on, and that a router carries out late or all at once.
import { describe, expect, test } from 'vitest';
import { startLab } from './lab.js';

const TV = { name: 'tv', root: 'a', leaves: ['d'] };
const DIAMOND = 'ab bd ac:20 cd:20';
const outcome = (lab) => [lab.trees.get('tv').problem, lab.ways()];

/** Makes one method of a label table wait. The result lets it go on, or with an error fail. */
function slowDown(lab, id, method, when = () => true) {
  const table = lab.plane.table(id);
  const real = table[method].bind(table);
  let end;
  const gate = new Promise((resolve) => (end = resolve));
  table[method] = async (argument) => {
    const error = when(argument) && (await gate);
    if (error) throw error;
    real(argument);
  };
  return (error) => (delete table[method], end(error));
}
const isLabel = (match) => typeof match === 'number';

describe('a root never binds a candidate path to a segment that it lacks', () => {
  test('when it reads the removal of the segment and an update at once', async () => {
    const lab = await startLab('ab');
    lab.changeLink('ab', { up: false });
    await lab.trees.set({ ...TV, leaves: ['b'] });
    // The answer to a download is so late that the segment is a stray by then.
    const answers = lab.holdBack('from', 'a');
    lab.changeLink('ab', { up: true });
    await lab.settle();
    lab.changeLink('ab', { up: false });
    await lab.clock.advance(11_000);
    let requests;
    lab.site.pce.on('message', ({ objects: [srp] }) => srp?.remove && (requests ??= lab.holdBack('to', 'a')));
    answers.release();
    for (let waited = 0; !requests && waited < 200; waited++) await lab.clock.advance(1000);
    lab.trees.leave('tv', ['b']).catch(() => {});
    await lab.clock.advance(21_000);
    requests.release();
    await lab.settle();

    lab.changeLink('ab', { up: true });
    await lab.clock.advance(600_000);
    expect(outcome(lab)).toEqual([undefined, ['ab']]);
  });

  test('when an update comes while the segment is being installed, and that fails', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set({ ...TV, leaves: [] });
    const end = slowDown(lab, 'a', 'install', ({ match }) => isLabel(match));
    lab.trees.join('tv', ['d']).catch(() => {});
    await lab.clock.advance(11_000);
    end(new Error('the table is full'));
    await lab.settle();
    await lab.trees.join('tv', ['d']);
    expect(outcome(lab)).toEqual([undefined, ['abd']]);
  });
});

describe('a candidate path is set up again', () => {
  test('while its root still removes the segments of the last one', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(TV);
    const end = slowDown(lab, 'a', 'remove', isLabel);
    lab.trees.remove('tv').catch(() => {});
    await lab.settle();
    await lab.site.stop();
    await lab.start();
    await lab.trees.set(TV);
    await lab.clock.advance(5000);
    end();
    await lab.clock.advance(600_000);
    expect(outcome(lab)).toEqual([undefined, ['abd']]);
  });

  test('after its root has failed to remove the segments of the last one', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(TV);
    const end = slowDown(lab, 'a', 'remove', isLabel);
    lab.trees.remove('tv').catch(() => {});
    await lab.settle();
    end(new Error('the table is busy'));
    await lab.trees.set(TV);
    await lab.clock.advance(600_000);
    expect(outcome(lab)).toEqual([undefined, ['abd']]);
  });
});

test('a stray in the place of the second instance is removed, though its router has just refused that', async () => {
  const lab = await startLab(`${DIAMOND} be ce:20`);
  await lab.trees.set({ ...TV, leaves: ['d', 'e'] });
  const requests = lab.holdBack('to', 'd');
  lab.changeLink('be', { up: false });
  await lab.clock.advance(15_000);
  requests.release();
  await lab.clock.advance(600_000);
  expect([outcome(lab), lab.root('d').segments().length]).toEqual([[undefined, ['abd', 'ace']], 1]);
});
