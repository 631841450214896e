import { createHash } from 'node:crypto';
import { createCodec } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { problemText } from '../../bench/peers/index.js';
import { carrier } from '../../bench/workloads/networks.js';
import { reports } from '../../bench/workloads/reports.js';
import { builtInWorkload } from '../../cli/bench/workload.js';
import { KEEPALIVE, OPEN, OVERRUN, toHexLines } from './messages.js';
import { pcepkit } from './run.js';

const sha256 = (data) => createHash('sha256').update(data).digest('hex');

describe('bench', () => {
  // Every pass seems to take half a second, so the rates are known.
  beforeEach(() => {
    let now = 0;
    vi.spyOn(performance, 'now').mockImplementation(() => (now += 500));
  });
  afterEach(() => vi.restoreAllMocks());

  test('prints one object of messages a second', async () => {
    const { status, stdout } = await pcepkit(['bench', '--json']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toEqual({
      messages: 10_000,
      bytes: 1_859_964,
      scan: 20_000,
      decode: 20_000,
      encode: 20_000,
    });
  });

  test('repeats a short capture to fill 64 KiB', async () => {
    const { stdout } = await pcepkit(['bench', '-'], { input: toHexLines(OPEN, KEEPALIVE) });
    expect(stdout).toContain('standard input: 2 messages, 8 bytes on average');
    expect(stdout).toMatch(/^decode +16,384 messages\/s/m);
  });

  test('says when it measures only the start of a long capture', async () => {
    const { stdout, stderr } = await pcepkit(['bench', '-', '--json'], {
      input: Buffer.concat(Array(50_001).fill(KEEPALIVE)),
    });
    expect(JSON.parse(stdout).messages).toBe(50_000);
    expect(stderr).toContain('only the first 50000 messages');
  });

  test.each([
    ['a malformed message', [KEEPALIVE, OVERRUN], 1, 'offset 16'],
    ['no messages', '', 2, 'has no messages'],
  ])('gives no rate for %s', async (_, input, status, words) => {
    expect(await pcepkit(['bench', '-'], { input })).toEqual({
      status,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
  });
});

describe('the workloads', () => {
  test('stay the same, so that figures can be compared over time', () => {
    expect(sha256(reports())).toBe('50a6910a15fdfd95889e26792b12dfd50b0afe4eb254f955697963286c51d2c5');
    expect(sha256(problemText(carrier(10_000)))).toBe(
      '944e214a4b7d438fe477c732aeda7b5e07dfb851082bd2b13d81b0f38975af91',
    );
  });

  test('of the command and of npm run bench are the same bytes', () => {
    expect(sha256(createCodec(builtins).encodeAll(builtInWorkload()))).toBe(sha256(reports()));
  });

  test('with unique addresses repeat none', () => {
    const addresses = JSON.stringify(createCodec(builtins).decodeAll(reports({ unique: true }))).match(
      /"10\.[\d.]+"/g,
    );
    expect(addresses.length).toBeGreaterThan(80_000);
    expect(new Set(addresses).size).toBe(addresses.length);
  });
});
