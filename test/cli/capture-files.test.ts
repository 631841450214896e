import { PassThrough } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import {
  address6,
  be,
  cat,
  ipv4,
  ipv6,
  le,
  MACS,
  pcap,
  pcapng,
  reply,
  segment,
  syn,
  tcp,
} from './captures.js';
import { KEEPALIVE, OPEN, REPORT, toHexLines } from './messages.js';
import { decoded, pcepkit, recorder } from './run.js';

const SESSION = [syn(1), segment(1, OPEN), reply(900, KEEPALIVE), segment(13, REPORT)];
const KINDS = ['Open', 'Keepalive', 'PCRpt'];
const [V4, V6] = [segment(1, REPORT), ipv6(tcp(1, REPORT))];
const ONE_REPORT = { status: 0, stderr: '', kinds: ['PCRpt'] };

describe('a capture file', () => {
  test('shows the time, the ends and the frame of each message', async () => {
    expect((await pcepkit(['decode'], { input: pcap([syn(1), reply(9, KEEPALIVE)]) })).stdout).toBe(
      '# 2023-11-14T22:13:20.123456Z 192.0.2.2:4189 > 192.0.2.1:50000 frame 2\nKeepalive\n',
    );
  });

  test.each([
    ['little-endian', le, 0xa1b2c3d4, '123456'],
    ['big-endian', be, 0xa1b2c3d4, '123456'],
    ['little-endian with nanoseconds', le, 0xa1b23c4d, '000123456'],
    ['big-endian with nanoseconds', be, 0xa1b23c4d, '000123456'],
  ])('is read as pcap, %s', async (_, int, magic, fraction) => {
    const { messages, kinds } = await decoded(pcap(SESSION, { int, magic }));
    expect(kinds).toEqual(KINDS);
    expect(messages[0]).toMatchObject({
      frame: 2,
      time: `2023-11-14T22:13:20.${fraction}Z`,
      from: '192.0.2.1:50000',
      to: '192.0.2.2:4189',
    });
  });

  const [a, b] = [pcapng(le), pcapng(be)];
  const SECTIONS = cat(
    a.section,
    a.port(1),
    a.port(101, a.option(2, Buffer.from('eth10')), a.option(9, cat('09'))),
    a.block(4, '00000000'),
    a.packet(1, 1_000_000_001n, segment(1, OPEN)),
    a.packet(0, 2_500_000n, cat(MACS, '0800', segment(13, KEEPALIVE))),
    b.section,
    b.port(101, b.option(9, cat('82')), b.option(14, be(8, 60))),
    b.packet(0, 5n, segment(17, REPORT)),
    b.block(3, be(4, 44), segment(53, KEEPALIVE)),
    b.block(2, '0000 0009', be(8, 8), be(4, 44), be(4, 44), segment(57, KEEPALIVE)),
  );

  test('is read as pcapng, each section in its byte order and each interface with its link and clock', async () => {
    const { messages, stderr } = await decoded([...SECTIONS].map((octet) => Buffer.of(octet)));
    expect(stderr).toBe('');
    expect(messages.map(({ kind, time }) => [kind, time])).toEqual([
      ['Open', '1970-01-01T00:00:01.000000001Z'],
      ['Keepalive', '1970-01-01T00:00:02.500000Z'],
      ['PCRpt', '1970-01-01T00:01:01.250000Z'],
      ['Keepalive', undefined],
      ['Keepalive', '1970-01-01T00:01:02.000000Z'],
    ]);
  });

  test('gives encode the bytes that were sent, through gzip too', async () => {
    const { stdout } = await decoded(gzipSync(pcap(SESSION)));
    expect(await pcepkit(['encode'], { input: stdout })).toEqual({
      status: 0,
      stdout: toHexLines(OPEN, KEEPALIVE, REPORT),
      stderr: '',
    });
  });

  test('is printed while it is still being written', async () => {
    const [stdin, stdout] = [new PassThrough(), recorder()];
    const running = pcepkit(['decode'], { stdin, stdout });
    stdin.write(pcap([segment(1, KEEPALIVE)]));
    await vi.waitFor(() => expect(stdout.text).toContain('Keepalive'), { timeout: 30_000, interval: 2 });
    stdin.end();
    expect((await running).status).toBe(0);
  });

  test('that is cut short gives what it has, and says where it ends', async () => {
    expect(await decoded(pcap(SESSION).subarray(0, -5))).toMatchObject({
      status: 1,
      kinds: ['Open', 'Keepalive'],
      stderr: expect.stringContaining('offset 208: the capture is cut short, 87 octets into a record'),
    });
  });

  const GOOD = cat(a.section, a.port(101), a.packet(0, 0n, V4));
  test.each([
    [
      'a huge record',
      cat(pcap([V4]), le(8, 0), le(4, 2 ** 31), le(4, 0)),
      'frame 2 claims 2147483648 octets',
    ],
    ['an unknown interface', cat(GOOD, a.packet(3, 0n, V4)), 'interface 3, which is not described'],
    ['a block of no length', cat(GOOD, le(4, 6), le(8, 0)), 'a block of type 6 has length 0'],
    ['lengths that differ', cat(GOOD, le(4, 9), le(4, 12), le(4, 16)), 'the two lengths of a block differ'],
  ])('with %s gives what came before, and then the place', async (_, input, words) => {
    expect(await decoded(input)).toMatchObject({
      status: 2,
      kinds: ['PCRpt'],
      stderr: expect.stringMatching(`offset \\d+: the capture is damaged: .*${words}`),
    });
  });

  test('of an unknown link type is refused, but one such interface among others is only mentioned', async () => {
    expect(await decoded(pcap([V4], { link: 105 }))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('link type 105'),
    });
    expect(await decoded(cat(GOOD, a.port(105), a.packet(1, 0n, V4)))).toMatchObject({
      status: 0,
      kinds: ['PCRpt'],
      stderr: expect.stringContaining('1 frame of link type 105'),
    });
  });
});

