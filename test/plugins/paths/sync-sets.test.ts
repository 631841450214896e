import { Notification, PcepError, UnknownTlv } from 'pcepkit';
import { Bandwidth, Metric, PathErrors, paths, Rp, Svec } from 'pcepkit/paths';
import { describe, expect, test, vi } from 'vitest';
import { ends, ourPce, PATH, pcNtf, pcReq, request, rp, slowComputation, stranger } from './support.js';

const svec = (...requestIds) => Svec({ mandatory: true, linkDiverse: true, requestIds });
const members = (...ids) => ids.flatMap((id) => [rp(id), ends]);
const answers = (...ids) => ids.map((id) => `PCRep ero for ${id}`);
const range = (length) => Array.from({ length }, (_, i) => i + 1);

async function watched(options = {}) {
  const compute = vi.fn(() => [PATH]);
  const sets = () => compute.mock.calls.map(([{ set }]) => set);
  const idsInSets = () => sets().map((set) => set?.requests.map((member) => member.rp.requestId).sort());
  return { sets, idsInSets, ...(await ourPce({ compute, ...options })) };
}

describe('a synchronised set', () => {
  test('reaches the computation as one value, with its vector and metrics', async () => {
    const { say, sets, idsInSets, clock } = await watched();
    const total = Metric({ mandatory: true, type: 6, bound: true, value: 100 });
    expect(await say(pcReq(svec(1, 2), total, ...members(1, 2)))).toEqual(answers(1, 2));
    expect(sets()[0]).toBe(sets()[1]);
    expect(sets()[0].vectors).toMatchObject([{ svec: svec(1, 2), metrics: [total] }]);
    expect(idsInSets()[0]).toEqual([1, 2]);
    expect(clock.pending).toBe(0);
  });

  test('waits for members in later messages, and holds up no other request', async () => {
    const { say, idsInSets } = await watched();
    expect(await say(pcReq(svec(1, 2), ...members(1, 9)))).toEqual(answers(9));
    expect(await say(request(2))).toEqual(answers(1, 2));
    expect(idsInSets()).toEqual([undefined, [1, 2], [1, 2]]);
  });

  test('is joined with those that share a request, and with no other', async () => {
    const { say, sets, idsInSets, clock } = await watched();
    await say(pcReq(svec(1, 2), svec(3, 4), svec(5), svec(2, 3), ...members(1, 2, 3, 4, 5)));
    expect(idsInSets()).toEqual([...Array(4).fill([1, 2, 3, 4]), [5]]);
    expect(sets()[0].vectors).toHaveLength(3);
    expect(clock.pending).toBe(0);
  });

  test('may list a request twice, or none', async () => {
    const { say } = await watched();
    expect(await say(pcReq(svec(), svec(1, 1), ...members(1)))).toEqual(answers(1));
  });

  test('takes the later of two requests with one ID', async () => {
    const { say, sets } = await watched();
    await say(pcReq(svec(1, 2), ...members(1)), request(1, Bandwidth({ bytesPerSecond: 5 })));
    expect(await say(request(2))).toEqual(answers(1, 2));
    expect(sets()[0].requests[0].bandwidth.bytesPerSecond).toBe(5);
  });

  test('belongs to one session', async () => {
    const { say, join } = await watched();
    await say(pcReq(svec(1, 2), ...members(1)));
    expect(await (await join()).say(request(2))).toEqual(answers(2));
    expect(await say()).toEqual([]);
  });

  test('is cancelled whole if it does not fit under maxPending', async () => {
    const { compute, calls } = slowComputation();
    const { say } = await ourPce({ compute, plugins: [paths({ maxPending: 2 })] });
    expect(await say(request(9), pcReq(svec(1, 2), ...members(1, 2)))).toEqual([
      'PCNtf 1/2 for 1',
      'PCNtf 1/2 for 2',
    ]);
    expect(calls).toHaveLength(1);
  });
});

