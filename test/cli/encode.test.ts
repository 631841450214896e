import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { KEEPALIVE, OPEN, OVERRUN, REPORT, REPORT_WITH_VENDOR_TLV, toHexLines } from './messages.js';
import { pcepkit } from './run.js';

const keepalive = { kind: 'Keepalive' };
const open = (fields) => ({
  kind: 'Open',
  objects: [{ kind: 'open', keepalive: 30, deadTimer: 120, sessionId: 1, ...fields }],
});
const lines = (...values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
const encode = (input) => pcepkit(['encode'], { input });
const jsonOf = async (input) => (await pcepkit(['decode', '--json'], { input })).stdout;

const report = (tlv) => ({ kind: 'PCRpt', objects: [{ kind: 'lsp', plspId: 1, tlvs: [tlv] }] });

describe('encode', () => {
  test.each(
    Object.entries({
      'one message on each line': lines(open(), keepalive),
      'blank lines and comments': `# two\n// messages\n\n${lines(open())}  \n${JSON.stringify(keepalive)}`,
      'what PowerShell saves': Buffer.from(
        `\ufeff${lines(open(), keepalive).replaceAll('\n', '\r\n')}`,
        'utf16le',
      ),
      'indented objects': [open(), keepalive].map((value) => JSON.stringify(value, null, 2)).join('\n'),
      'an array': JSON.stringify([open(), keepalive], null, 2),
    }),
  )('reads %s', async (_, input) => {
    expect(await encode(input)).toEqual({ status: 0, stdout: toHexLines(OPEN, KEEPALIVE), stderr: '' });
  });

  test('gives back the bytes that were decoded, whatever they hold', async () => {
    const oddName = Buffer.from(REPORT);
    oddName.set(hex('ff 00 0a 1b efbfbd e280a8 efbbbf  # not UTF-8, controls, U+FFFD, U+2028, U+FEFF'), 16);
    const messages = [OPEN, REPORT_WITH_VENDOR_TLV, oddName];
    expect((await encode(await jsonOf(messages))).stdout).toBe(toHexLines(...messages));
  });

  test.each([
    [open({ keepalive: 256 }), /line 2, Open\/open\[0\]\/keepalive: .*256/],
    [open({ keepAlive: 1 }), /line 2, Open\/open\[0\]: .*no field "keepAlive"/],
    [[open({ keepalive: -1 })], /line 2, message 1, Open\/open\[0\]\/keepalive: /],
    [report({ kind: 'lsp-extended-flags' }), /line 2, .*words: expected an array/],
    [report({ kind: 'path-binding', type: 9, opaque: null }), /line 2, .*path-binding.*: expected /],
    [{ kind: 'PCWhat' }, /line 2: "PCWhat" is not declared/],
    [null, /line 2: .*"kind"/],
  ])('names the line and field of %j, carries on and exits 1', async (bad, words) => {
    expect(await encode(lines(keepalive, bad, keepalive))).toEqual({
      status: 1,
      stdout: toHexLines(KEEPALIVE, KEEPALIVE),
      stderr: expect.stringMatching(words),
    });
  });

  test('says so when there is nothing to encode', async () => {
    expect((await encode('\n')).stderr).toContain('has no messages');
  });

  test('does not pass off part of a malformed message as the whole', async () => {
    expect(await encode(await jsonOf(OVERRUN))).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('was malformed'),
    });
  });

  test.each([
    ['broken JSON', '\n{"kind":\n', 'line 2: not JSON'],
    ['an object that never ends', '\n{\n"kind": "Keepalive"\n', 'line 2: not JSON'],
    [
      'a legacy code page',
      Buffer.from('{"name":"Zürich"}', 'latin1'),
      'line 1, column 11: this is not UTF-8',
    ],
    ['a Markdown code fence', '```json\n{}\n```\n', 'line 1, column 1: this is a Markdown code fence'],
    ['raw bytes', KEEPALIVE, 'is not text'],
  ])('exits 2 for %s', async (_, input, words) => {
    expect(await encode(input)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(words) });
  });
});
