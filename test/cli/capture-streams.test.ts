import { seededRandom } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { roundsOf } from '../rounds.js';
import { ACK, be, cat, FIN, NONE, pcap, reply, RST, segment, syn } from './captures.js';
import { KEEPALIVE, OPEN, OVERRUN, REPORT, toHexLines } from './messages.js';
import { decoded, pcepkit } from './run.js';

/** The messages start at 0, 12, 16 and 52. */
const STREAM = cat(OPEN, KEEPALIVE, REPORT, REPORT);
const WHOLE = { status: 0, stderr: '', kinds: ['Open', 'Keepalive', 'PCRpt', 'PCRpt'] };
const part = (from, to, first = 1, options) => segment(first + from, STREAM.subarray(from, to), options);
const read = (...frames) => decoded(pcap(frames));
const saying = (words) => expect.stringContaining(words);
const ELSEWHERE = { ports: [50000, 14189] };

describe('a TCP stream', () => {
  test.each(
    Object.entries({
      'a retransmission': [syn(1), part(0, 30), syn(1), part(0, 30), part(30, 88)],
      'overlapping segments': [syn(1), part(0, 30), part(50, 70), part(10, 60), part(20, 88)],
      'reordered segments': [syn(1), part(60, 88), part(30, 60), part(0, 30)],
      'a SYN that was captured late': [part(30, 88), syn(1), part(0, 30)],
      'no SYN and a reordered start': [part(30, 88), part(0, 30)],
      'an acknowledgement ahead of its data': [
        syn(1),
        part(30, 88),
        reply(1, NONE, { ack: 89 }),
        part(0, 30),
      ],
      'numbers that wrap': [syn(-20), part(30, 88, -20), part(0, 30, -20)],
      'a keep-alive probe': [syn(1), part(0, 30), segment(30, cat('00')), part(30, 88)],
      'text in a reset': [syn(1), part(0, 88), segment(89, Buffer.from('go away'), { flags: RST })],
      'a FIN': [syn(1), part(0, 88, 1, { flags: ACK | FIN }), reply(1, NONE, { ack: 90 }), segment(90)],
    }),
  )('with %s gives each message once', async (_, frames) => {
    expect(await read(...frames)).toMatchObject(WHOLE);
  });

  test('gives the same bytes however it is cut, repeated and shuffled', async () => {
    const random = seededRandom(2);
    const below = (limit) => Math.floor(random() * limit);
    for (let round = 0; round < roundsOf(20); round++) {
      const [first, frames] = [round % 2 ? -below(88) : below(2 ** 32), []];
      const options = round % 3 ? undefined : ELSEWHERE;
      for (let at = 0, size; at < STREAM.length; at += size) {
        size = 1 + below(30);
        for (let copies = 1 + below(2); copies; copies--)
          frames.splice(
            below(frames.length + 1),
            0,
            part(Math.max(0, at - below(8)), at + size, first, options),
          );
      }
      const { stdout, stderr } = await read(syn(first, options), ...frames);
      expect(stderr).toBe('');
      expect((await pcepkit(['encode'], { input: stdout })).stdout).toBe(
        toHexLines(OPEN, KEEPALIVE, REPORT, REPORT),
      );
    }
  });

  test.each(
    Object.entries({
      'after a FIN, from the same number': [segment(13, NONE, { flags: FIN }), syn(1), segment(1, OPEN)],
      'with no FIN, from a lower number': [syn(-500), segment(-500, OPEN)],
      'without its SYN': [segment(2 ** 31, OPEN)],
    }),
  )('on a port pair that is used again %s starts afresh', async (_, frames) => {
    expect(await read(syn(1), segment(1, OPEN), ...frames)).toMatchObject({
      stderr: '',
      kinds: ['Open', 'Open'],
    });
  });

  test('that the capture joins anywhere is read from the next message on', async () => {
    for (let from = 1; from <= 52; from++) {
      const next = [12, 16, 52].findIndex((start) => start >= from);
      const skipped = [12, 16, 52][next] - from;
      expect(await read(part(from, 60), part(60, 88))).toMatchObject({
        status: 0,
        kinds: WHOLE.kinds.slice(next + 1),
        stderr: skipped ? saying(`skipped ${skipped} octet`) : '',
      });
    }
  });

  test('that is joined at an IPv6 address does not take it for an Open', async () => {
    const rest = cat('20010db8 01100db4 00000000 00000001');
    expect((await read(segment(1, rest), segment(17, REPORT))).kinds).toEqual(['PCRpt']);
  });

  test('with a gap gives the start of the spoilt message, the size of the gap, and what follows', async () => {
    expect(await read(syn(1), part(0, 30), part(40, 88))).toMatchObject({
      status: 1,
      kinds: ['Open', 'Keepalive', 'truncated', 'PCRpt'],
      stderr: saying('frame 3, 192.0.2.1:50000 > 192.0.2.2:4189: 10 octets missing before this frame'),
    });
    expect((await read(syn(1), part(0, 12), part(20, 88))).kinds).toEqual(['Open', 'PCRpt']);
  });

  test('whose last octets were acknowledged but not captured says so', async () => {
    expect(await read(syn(1), part(0, 52), reply(1, NONE, { ack: 89 }))).toMatchObject({
      status: 1,
      stderr: saying('36 octets'),
    });
  });

  const keepalives = (count) => Array.from({ length: count }, (_, i) => segment(5 + 4 * i, KEEPALIVE));
  test('does not wait to the end for octets that the peer has acknowledged', async () => {
    const { kinds } = await read(syn(1), reply(1, NONE, { ack: 5 }), ...keepalives(40), reply(1, OPEN));
    expect(kinds).toEqual([...Array(40).fill('Keepalive'), 'Open']);
  });

  test('does not hold more than 8 MiB behind a hole', async () => {
    const big = cat('200a ea60 6310 ea5c', Buffer.alloc(59_992));
    const frames = Array.from({ length: 145 }, (_, i) =>
      segment(9 + 60_000 * i, i ? Buffer.alloc(60_000) : big),
    );
    const { kinds } = await read(syn(1), segment(1, KEEPALIVE), ...frames, reply(1, OPEN));
    expect([kinds[1], kinds.at(-1)]).toEqual(['PCRpt', 'Open']);
  });

  test('cut by the snapshot length keeps its framing', async () => {
    expect(
      await decoded(pcap([syn(1), part(0, 12), part(12, 52), segment(53, KEEPALIVE)], { snapshot: 60 })),
    ).toMatchObject({
      status: 1,
      kinds: ['Open', 'Keepalive', 'truncated', 'Keepalive'],
      stderr: saying('20 octets cut from this frame'),
    });
  });

  test('has a malformed message reported with its frame, even if it is all there is', async () => {
    expect(await read(segment(7, OVERRUN))).toMatchObject({
      status: 1,
      stderr: saying('frame 1, 192.0.2.1:50000 > 192.0.2.2:4189, offset 12'),
    });
  });

  test('is picked up again after a bad header', async () => {
    expect((await read(syn(1), segment(1, cat('40020004', REPORT)))).kinds).toEqual(['bad-version', 'PCRpt']);
  });

  test('is found on another port by its content', async () => {
    expect(await read(syn(1, ELSEWHERE), part(0, 2, 1, ELSEWHERE), part(2, 88, 1, ELSEWHERE))).toMatchObject(
      WHOLE,
    );
    expect((await read(part(20, 88, 1, ELSEWHERE))).kinds).toEqual(['PCRpt']);
  });

  test('of another protocol is left alone, even if it carries PCEP', async () => {
    const download = segment(1, cat(Buffer.from('HTTP/1.1 200 OK\r\n\r\n'), STREAM), ELSEWHERE);
    const random = seededRandom(3);
    const noise = cat(
      Buffer.alloc(30_000).map(() => 256 * random()),
      KEEPALIVE,
    );
    expect(await read(syn(1, ELSEWHERE), download, segment(1, noise, { ports: [22, 50001] }))).toMatchObject({
      status: 0,
      kinds: [],
      stderr: 'pcepkit: standard input: found no PCEP in 3 frames, 3 of them TCP\n',
    });
  });

  test.each([undefined, ELSEWHERE])('that turns to TLS says so, with %j', async (options) => {
    const hello = cat('16 0301', be(2, REPORT.length), REPORT);
    const result = await read(
      syn(1, options),
      segment(1, cat('200d0004'), options),
      segment(5, hello, options),
    );
    expect(result).toMatchObject({ status: 0, kinds: ['StartTLS'], stderr: saying('the rest is TLS') });
    expect((await pcepkit(['encode'], { input: result.stdout })).stdout).toBe('200d0004\n');
  });
});
