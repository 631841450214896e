// The grammar of PCReq and its P flag rules, as our PCE applies them.
import { defineObject, definePlugin, extendGroup, find, toHex, u32 } from 'pcepkit';
import {
  Bandwidth,
  endPoints,
  ExistingBandwidth,
  Iro,
  LoadBalancing,
  Lspa,
  Metric,
  RecordedIpv4,
  Request,
  Rp,
  Rro,
} from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  codec,
  ends,
  ENDS,
  messageHex,
  ourPce,
  PATH,
  pcRep,
  pcReq,
  request,
  rp,
  stranger,
} from './support.js';

const bandwidth = Bandwidth({ bytesPerSecond: 1000 });
const rro = Rro({ subobjects: [RecordedIpv4({ address: '192.0.2.5' })] });

async function received(message, options = {}) {
  const compute = vi.fn(() => [PATH]);
  const { say } = await ourPce({ compute, ...options });
  expect(await say(message)).toEqual(['PCRep ero for 1']);
  return compute.mock.calls[0][0];
}

describe('a request', () => {
  const parts = {
    rp: rp(1),
    endPoints: ends,
    lspa: Lspa({ mandatory: true }),
    bandwidth,
    metrics: [Metric({ mandatory: true, type: 'te' })],
    rro,
    existingBandwidth: ExistingBandwidth({ bytesPerSecond: 500 }),
    iro: Iro({ mandatory: true }),
    loadBalancing: LoadBalancing({ mandatory: true, maxLsps: 2, minBytesPerSecond: 1 }),
  };
  const [first, ...others] = Object.values(parts).flat();

  test.each([
    ['the order of RFC 5440 §6.4', others],
    ['any other order', others.toReversed()],
  ])('gives each object its part in %s', async (_, objects) => {
    expect(await received(pcReq(first, ...objects))).toMatchObject(parts);
  });

  test('is for its first END-POINTS', async () => {
    const { endPoints: used } = await received(request(1, endPoints('::1', '::2', true)));
    expect(used).toMatchObject(ENDS);
  });

  test('has only the first METRIC of each type and B flag', async () => {
    const kept = [
      Metric({ type: 'te', bound: true, value: 9 }),
      Metric({ type: 'te' }),
      Metric({ type: 'igp' }),
    ];
    const repeats = [Metric({ type: 'te', bound: true, value: 1 }), Metric({ type: 'igp', computed: true })];
    expect((await received(request(1, ...kept, ...repeats))).metrics).toEqual(kept);
  });

  test('keeps an unknown optional object, and what follows it', async () => {
    const seen = await received(request(1, stranger(false), bandwidth));
    expect(seen.objects).toContainEqual(stranger(false));
    expect(seen.bandwidth).toEqual(bandwidth);
  });

  test('may follow an unknown optional object', async () => {
    expect((await received(pcReq(stranger(false), rp(1), ends))).rp).toEqual(rp(1));
  });

  test.each([
    ['with an RRO', [bandwidth, rro]],
    ['without bandwidth', []],
    ['of an LSP that had no bandwidth', [bandwidth, ExistingBandwidth({ bytesPerSecond: 0 })]],
  ])('may be a reoptimisation %s', async (_, objects) => {
    const seen = await received(pcReq(rp(1, { reoptimisation: true }), ends, ...objects));
    expect(seen.replyRp.reoptimisation).toBe(true);
  });
});

