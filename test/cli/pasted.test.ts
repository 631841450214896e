import { describe, expect, test } from 'vitest';
import { cat, ipv6, MACS, segment, tcp } from './captures.js';
import { KEEPALIVE, OPEN, REPORT, toHexLines } from './messages.js';
import { decoded, pcepkit } from './run.js';

const rowsOf = (bytes, row) =>
  Array.from({ length: Math.ceil(bytes.length / 16) }, (_, i) => {
    const octets = bytes.subarray(16 * i, 16 * i + 16);
    return `${row((16 * i).toString(16).padStart(4, '0'), octets.toString('hex'), octets.toString('latin1'))}\n`;
  }).join('');
const spaced = (digits) => digits.replace(/..\B/g, '$& ');

const tcpdump = (withText) => (packet) =>
  '12:00:01.000200 IP 192.0.2.1.50000 > 192.0.2.2.4189: Flags [P.], seq 1:13, ack 1, win 64, length 12\n' +
  rowsOf(packet, (offset, digits, text) =>
    `\t0x${offset}:  ${digits.replace(/.{4}\B/g, '$& ').padEnd(41)}${withText ? text.replace(/[^!-~]/g, '.') : ''}`.trimEnd(),
  );
const wireshark = (bytes) =>
  rowsOf(
    bytes,
    (offset, digits, text) => `${offset}  ${spaced(digits).padEnd(50)}${text.replace(/[^ -~]/g, '.')}`,
  );

const payloads = [tcp(1, cat(OPEN, REPORT.subarray(0, 9))), tcp(22, REPORT.subarray(9))];
const PACKETS = [segment(1, cat(OPEN, REPORT.subarray(0, 9))), segment(22, REPORT.subarray(9))];
const FRAMES = PACKETS.map((packet) => cat(MACS, '0800', packet));

async function expectBytes(input, stderr, ...messages) {
  const result = await decoded(input);
  expect(result).toMatchObject({ status: 0, stderr });
  expect((await pcepkit(['encode'], { input: result.stdout })).stdout).toBe(toHexLines(...messages));
}

describe('pasted packets', () => {
  test.each(
    Object.entries({
      'tcpdump -x': PACKETS.map(tcpdump(false)).join(''),
      'tcpdump -X, with its banner': `listening on lo, link-type EN10MB\n${PACKETS.map(tcpdump(true)).join('')}2 packets captured\n`,
      'tcpdump -X of IPv6': payloads.map((one) => tcpdump(true)(ipv6(one))).join(''),
      'tcpdump -XX': FRAMES.map(tcpdump(true)).join(''),
      'Wireshark, as dumps': FRAMES.map(wireshark).join('\n'),
      'Wireshark, with what it reassembled': `${wireshark(FRAMES[0])}\nFrame (81 bytes):\n${wireshark(FRAMES[1])}Reassembled TCP (36 bytes):\n${wireshark(REPORT)}`,
      'Wireshark, as hex streams': toHexLines(...FRAMES),
      'a MAC address that starts like PCEP': toHexLines(...FRAMES).replace(/^02/gm, '20'),
      'one frame in wrapped hex': cat(MACS, '0800', segment(1, cat(OPEN, REPORT)))
        .toString('hex')
        .replace(/.{32}/g, '$&\n'),
    }),
  )('from %s are reassembled', (_, input) => expectBytes(input, '', OPEN, REPORT));

  test('have their ends, and the time above them', async () => {
    expect((await decoded(tcpdump(true)(segment(1, OPEN)))).messages).toMatchObject([
      { time: '12:00:01.000200', from: '192.0.2.1:50000' },
    ]);
  });

  test('that lack a row are refused, and those that lack their last say so', async () => {
    const text = tcpdump(false)(segment(1, REPORT));
    expect(await decoded(text.replace(/\t0x0030.*\n/, ''))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('line 5'),
    });
    expect(await decoded(text.replace(/\t0x0040.*\n/, ''))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('12 octets cut'),
    });
  });
});

test.each([
  [
    'C arrays',
    'char peer0_0[] = { /* Packet 4 */\n0x20, 0x02, \n0x00, 0x04 };\nchar peer1_0[] = {\n0x20, 0x02, 0x00, 0x04 /*  ... */\n};\n',
  ],
  ['escaped strings', '"\\x20\\x02\\x00" \\\n"\\x04\\x20\\x02\\x00\\x04"\n'],
  ['colons that look like a time', '20:02:00 \n04\n20:02:00:04 # at 12:00:01 sharp\n'],
])("Wireshark's %s are read", (_, input) => expectBytes(input, '', KEEPALIVE, KEEPALIVE));

describe('a debug log', () => {
  const PREFIXES = [
    'RP/0/RP0/CPU0:Dec 21 12:00:01.123 UTC: pce_server[1234]: ',
    '*Mar  1 00:01:02.345: PCEP: ',
    '000123: Mar  1 00:01:02: ',
    'Dec 21 12:00:01.123456 ',
    'Dec 21 12:00:01 ce01 pccd[12]: ',
    '2026/12/21 12:00:01 PATH: [ABCDE-12345] ',
    '2026-12-21T12:00:01.123+01:00 ',
    '20:02:00 ',
    '[   12.345678] ',
  ];
  const FORMS = {
    octets: (_, digits) => spaced(digits),
    words: (_, digits) => digits.replace(/.{8}/g, '$& '),
    rows: (offset, digits, text) => `${offset}: ${spaced(digits)}  ${text.replace(/[^ -~]/g, '.')}`,
  };
  test.each(PREFIXES)('with %j before each line is read, and its prose is counted', async (prefix) => {
    for (const row of Object.values(FORMS)) {
      const lines = [OPEN, REPORT].map((bytes) => `Sent to 192.0.2.2, length: 20\n${rowsOf(bytes, row)}`);
      const input = lines.join('').replace(/^./gm, `${prefix}$&`);
      await expectBytes(
        input,
        'pcepkit: standard input: skipped 2 lines without hex, from line 1\n',
        OPEN,
        REPORT,
      );
    }
  });

  test('may have its hex after words, or on lines of its own', () =>
    expectBytes(
      '12:00:01 sent 20 02 00 04\n12:00:02 received 4 bytes: 20020004\n  20 02\n  00 04\n',
      '',
      KEEPALIVE,
      KEEPALIVE,
      KEEPALIVE,
    ));

  test.each([
    ['12:00:01 pcep: 20 02 00 04 2O 02 00 04\n', 'line 1, column 16: this looks like hex'],
    ['12:00:01 pcep: 20 02 00 04 2 0\n', 'line 1, column 28: an odd number'],
    ['12:00:01 pcep: 20 02 00 04\n12:00:01 pcep: 20 02 OO 04\n', 'line 2, column 16'],
    ['12:00:01 pcep: session up\n', 'no line of it holds hex'],
  ])('%j is refused', async (input, words) => {
    expect(await decoded(input)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
  });
});
