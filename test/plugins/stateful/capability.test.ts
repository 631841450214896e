import { definePlugin, find } from 'pcepkit';
import { SpeakerEntityId, StatefulCapability } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import {
  creation,
  HEAD,
  labels,
  ourPcc,
  ourPce,
  pccWithLsp,
  pceWithLsp,
  pcrpt,
  pcupd,
  report,
  summary,
  TAIL,
} from './support.js';

const NEW = { name: 'new', destination: TAIL, hops: labels(17001) };
const flagsOf = ({ theirOpen }) => {
  const { update, initiate } = find(theirOpen, StatefulCapability);
  return { update, initiate };
};

describe('the PCE', () => {
  test.each([
    [{}, { update: true, initiate: true }],
    [{ initiate: false }, { update: true, initiate: false }],
    [{ update: false }, { update: false, initiate: false }],
    [
      { update: false, initiate: true },
      { update: false, initiate: false },
    ],
  ])('with options %o advertises %o', async (options, flags) => {
    expect(flagsOf(await (await ourPce(options)).join())).toEqual(flags);
  });

  test('answers a report from a stateless PCC with 19/5, and closes', async () => {
    const { join, lsps } = await ourPce();
    const peer = await join({ capability: null });
    await expect(lsps.initiate(peer.session, NEW)).rejects.toMatchObject({ code: 'not-negotiated' });
    expect(await peer.tell(pcrpt(report(1)))).toEqual(['19/5', 'Close']);
  });

  test('records an LSP that is delegated without the U flag, and answers 19/1', async () => {
    const { lsps, lsp, peer } = await pceWithLsp({}, {}, { capability: {} });
    expect(summary(peer.answers)).toEqual(['19/1']);
    expect(lsp.delegated).toBe(false);
    await expect(lsps.update(lsp, {})).rejects.toMatchObject({ code: 'not-negotiated' });
  });

  test.each([{ update: true }, { initiate: true }])(
    'sends no PCInitiate to a PCC with only %o',
    async (capability) => {
      const { lsps, lsp, peer } = await pceWithLsp({ create: true }, {}, { capability });
      const requests = [
        lsps.initiate(peer.session, NEW),
        lsps.remove(lsp),
        lsps.adopt(lsp),
        lsps.removeAll(peer.session),
      ];
      for (const { reason } of await Promise.allSettled(requests)) expect(reason.code).toBe('not-negotiated');
      expect(await peer.tell()).toEqual([]);
    },
  );

  test('tells PCCs on one address apart by their speaker identity', async () => {
    const { sync, lsps } = await ourPce({ settings: { sharedAddresses: true } });
    for (const id of ['a', 'b']) await sync([report(1)], { tlvs: [SpeakerEntityId({ id })] });
    expect(lsps.all().map(({ peer }) => peer)).toEqual([`${HEAD}/a`, `${HEAD}/b`]);
  });
});

describe('the PCC', () => {
  test('names itself with speakerId', async () => {
    const { theirOpen } = await ourPcc({ speakerId: 'pe1' }).join();
    expect(find(theirOpen, SpeakerEntityId).id).toBe('pe1');
  });

  test('is passive without forwarding', async () => {
    const { add, join } = ourPcc({ forwarding: undefined });
    add('lsp1');
    expect(() => add('lsp2', { delegate: true })).toThrow(/forwarding/);
    const peer = await join();
    expect(flagsOf(peer)).toEqual({ update: false, initiate: false });
    expect(peer.synced).toMatchObject([{ name: 'lsp1', delegate: false }, { plspId: 0 }]);
    expect(await peer.tell(pcupd(1, 1))).toEqual(['19/1']);
  });

  test('reports nothing to a stateless PCE, and answers its update with 19/2 and Close', async () => {
    const { peer } = await pccWithLsp({}, {}, { capability: null });
    expect(peer.synced).toEqual([]);
    expect(await peer.tell(pcupd(1, 1))).toEqual(['19/2', 'Close']);
  });

  test('delegates nothing to a passive PCE', async () => {
    const { peer } = await pccWithLsp({}, {}, { capability: {} });
    expect(peer.synced[0].delegate).toBe(false);
    expect(await peer.tell(pcupd(1, 1))).toEqual(['19/1']);
  });

  test('creates nothing for a PCE without the I flag', async () => {
    const { peer, calls } = await pccWithLsp({}, {}, { capability: { update: true } });
    expect(await peer.tell(creation(1, 'new'))).toEqual(['2/0']);
    expect(calls).toEqual([]);
  });
});

test.each([
  [ourPce, { retainMs: -1 }],
  [ourPce, { maxLspsPerPeer: NaN }],
  [ourPcc, { redelegationTimeoutMs: -1 }],
  [ourPcc, { maxInitiated: NaN }],
  [ourPcc, { stateTimeoutMs: 29_999 }],
])('bad option %# is refused by name', async (side, options) => {
  await expect(async () => side(options)).rejects.toThrow(Object.keys(options)[0]);
});

describe('a session that an earlier plugin closes as it comes up', () => {
  function doorman() {
    const door = { shut: false };
    const setUp = (speaker) => speaker.on('up', (session) => door.shut && session.close());
    return { door, options: { first: [definePlugin({ name: 'doorman', pce: setUp, pcc: setUp })] } };
  }

  test('leaves the LSPs that the PCE remembers', async () => {
    const { door, options } = doorman();
    const { peer, join, lsps, clock } = await pceWithLsp({}, options);
    await peer.drop();
    door.shut = true;
    await join();
    expect(lsps.size).toBe(1);
    await clock.advance(120_000);
    expect(lsps.size).toBe(0);
  });

  test('is delegated nothing by the PCC', async () => {
    const { door, options } = doorman();
    const { add, join, pcc } = ourPcc(options);
    const lsp = add('lsp1', { delegate: true });
    door.shut = true;
    await join();
    expect(pcc.sessions).toEqual([]);
    expect(lsp.delegatedTo).toBeUndefined();
  });
});
