import { describe, expect, test } from 'vitest';
import { KEEPALIVE, OPEN, REPORT, toHexLines } from './messages.js';
import { pcepkit } from './run.js';

const LINES = toHexLines(OPEN, REPORT);
const DIGITS = LINES.replaceAll('\n', '');
const eachOctet = (form) => LINES.replace(/\w\w/g, form);
const utf16be = (text) => Buffer.from(text, 'utf16le').swap16();

async function expectToRead(input, ...messages) {
  const raw = await pcepkit(['decode'], { input: messages });
  expect(await pcepkit(['decode'], { input })).toEqual({ status: 0, stdout: raw.stdout, stderr: '' });
}

async function expectRefusal(input, words) {
  expect(await pcepkit(['decode'], { input })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(words),
  });
}

describe('hex', () => {
  test.each(
    Object.entries({
      'with one message on each line': LINES,
      'on one line with no ending': DIGITS,
      'wrapped in the middle of octets': DIGITS.replace(/.{7}/g, '$&\n'),
      'in upper case': LINES.toUpperCase(),
      'with spaces': eachOctet(' $&'),
      'with no-break spaces': eachOctet('$&\u00a0'),
      'with colons': eachOctet('$&:'),
      'with dashes': eachOctet('$&-'),
      'as a list of C numbers': eachOctet((octet) => `0x${parseInt(octet, 16).toString(16)}, `),
      'with 0x and nothing between': eachOctet('0x$&'),
      'with 0X before each line': LINES.replace(/^\w/gm, '0X$&'),
      'with backslash escapes': eachOctet('\\x$&'),
      'with comments': `# 2 messages\n\n${LINES.replace('\n', ' // 20020004\n')}#20020004`,
      'with a comment in a legacy code page': Buffer.from(`# Zürich\n${LINES}`, 'latin1'),
      'with terminal colours': eachOctet('\x1b[1;32m$&\x1b[0m'),
      'with CRLF': LINES.replaceAll('\n', '\r\n'),
      'with CR after a comment': `# old\n${LINES}`.replaceAll('\n', '\r'),
      'ending in Ctrl-Z': `${LINES}\x1a`,
      'with a byte-order mark': `\ufeff${LINES}`,
      'in UTF-16LE': Buffer.from(`\ufeff${LINES}`, 'utf16le'),
      'in UTF-16BE': utf16be(`\ufeff${LINES}`),
      'in UTF-16LE with no mark': Buffer.from(` ${LINES}`, 'utf16le'),
      'in UTF-16BE with no mark': utf16be(LINES),
    }),
  )('is read %s', (_, input) => expectToRead(input, OPEN, REPORT));

  test.each([
    ['20020004\r\n2002 00O4', 'line 2, column 8: "O" is not a hex digit'],
    [[`${DIGITS}\r`, '\n\r', '\nx'], 'line 3, column 1'],
    ['2002\x1b0004', 'line 1, column 5: "\\u001b"'],
    ['20020004\n20020004\0', 'line 2, column 9: "\\u0000"'],
    ['20 2 0 4', 'line 1, column 4: an odd number of hex digits'],
    ['20020004\n2002000\n20020004', 'line 2, column 1: an odd number of hex digits'],
    ['{"kind":"Keepalive"}', 'pcepkit encode reads JSON'],
  ])('%j is refused with its place', expectRefusal);
});

describe('a dump', () => {
  const XXD = `\
00000000: 200a 0024 2010 001c 0000 5009 0011 0010   ..$ .....P.....
00000010: 746f 2d62 6572 6c69 6e2d 2331 6361 6665  to-berlin-#1cafe
00000020: 0710 0004                                ....
`;

  test.each(
    Object.entries({
      xxd: XXD,
      'xxd, with its spaces collapsed': XXD.replace(/ +/g, ' '),
      'hexdump -C': `\
00000000  20 0a 00 24 20 10 00 1c  00 00 50 09 00 11 00 10  | ..$ .....P.....|
00000010  74 6f 2d 62 65 72 6c 69  6e 2d 23 31 63 61 66 65  |to-berlin-#1cafe|
00000020  07 10 00 04                                       |....|
00000024
`,
      'od -Ax -tx1': `\
000000 20 0a 00 24 20 10 00 1c 00 00 50 09 00 11 00 10
000010 74 6f 2d 62 65 72 6c 69 6e 2d 23 31 63 61 66 65
000020 07 10 00 04
000024
`,
      Wireshark: `\
0000   20 0a 00 24 20 10 00 1c 00 00 50 09 00 11 00 10    ··$ ·····P·····
0010   74 6f 2d 62 65 72 6c 69 6e 2d 23 31 63 61 66 65   to-berlin-#1cafe
0020   07 10 00 04                                       ····
`,
    }),
  )('from %s is read', (_, input) => expectToRead(input, REPORT));

  test('may be followed by another', () => expectToRead(`${XXD}\n${XXD}`, REPORT, REPORT));

  test('of both directions of a stream is read in order', () =>
    expectToRead(
      `\
00000000  20 01 00 0c 01 10 00 08  20 1e 78 01                ....... .x.
    00000000  20 02 00 04                                       ...
0000000C  20 02 00 04                                       ...
`,
      OPEN,
      KEEPALIVE,
      KEEPALIVE,
    ));

  test('has its repeated rows filled in', () =>
    expectToRead(
      `\
00000000  20 02 00 04 20 02 00 04  20 02 00 04 20 02 00 04  | ... ... ... ...|
*
00000030
`,
      ...Array(12).fill(KEEPALIVE),
    ));

  test('has a text column that looks like hex left out', () =>
    expectToRead(
      `\
00000000: 200a 0020 2010 0018   .. ...
00000008: 0000 5009 0011 000c  ..P.....
00000010: 6361 6665 6361 6665  cafecafe
00000018: 6361 6665  cafe
0000001c: 0710 0004  ....
`,
      Buffer.from(
        '200a0020 20100018 00005009 0011000c 63616665 63616665 63616665 07100004'.replaceAll(' ', ''),
        'hex',
      ),
    ));

  test.each([
    ['a missing row', XXD.replace(/^00000010.*\n/m, ''), 'line 2, column 1: the offset is 00000020'],
    ['a bad digit', XXD.replace('6572', '65z2'), 'line 2, column 21'],
    ['a text column that disagrees', XXD.replace('berlin', 'munich'), 'line 2, column 52'],
    ['a row with no offset', `${XXD}user@host:~$`, 'line 4, column 1'],
    ['a repeat with no end', `${XXD}*\n`, 'line 4, column 1'],
    // Trying each of its gaps as the start of a text column would take minutes.
    ['a stray letter after 30,000 wide gaps', `0000${'  20'.repeat(30_000)} z`, 'column 120006'],
    ['swapped octets', '0000000 0220 0400\n0000004\n', 'use hexdump -C'],
  ])('with %s is refused', (_, input, words) => expectRefusal(input, words));
});
