import { PcepError, UnknownObject } from 'pcepkit';
import { Bandwidth, endPoints } from 'pcepkit/paths';
import { PathSetupType } from 'pcepkit/setup-types';
import { Lsp, PCInitiate, PCUpd, Srp, StatefulErrors } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import {
  creation,
  deletion,
  HEAD,
  holdInstalls,
  labels,
  ourPcc,
  pccWithLsp,
  pcupd,
  TAIL,
  via,
} from './support.js';

const without = (message, kind) => ({
  ...message,
  objects: message.objects.filter((object) => object.kind !== kind),
});
const rest = [Bandwidth({ bytesPerSecond: 1 })];
const stranger = [UnknownObject({ class: 250, type: 1, mandatory: true })];

describe('an update', () => {
  test('is installed, and reported with its SRP-ID to the PCE that asked', async () => {
    const { peer, join, calls } = await pccWithLsp();
    const other = await join({ host: '127.0.0.2' });
    const expected = { hops: labels(17001), operational: 'up', rest };
    expect(await peer.ask(pcupd(7, 1, { rest }))).toMatchObject([{ ...expected, srpId: 7, delegate: true }]);
    expect(await other.ask()).toMatchObject([{ ...expected, srpId: 0, delegate: false }]);
    expect(calls).toEqual(['install lsp1 17001']);
  });

  test('waits for the one before it, but not for those of other LSPs', async () => {
    const { peer, add, calls, forwarding } = await pccWithLsp();
    add('lsp2', { delegate: true });
    const release = holdInstalls(forwarding);
    await peer.send(pcupd(1, 1), pcupd(2, 1, { hops: labels(17002) }), pcupd(3, 2));
    expect(calls).toEqual(['install lsp1 17001', 'install lsp2 17001']);
    release('going-up');
    expect(await peer.ask()).toMatchObject([{ srpId: 1, operational: 'going-up' }]);
    expect(calls[2]).toBe('install lsp1 17002');
  });

  test('past maxPending gets 19/10, until the data plane catches up', async () => {
    const { peer, forwarding } = await pccWithLsp({}, { maxPending: 2 });
    const release = holdInstalls(forwarding);
    expect(await peer.tell(pcupd(1, 1), pcupd(2, 1), pcupd(3, 1))).toEqual(['19/10']);
    release('up');
    expect(await peer.tell()).toEqual(['PCRpt']);
    expect(await peer.tell(pcupd(4, 1))).toEqual([]);
  });

  test('does not hide a change that follows its installation at once', async () => {
    const { peer, lsps, lsp, forwarding } = await pccWithLsp();
    forwarding.install = () => {
      queueMicrotask(() => lsps.update(lsp, { operational: 'active' }));
      return 'going-up';
    };
    expect((await peer.ask(pcupd(1, 1))).at(-1).operational).toBe('active');
  });

  test('is handled on its own among others in one message', async () => {
    const { peer } = await pccWithLsp();
    const objects = [pcupd(1, 9), without(pcupd(2, 1), 'ero'), pcupd(3, 1)].flatMap(
      (update) => update.objects,
    );
    expect(await peer.tell(PCUpd({ objects }))).toEqual(['19/3', '6/9', 'PCRpt']);
  });

  test.each([
    ['no SRP', '6/10', without(pcupd(1, 1), 'srp')],
    ['no LSP', '6/8', without(pcupd(1, 1), 'lsp')],
    ['no ERO', '6/9', without(pcupd(1, 1), 'ero')],
    ['PLSP-ID 0', '19/3', pcupd(1, 0)],
    ['an unknown PLSP-ID', '19/3', pcupd(1, 9)],
    ['an unknown mandatory object', '3/1', pcupd(1, 1, { rest: stranger })],
    ['another setup type than the LSP', '24/1', pcupd(1, 1, { setupType: 0, hops: via(TAIL) })],
  ])('with %s gets %s', async (_, error, message) => {
    const { peer, calls } = await pccWithLsp();
    expect([await peer.tell(message), calls]).toEqual([[error], []]);
  });

  test('of an undelegated LSP gets 19/1, between its SRP and the LSP', async () => {
    const { peer } = await pccWithLsp({ delegate: false });
    const [{ objects }] = await peer.send(pcupd(4, 1));
    expect(objects).toMatchObject([{ srpId: 4 }, { type: 19, value: 1 }, Lsp({ plspId: 1 })]);
  });

  test('with an unsupported setup type gets 21/1 and ends the session', async () => {
    const { peer } = await pccWithLsp();
    expect(await peer.tell(pcupd(1, 1, { setupType: 3 }))).toEqual(['21/1', 'Close']);
  });

  test('with labels for an RSVP-TE LSP is reported as unacceptable', async () => {
    const { peer, calls } = await pccWithLsp({ hops: via(TAIL) });
    expect(await peer.ask(pcupd(1, 1, { setupType: 0 }))).toMatchObject([
      { error: 'unacceptable-parameters' },
    ]);
    expect(calls).toEqual([]);
  });

  test.each([
    ['throws', () => JSON.parse('{')],
    ['gives no state', () => undefined],
  ])('is reported as unacceptable, on the old path, if forwarding %s', async (_, install) => {
    const { peer, lsp, errors } = await pccWithLsp({}, { forwarding: { install } });
    const old = { hops: labels(16001), operational: 'up' };
    expect(await peer.ask(pcupd(1, 1))).toMatchObject([
      { ...old, srpId: 1, error: 'unacceptable-parameters' },
    ]);
    expect(lsp).toMatchObject({ ...old, error: undefined });
    expect(errors).toHaveLength(1);
  });

  test.each(['up', new Error('gone')])(
    'gets 19/3 and no report if its LSP is removed meanwhile, whether forwarding gives %s',
    async (outcome) => {
      const { peer, lsps, lsp, forwarding } = await pccWithLsp();
      const release = holdInstalls(forwarding);
      await peer.send(pcupd(1, 1));
      lsps.remove(lsp);
      release(outcome);
      expect(await peer.send()).toMatchObject([
        { objects: [{ srpId: 0 }, { remove: true }, {}] },
        { objects: [{ srpId: 1 }, { type: 19, value: 3 }] },
      ]);
    },
  );
});

