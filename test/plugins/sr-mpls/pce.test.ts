import { toHex } from 'pcepkit';
import { bitsPerSecond, Ero, noPath } from 'pcepkit/paths';
import { srMpls } from 'pcepkit/sr-mpls';
import { hex } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  codec,
  ends,
  messageHex,
  objectHex,
  open,
  ourPce,
  PATH,
  pcRep,
  pcReq,
  rp,
  stranger,
} from '../paths/support.js';
import { depth, labels, segments, srOpen, srRp } from './support.js';

const srPce = (path, peerOpen = srOpen({ msd: 3 })) =>
  ourPce({ plugins: [srMpls], peerOpen, compute: () => [path] });
const bareNai = segments({ nai: '2001:db8::9' });
const mixed = Ero({ subobjects: [...labels(1).subobjects, ...PATH.subobjects] });

test.each([
  ['as many labels as the MSD', labels(3), { msd: 3 }],
  ['any number of labels with no MSD', labels(300), { unlimitedMsd: true }],
  ['a bare NAI to a PCC that resolves it', bareNai, { msd: 3, resolvesNai: true }],
  ['an empty path', Ero(), { msd: 3 }],
])('a PCE sends %s', async (_, path, capability) => {
  const { peer } = await srPce(path, srOpen(capability));
  expect(await peer.send(pcReq(srRp(1), ends))).toEqual([pcRep(srRp(1), path)]);
});

test.each([
  ['more labels than the MSD', labels(4), srRp(1), undefined, /4 SIDs.*only 3/],
  ['a bare NAI to a PCC that cannot resolve it', bareNai, srRp(1), undefined, /cannot resolve/],
  ['a segment and an address', mixed, srRp(1), undefined, /mixes/],
  ['addresses for an SR request', PATH, srRp(1), undefined, /for SR-MPLS/],
  ['segments for an RSVP-TE request', labels(1), rp(1), undefined, /for RSVP-TE/],
  ['segments to a PCC without SR', labels(1), rp(1), open(), /sr-mpls/],
])('a PCE never sends %s, and tells the application', async (_, path, asked, peerOpen, message) => {
  const { peer, errors } = await srPce(path, peerOpen);
  expect(await peer.send(pcReq(asked, ends))).toEqual([pcRep(asked, ...noPath({ unavailable: true }))]);
  expect(errors.map((error) => error.message)).toEqual([expect.stringMatching(message)]);
});

test.each([
  ['at the MSD', [depth(3)], { msd: 3 }, 'PCRep ero'],
  ['beyond the MSD', [depth(4)], { msd: 3 }, 'PCErr 10/9'],
  ['beyond the MSD and not a bound', [depth(3), depth(4, false)], { msd: 3 }, 'PCErr 10/9'],
  ['beyond the MSD in a repeat, which is ignored,', [depth(3), depth(4)], { msd: 3 }, 'PCRep ero'],
  ['of any size with no MSD', [depth(500)], { unlimitedMsd: true }, 'PCRep ero'],
])('a SID depth %s gets the answer of RFC 8664 §4.5', async (_, metrics, capability, answer) => {
  const { say } = await srPce(labels(1), srOpen(capability));
  expect(await say(pcReq(srRp(1), ends, ...metrics))).toEqual([`${answer} for 1`]);
});

test.each([
  ['labels', '24 08 0009 03e81000  24 0c 1001 03e82000 c0000202', 'PCRep ero'],
  ['neither SID nor NAI', '24 04 000c', 'PCErr 10/7'],
  ['a segment and an address', '24 08 0009 03e81000  01 08 c0000202 20 00', 'PCErr 10/10'],
  ['a label and an index', '24 08 0009 03e81000  24 08 0008 00000065', 'PCErr 10/20'],
  ['NAI type 7', '24 0c 7001 03e81000 c0000201', 'PCErr 10/13'],
  ['a cut NAI', '24 08 1001 03e81000', 'PCErr 10/11'],
])('an RRO with %s gets the answer of RFC 8664 §5.3', async (_, subobjects, answer) => {
  const { say } = await srPce(labels(1));
  const rro = stranger(false, { class: 8, body: hex(subobjects) });
  expect(await say(pcReq(srRp(1), ends, rro))).toEqual([`${answer} for 1`]);
});

describe('with a PCC that behaves as FRR does', () => {
  const peerOpen = messageHex(
    1,
    objectHex(
      '0110',
      `20 00 00 00
       0010 0004 00000005               # stateful, which this PCE is not
       0022 0010  000000 01  01 000000  # SR-MPLS only
       001a 0004  0000 00 04            # MSD 4`,
    ),
  );
  const requestHex = (id, more = '') => `
    02 12 0014  00000080 0000000${id}  001c 0004 00000001  # RP that asks for the objective function
    04 12 000c  c0000201 c0000209                          # END-POINTS
    ${more}\n`;
  const replyRp = (id) => `02 12 0014  00000000 0000000${id}  001c 0004 00000001  # the setup type, echoed\n`;
  const wire = (messages) => messages.map((message) => toHex(codec.encode(message)));
  const expected = (...texts) => texts.map((text) => toHex(hex(text)));

  test('a constrained request reaches the computation', async () => {
    const compute = vi.fn(() => [labels(1)]);
    const { say } = await ourPce({ plugins: [srMpls], peerOpen, compute });
    const constraints = `
      09 12 0014  00000002 00000000 00000000 04 04 00 00  # LSPA
      05 12 0008  447a0000                                # 1000 octets a second
      06 12 000c  0000 01 0b 40400000                     # at most 3 SIDs
      06 10 000c  0000 00 02 41200000                     # TE metric
      15 10 0008  0001 0000                               # an optional objective function`;
    expect(await say(messageHex(3, requestHex(1, constraints)))).toEqual(['PCRep ero for 1']);
    const [{ setupType, lspa, bandwidth, metrics }] = compute.mock.calls[0];
    expect([setupType, lspa.excludeAny, bitsPerSecond(bandwidth), metrics.length]).toEqual([1, 2, 8000, 2]);
  });

  test('each reply has its own message and a TLV in its RP, with NO-PATH too', async () => {
    const compute = ({ rp }) => (rp.requestId === 1 ? [labels(1)] : noPath());
    const { peer } = await ourPce({ plugins: [srMpls], peerOpen, compute });
    expect(wire(await peer.send(messageHex(3, requestHex(1) + requestHex(2))))).toEqual(
      expected(
        messageHex(4, `${replyRp(1)} 07 10 000c  24 08 0009 03e81000  # label 16001`),
        messageHex(4, `${replyRp(2)} 03 10 0008  00 0000 00  # NO-PATH`),
      ),
    );
  });

  test('a PCErr starts with the error', async () => {
    const { peer } = await srPce(labels(1), peerOpen);
    const [error] = await peer.send(
      messageHex(3, requestHex(1, '06 12 000c  0000 01 0b 41200000  # 10 SIDs')),
    );
    expect(error.objects).toMatchObject([{ kind: 'pcep-error', type: 10, value: 9 }, { requestId: 1 }]);
  });
});