describe('an unfinished set', () => {
  test.each([
    [60_000, []],
    [500, [paths({ syncTimeoutMs: 500 })]],
  ])('is refused after %d ms, with the missing requests named', async (ms, plugins) => {
    const { say, clock } = await watched({ plugins });
    await say(pcReq(svec(1, 2, 3, 4), ...members(1, 3)));
    await clock.advance(ms - 1);
    expect(await say()).toEqual([]);
    await clock.advance(1);
    expect(await say()).toEqual(['PCErr 7/0 missing 2,4 for 1,3']);
  });

  test('is reported even if none of it came', async () => {
    const { say, clock } = await watched();
    await say(pcReq(svec(1), ...members(9)));
    await clock.advance(60_000);
    expect(await say()).toEqual(['PCErr 7/0 missing 1']);
  });

  test('gets no more time from a later vector', async () => {
    const { say, clock } = await watched();
    await say(pcReq(svec(1, 2), ...members(1)));
    await clock.advance(59_000);
    await say(pcReq(svec(3, 4, 5), svec(2, 3), ...members(3, 4, 5)));
    await clock.advance(1000);
    expect(await say()).toEqual(['PCErr 7/0 missing 2 for 1,3,4,5']);
    expect(clock.pending).toBe(0);
  });

  test('is refused in messages that fit, however large it and its RP objects are', async () => {
    const { say, clock } = await watched();
    const tlvs = [UnknownTlv({ type: 65000, body: new Uint8Array(1000) })];
    await say(pcReq(svec(...range(151)), ...members(1)));
    for (const id of range(150)) await say(pcReq(rp(id, { tlvs }), ends));
    await clock.advance(60_000);
    expect((await say()).flatMap((line) => line.split(' for ')[1].split(',').map(Number))).toEqual(
      range(150),
    );
  });

  test('leaves no timer when the session ends', async () => {
    const { say, peer, clock } = await watched();
    await say(pcReq(svec(1, 2), ...members(1)));
    expect(clock.pending).toBe(1);
    peer.connection.end();
    await say();
    expect(clock.pending).toBe(0);
  });

  test('cannot grow without limit, even by repeating one vector', async () => {
    const { say } = await watched();
    const message = pcReq(svec(...range(16_000)), ...members(1));
    for (let i = 0; i < 4; i++) expect(await say(message)).toEqual([]);
    expect(await say(message)).toEqual(['Close unknown-requests']);
  });

  test('stops counting towards that limit once it is refused', async () => {
    const { say, clock } = await watched();
    for (let i = 0; i < 5; i++) {
      expect(await say(pcReq(svec(...range(16_000)), ...members(1)))).toEqual([]);
      await clock.advance(60_000);
      expect(await say()).toEqual([expect.stringMatching(/^PCErr 7\/0/)]);
    }
  });
});

describe('one member cancels its set', () => {
  test('when it is refused, for members before and after it', async () => {
    const { say, sets, clock } = await watched();
    expect(await say(pcReq(svec(1, 2, 3), ...members(1, 2), stranger(true), ...members(3)))).toEqual([
      'PCErr 3/1 for 2',
      'PCErr 7/0 missing 2 for 1',
      'PCErr 7/0 missing 2 for 3',
    ]);
    expect([sets(), clock.pending]).toEqual([[], 0]);
  });

  test('and the set can be sent again after several were refused', async () => {
    const { say } = await watched();
    expect(await say(pcReq(svec(1, 2), rp(1), rp(2)))).toEqual(['PCErr 6/3 for 1', 'PCErr 6/3 for 2']);
    expect(await say(pcReq(svec(1, 2), ...members(1, 2)))).toEqual(answers(1, 2));
  });

  test('when the PCC cancels it, and the timer adds no second error', async () => {
    const { say, clock } = await watched();
    await say(pcReq(svec(1, 2, 3), ...members(1, 2)));
    expect(await say(pcNtf(Rp({ requestId: 1 }), Notification({ type: 1, value: 1 })))).toEqual([
      'PCErr 7/0 missing 1 for 2',
    ]);
    await clock.advance(60_000);
    expect(await say()).toEqual([]);
  });

  test('when the computation refuses it at once', async () => {
    const compute = vi.fn(() => {
      throw new PcepError(PathErrors.StrictPathForbidden);
    });
    const { say } = await ourPce({ compute });
    expect(await say(pcReq(svec(1, 2), ...members(1, 2)))).toEqual([
      'PCErr 5/2 for 1',
      'PCErr 7/0 missing 1 for 2',
    ]);
    expect(compute).toHaveBeenCalledOnce();
  });

  test('when the computation refuses it later, for members that have no answer yet', async () => {
    const { compute, calls } = slowComputation();
    const { say } = await ourPce({ compute });
    await say(pcReq(svec(1, 2, 3), ...members(1, 2, 3)));
    calls[0].resolve([PATH]);
    calls[1].reject(new PcepError(PathErrors.StrictPathForbidden));
    expect(await say()).toEqual([...answers(1), 'PCErr 5/2 for 2', 'PCErr 7/0 missing 2 for 3']);
    calls[2].resolve([PATH]);
    expect(await say()).toEqual([]);
  });
});