describe('a creation', () => {
  test('is installed, and reported as created and delegated', async () => {
    const { peer, lsps, calls } = await pccWithLsp();
    expect(await peer.ask(creation(3, 'new', { rest }))).toMatchObject([
      { srpId: 3, plspId: 2, name: 'new', create: true, delegate: true, hops: labels(17001), rest },
    ]);
    expect(lsps.get('new')).toMatchObject({ initiated: true, source: HEAD, destination: TAIL, setupType: 1 });
    expect(calls).toEqual(['install new 17001']);
  });

  test.each([
    ['our session address', {}, { ends: endPoints('0.0.0.0', TAIL) }, [HEAD, TAIL]],
    [
      'the address option',
      { address: '2001:db8::1' },
      { ends: endPoints('::', '2001:db8::9') },
      ['2001:db8::1', '2001:db8::9'],
    ],
    ['no address of the family', {}, { ends: endPoints('::', '2001:db8::9') }, ['::', '2001:db8::9']],
    ['the last hop', {}, { ends: null, setupType: 0, hops: via('10.0.0.1', '10.0.0.2') }, [HEAD, '10.0.0.2']],
  ])('completes its ends with %s', async (_, options, request, ends) => {
    const { peer, lsps } = await pccWithLsp({}, options);
    await peer.send(creation(1, 'new', request));
    expect([lsps.get('new').source, lsps.get('new').destination]).toEqual(ends);
  });

  test.each([
    ['no SRP', '6/10', without(creation(1, 'new'), 'srp')],
    ['no LSP', '6/8', without(creation(1, 'new'), 'lsp')],
    ['no ERO', '6/9', creation(1, 'new', { hops: null })],
    ['no name', '10/8', creation(1, null)],
    ['a PLSP-ID', '19/8', creation(1, 'new', { plspId: 5 })],
    ['a PLSP-ID and no ERO', '19/8', creation(1, 'new', { plspId: 5, hops: null })],
    ['a name in use', '23/1', creation(1, 'lsp1')],
    ['no destination', '24/1', creation(1, 'new', { ends: null })],
    ['addresses under SR-MPLS', '24/1', creation(1, 'new', { hops: via(TAIL) })],
    ['labels under RSVP-TE', '24/1', creation(1, 'new', { setupType: 0 })],
    ['an unknown mandatory object', '3/1', creation(1, 'new', { rest: stranger })],
  ])('with %s gets %s, and leaves its name free', async (_, error, message) => {
    const { peer, calls } = await pccWithLsp();
    expect([await peer.tell(message), calls]).toEqual([[error], []]);
    expect(await peer.tell(creation(2, 'new'))).toEqual(['PCRpt']);
  });

  test.each([
    ['24/2', new Error('no memory')],
    ['24/3', new PcepError(StatefulErrors.SignallingFailed)],
    ['19/10', new PcepError(StatefulErrors.TooFrequent)],
  ])('stays unseen while it is installed, and gets %s if that fails', async (error, thrown) => {
    const { peer, lsps, forwarding } = await pccWithLsp();
    const release = holdInstalls(forwarding);
    expect(await peer.tell(creation(1, 'new'), creation(2, 'new'))).toEqual(['23/1']);
    expect([lsps.get('new'), lsps.all().length]).toEqual([undefined, 1]);
    release(thrown);
    expect(await peer.tell()).toEqual([error]);
  });

  test('past maxInitiated gets 19/6, until an LSP is gone', async () => {
    const { peer, lsps } = await pccWithLsp({}, { maxInitiated: 1 });
    const objects = [...creation(1, 'a').objects, ...creation(2, 'b').objects];
    expect(await peer.tell(PCInitiate({ objects }))).toEqual(['19/6', 'PCRpt']);
    lsps.remove(lsps.get('a'));
    expect(await peer.ask(creation(3, 'b'))).toMatchObject([{ remove: true }, { name: 'b', srpId: 3 }]);
  });
});

