import { PassThrough } from 'node:stream';
import { hex } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
import { KEEPALIVE, OPEN, OVERRUN, REPORT, toHexLines } from './messages.js';
import { folderWith, pcepkit, recorder } from './run.js';

const TREE = `PCRpt
  lsp plspId=5 operational=down administrative delegate
    symbolic-path-name name="to-berlin-#1cafe"
  ero
`;

const decode = (input, ...args) => pcepkit(['decode', ...args], { input });
const jsonOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
const outline = (result) => jsonOf(result).map(({ kind, errors }) => errors?.[0].code ?? kind);

describe('decode', () => {
  test('prints a tree', async () => {
    expect(await decode(REPORT)).toEqual({ status: 0, stdout: TREE, stderr: '' });
  });

  test('prints one line of JSON for each message', async () => {
    expect(jsonOf(await decode([OPEN, KEEPALIVE], '--json'))).toMatchObject([
      { kind: 'Open', objects: [{ kind: 'open', keepalive: 30, deadTimer: 120 }] },
      { kind: 'Keepalive', objects: [] },
    ]);
  });

  test('tells hex from raw bytes by content, not by name', async () => {
    const cwd = folderWith({ 'raw.hex': REPORT, 'hex.bin': toHexLines(REPORT) });
    for (const file of ['raw.hex', 'hex.bin'])
      expect((await pcepkit(['decode', file], { cwd })).stdout).toBe(TREE);
  });

  test('reads standard input for -', async () => {
    expect((await decode(REPORT, '-')).stdout).toBe(TREE);
  });

  test('reads raw bytes that arrive one at a time', async () => {
    expect((await decode([...REPORT].map((octet) => Buffer.of(octet)))).stdout).toBe(TREE);
  });

  test('takes a header of white space and letters for raw bytes', async () => {
    const long = Buffer.alloc(0x2030);
    long.set(hex('20 0a 2030  63 10 202c  # PCRpt with one long object of class 99'));
    expect(outline(await decode(long, '--json'))).toEqual(['PCRpt']);
  });

  test('prints a raw message before the input ends', async () => {
    const [stdin, stdout] = [new PassThrough(), recorder()];
    const running = pcepkit(['decode'], { stdin, stdout });
    stdin.write(KEEPALIVE);
    await vi.waitFor(() => expect(stdout.text).toBe('Keepalive\n'), 30_000);
    stdin.end();
    expect((await running).status).toBe(0);
  });

  test('says so when there is nothing to decode', async () => {
    expect(await decode('# nothing\n')).toEqual({
      status: 0,
      stdout: '',
      stderr: 'pcepkit: standard input has no messages\n',
    });
  });

  test.each([[[]], [['--json']]])('keeps a name from driving the terminal, with %j', async (args) => {
    const report = Buffer.from(REPORT);
    report.write('\x1b[2J\u009b\u202e', 16);
    expect((await decode(report, ...args)).stdout).toContain('\\u001b[2J\\u009b\\u202e');
  });

  test.each([
    ['pcap', 'd4c3b2a1 02000400', 'ends inside its file header'],
    ['big-endian pcap with nanoseconds', 'a1b23c4d 00020004', 'ends inside its file header'],
    ['pcapng', '0a0d0d0a 1c000000 4d3c2b1a', 'ends inside its file header'],
    ['gzip', '1f8b0800 00000000', 'cannot unpack standard input'],
    ['zstd', '28b52ffd 00000000', 'is compressed'],
  ])('refuses the mere start of %s in words', async (_, start, words) => {
    expect(await decode(hex(start))).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
  });
});

describe('a malformed message', () => {
  test('is printed as far as it was read, then its offset and cause, then the next message', async () => {
    const both = recorder();
    const { status } = await pcepkit(['decode'], {
      input: [KEEPALIVE, OVERRUN, KEEPALIVE],
      stdout: both,
      stderr: both,
    });
    expect(status).toBe(1);
    expect(both.text.split('\n')).toEqual([
      'Keepalive',
      'PCRpt',
      '  lsp plspId=5 operational=down administrative delegate',
      expect.stringMatching(
        /^pcepkit: standard input: offset 16, PCRpt\/lsp\[0\]: .*length 64.* \(overrun\)$/,
      ),
      'Keepalive',
      '',
    ]);
  });

  test('carries its faults in its JSON, with the line of the hex', async () => {
    const [, bad] = jsonOf(await decode(toHexLines(KEEPALIVE, OVERRUN), '--json'));
    expect(bad).toMatchObject({
      objects: [{ plspId: 5 }],
      errors: [{ code: 'overrun', offset: 16, line: 2, path: 'PCRpt/lsp[0]' }],
    });
  });

  test('has each of its faults reported', async () => {
    const { stderr } = await decode(`
      20 0a 001c  20 10 0018  00005009    # PCRpt, LSP
      0012 0004 00000000                  # IPV4-LSP-IDENTIFIERS needs 16 octets
      0013 0004 00000000                  # IPV6-LSP-IDENTIFIERS needs 52`);
    expect(stderr.match(/line \d, offset \d+/g)).toEqual(['line 3, offset 12', 'line 4, offset 20']);
  });

  test('that is cut short is reported at the end of the input', async () => {
    expect(await decode(REPORT.subarray(0, 34))).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('plspId=5'),
      stderr: expect.stringMatching(/offset 34: .*\(truncated\)/),
    });
  });

  test('with a bad header ends a raw stream', async () => {
    expect(outline(await decode([KEEPALIVE, hex('40 02 0004'), KEEPALIVE], '--json'))).toEqual([
      'Keepalive',
      'bad-version',
    ]);
  });

  test('on a line of its own does not take the next lines with it', async () => {
    const lines = toHexLines(
      REPORT.subarray(0, 16),
      REPORT.subarray(0, 20),
      OPEN,
      Buffer.from(hex('20 02 0003')),
      KEEPALIVE,
    );
    expect(outline(await decode(lines, '--json'))).toEqual([
      'truncated',
      'truncated',
      'Open',
      'bad-length',
      'Keepalive',
    ]);
  });

  test('does not make the wrapped lines around it into messages', async () => {
    const request = hex(`
      20 03 0028  04 20 0024              # PCReq, IPv6 END-POINTS (RFC 5440 §7.6)
      20010db8 00000000 00000000 00000001 # reads like the header of an Open
      20010db8 00000000 00000000 00000002`);
    const wrapped = Buffer.concat([request, OVERRUN, REPORT]).toString('hex').replace(/.{8}/g, '$&\n');
    expect(outline(await decode(wrapped, '--json'))).toEqual(['PCReq', 'overrun', 'PCRpt']);
  });
});