describe('a bad request gets its PCErr, and its neighbours their paths', () => {
  const reoptimising = rp(2, { reoptimisation: true });
  test.each([
    ['no END-POINTS', [rp(2)], '6/3'],
    ['an RP without the P flag', [Rp({ requestId: 2 }), ends], '10/1'],
    ['END-POINTS without the P flag', [rp(2), { ...ends, mandatory: false }], '10/1'],
    ['a mandatory object of an unknown class', [rp(2), ends, stranger(true)], '3/1'],
    ['a mandatory object of an unknown type', [rp(2), ends, stranger(true, { class: 5, type: 9 })], '3/2'],
    ['a mandatory object that has no place in it', [rp(2), ends, { ...PATH, mandatory: true }], '4/1'],
    ['a reoptimisation with bandwidth and no RRO', [reoptimising, ends, bandwidth], '6/2'],
    ['existing bandwidth and no RRO', [reoptimising, ends, ExistingBandwidth({ bytesPerSecond: 1 })], '6/2'],
    [
      'a malformed subobject',
      [rp(2), ends, stranger(false, { class: 10, body: hex('01 04 0000  # too short for IPv4') })],
      '10/11',
    ],
  ])('%s', async (_, objects, error) => {
    const { say } = await ourPce();
    expect(await say(pcReq(rp(1), ends, ...objects, rp(3), ends))).toEqual([
      'PCRep ero for 1',
      `PCErr ${error} for 2`,
      'PCRep ero for 3',
    ]);
  });

  test('no RP', async () => {
    const { say } = await ourPce();
    expect(await say(pcReq(ends, rp(3), ends))).toEqual(['PCErr 6/1', 'PCRep ero for 3']);
  });
});

test('an empty PCReq gets one error for each missing object', async () => {
  const { say } = await ourPce();
  expect(await say(pcReq())).toEqual(['PCErr 6/1 6/3']);
});

test('request ID 0 is an unknown request, and the fifth in a minute closes the session', async () => {
  const { say } = await ourPce();
  for (let i = 0; i < 4; i++) expect(await say(request(0))).toEqual(['PCErr 8/0 for 0']);
  expect(await say(request(0))).toEqual(['PCErr 8/0 for 0', 'Close unknown-requests']);
});

test('a PCErr has the error first and then the RP, without its P flag', async () => {
  const { peer } = await ourPce();
  const [error] = await peer.send(pcReq(rp(7)));
  const expected = `
    0d 10 0008  00 00 06 03        # END-POINTS missing
    02 10 000c  00000000 00000007  # RP`;
  expect(toHex(codec.encode(error))).toBe(toHex(hex(messageHex(6, expected))));
});

test('a PCE does not take a PCRep', async () => {
  const { say } = await ourPce();
  expect(await say(pcRep(rp(1), PATH))).toEqual(['PCErr 2/0']);
});

describe('a mandatory object of another plugin', () => {
  const Colour = defineObject('colour', { class: 201, type: 1, fields: { value: u32 } });
  const plugins = [definePlugin({ name: 'colours', codecs: [Colour, extendGroup(Request, Colour)] })];
  const colour = Colour({ mandatory: true, value: 7 });

  test('reaches the computation', async () => {
    expect(find(await received(request(1, colour), { plugins }), Colour)).toEqual(colour);
  });

  test('is not supported where that plugin is off', async () => {
    const { say } = await ourPce({ plugins, enable: { colours: false } });
    expect(await say(request(1, colour))).toEqual(['PCErr 4/1 for 1']);
  });
});

describe('requests on a byte stream', () => {
  test('are answered the same for a split at any offset', async () => {
    const { say } = await ourPce();
    const bytes = codec.encodeAll([request(1, bandwidth, rro), request(2)]);
    for (let cut = 1; cut < bytes.length; cut++) {
      const answers = [...(await say(bytes.slice(0, cut))), ...(await say(bytes.slice(cut)))];
      expect(answers).toEqual(['PCRep ero for 1', 'PCRep ero for 2']);
    }
  });

  test('are all answered in order, however many fit a message', async () => {
    const { say } = await ourPce();
    const ids = Array.from({ length: 2730 }, (_, i) => i + 1);
    const answers = await say(pcReq(...ids.flatMap((id) => [rp(id), ends])));
    expect(answers).toEqual(ids.map((id) => `PCRep ero for ${id}`));
  });

  test('cost only their own session when an object is cut short', async () => {
    const { say, join } = await ourPce();
    const other = await join();
    expect(await say(messageHex(3, '02 12 0008 00000000  # an RP with no ID'))).toEqual(['Close malformed']);
    expect(await other.say(request(1))).toEqual(['PCRep ero for 1']);
  });
});