test.each([
  ['a deletion', true],
  ['an adoption', false],
])('%s with an unsupported setup type gets 21/1 and ends the session (RFC 8408 §5)', async (_, remove) => {
  const { peer } = await pccWithLsp();
  await peer.send(creation(1, 'new'));
  const srp = Srp({ srpId: 2, remove, tlvs: [PathSetupType({ setupType: 3 })] });
  expect(await peer.tell(PCInitiate({ objects: [srp, Lsp({ plspId: 2 })] }))).toEqual(['21/1', 'Close']);
});

describe('a deletion', () => {
  async function twoPces() {
    const side = ourPcc();
    side.add('configured', { delegate: true });
    const [peer, other] = [await side.join(), await side.join({ host: '127.0.0.2' })];
    await peer.send(creation(1, 'a'), creation(2, 'b'));
    await other.send(creation(1, 'theirs'));
    peer.take();
    side.calls.length = 0;
    return { ...side, peer, other };
  }

  test('is answered with R in both the SRP and the LSP object', async () => {
    const { peer, other, calls } = await twoPces();
    expect(await peer.ask(deletion(5, 2))).toMatchObject([
      { srp: { srpId: 5, remove: true }, name: 'a', remove: true },
    ]);
    expect(await other.ask()).toMatchObject([{ srp: { srpId: 0, remove: false }, name: 'a', remove: true }]);
    expect(calls).toEqual(['remove a']);
  });

  test('of PLSP-ID 0 takes only the initiated LSPs of that PCE', async () => {
    const { peer, lsps } = await twoPces();
    expect(await peer.ask(deletion(5, 0))).toMatchObject([
      { srpId: 5, name: 'a' },
      { srpId: 5, name: 'b' },
    ]);
    expect(lsps.all().map(({ name }) => name)).toEqual(['configured', 'theirs']);
  });

  test.each([
    ['an unknown LSP', '19/3', 9],
    ["another PCE's LSP", '19/1', 4],
    ['a configured LSP', '19/9', 1],
  ])('of %s gets %s', async (_, error, plspId) => {
    const { peer, calls } = await twoPces();
    expect([await peer.tell(deletion(5, plspId)), calls]).toEqual([[error], []]);
  });

  test('needs no setup type, even on a session without RSVP-TE', async () => {
    const { peer } = await pccWithLsp({}, {}, { types: [1] });
    await peer.send(creation(1, 'new'));
    expect(await peer.tell(deletion(3, 2))).toEqual(['PCRpt']);
  });

  test('that is repeated at once gets 19/3', async () => {
    const { peer } = await twoPces();
    expect(await peer.tell(deletion(5, 2), deletion(6, 2))).toEqual(['PCRpt', '19/3']);
  });

  test('right after the return of the LSP gets 19/1', async () => {
    const { peer } = await twoPces();
    expect(await peer.tell(pcupd(5, 2, { delegate: false }), deletion(6, 2))).toEqual(['PCRpt', '19/1']);
  });

  test('that forwarding fails gets 24/2, and the LSP stays', async () => {
    const { peer, forwarding, lsps } = await twoPces();
    forwarding.remove = () => Promise.reject(new Error('busy'));
    expect([await peer.tell(deletion(5, 2)), lsps.get('a').plspId]).toEqual([['24/2'], 2]);
  });
});