describe('a frame', () => {
  const COOKED = '0000 0001 0006 0200000000010000';
  test.each([
    ['Ethernet with a check sequence', 1, cat(MACS, '0800', V4, 'deadbeef')],
    ['two VLAN tags', 1, cat(MACS, '88a8 0064 8100 00c8 86dd', V6)],
    ['two MPLS labels', 1, cat(MACS, '8847 03e81040 03e82140', V4)],
    ['PPPoE', 1, cat(MACS, '8864 1100 0001 004e 0021', V4)],
    ['BSD loopback', 0, cat('02000000', V4)],
    ['macOS loopback with IPv6', 0, cat('1e000000', V6)],
    ['OpenBSD loopback', 108, cat('00000018', V6)],
    ['Linux cooked', 113, cat(COOKED, '0800', V4)],
    ['Linux cooked with a VLAN tag', 113, cat(COOKED, '8100 0064 0800', V4)],
    ['Linux cooked v2', 276, cat('86dd 0000 00000002 0001 00 06 0200000000010000', V6)],
    ['PPP', 9, cat('ff03 0021', V4)],
    ['Cisco HDLC', 104, cat('0f00 0800', V4)],
    ['Juniper Ethernet', 178, cat('4d4743 80 0003 030101', MACS, '0800', V4)],
    ['Juniper without Ethernet', 178, cat('4d4743 83 0003 030101 02000000', V4)],
    ['IPv4 options', 228, cat('46000050 00000000 40060000 c0000201 c0000202 94040000', tcp(1, REPORT))],
    ['IPv4 with no length, from offloading', 101, ipv4(tcp(1, REPORT), { length: 0 })],
    ['IPv6 with no length, from offloading', 229, ipv6(tcp(1, REPORT), { length: 0 })],
    ['IPv4 in IPv6', 101, ipv6(V4, { next: 4 })],
  ])('with %s is read', async (_, link, frame) => {
    expect(await decoded(pcap([frame], { link }))).toMatchObject(ONE_REPORT);
  });

  test('has its Ethernet padding left out', async () => {
    const frames = [syn(1), segment(1), segment(1, KEEPALIVE), segment(5, REPORT)];
    const padded = frames.map((packet) =>
      cat(MACS, '0800', packet, Buffer.alloc(Math.max(0, 46 - packet.length))),
    );
    expect(await decoded(pcap(padded, { link: 1 }))).toMatchObject({
      stderr: '',
      kinds: ['Keepalive', 'PCRpt'],
    });
  });

  test('is followed through IPv6 extension headers to its last segment', async () => {
    const headers = cat(
      '2b 00 0104 00000000', // hop-by-hop options
      '33 02 04 01 00 00 0000', // segment routing, one segment left
      address6(2),
      '06 01 0000 00000001 00000001', // authentication
    );
    expect(await decoded(pcap([ipv6(cat(headers, tcp(1, REPORT)), { next: 0, to: 9 })]))).toMatchObject({
      ...ONE_REPORT,
      messages: [{ from: '[2001:db8::1]:50000', to: '[2001:db8::2]:4189' }],
    });
  });

  const [head, tail] = [tcp(1, REPORT).subarray(0, 32), tcp(1, REPORT).subarray(32)];
  test.each([
    ['IPv4', ipv4(tail, { fragment: 4 }), ipv4(head, { fragment: 0x2000 })],
    [
      'IPv6',
      ipv6(cat('0600 0020 00000007', tail), { next: 44 }),
      ipv6(cat('0600 0001 00000007', head), { next: 44 }),
    ],
  ])('in %s fragments is put together, or said to lack one', async (_, last, first) => {
    expect(await decoded(pcap([last, first]))).toMatchObject(ONE_REPORT);
    expect((await decoded(pcap([first]))).stderr).toContain('1 IP datagram with a fragment missing');
  });
});
