// decode and the recorder against Wireshark's tools.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPcc, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { capture, openRecording } from 'pcepkit/capture';
import { stateful } from 'pcepkit/stateful';
import { expect, test, vi } from 'vitest';
import { decoded, folderWith, pcepkit } from '../cli/run.js';
import { describeWith, sharedFile, sharedPath, tool } from './support.js';

const SESSION = ['corpus', 'pcap', 'frr-8.4.4-session.pcap'];
const run = (name, ...args) =>
  execFileSync(name, args, { encoding: 'utf8', stdio: 'pipe', maxBuffer: 2 ** 28 });
const scratch = (name) => join(folderWith({}), name);

/** Each message that tshark finds, as the fields that decode has too. */
function byTshark(file, ...flags) {
  const text = run('tshark', '-r', file, '-Y', 'pcep', '-T', 'json', '-x', '--no-duplicate-keys', ...flags);
  return JSON.parse(text).flatMap(({ _source: { layers } }) => {
    const { frame, ip, ipv6, tcp, pcep_raw: raw } = layers;
    const end = (side) => `${ip ? ip[`ip.${side}`] : `[${ipv6[`ipv6.${side}`]}]`}:${tcp[`tcp.${side}port`]}`;
    const [seconds, fraction] = frame['frame.time_epoch'].split('.');
    const time = new Date(1000 * seconds).toISOString().replace('000Z', `${fraction.replace(/000$/, '')}Z`);
    const origin = { frame: Number(frame['frame.number']), time, from: end('src'), to: end('dst') };
    return (Array.isArray(raw[0]) ? raw : [raw]).map(([hex]) => ({ ...origin, hex }));
  });
}

async function byDecode(input) {
  const { status, messages, stdout } = await decoded(input);
  const hexes = (await pcepkit(['encode'], { input: stdout })).stdout.split('\n');
  const whole = messages.filter(({ errors }) => !errors);
  return {
    status,
    found: whole.map(({ frame, time, from, to }, i) => ({ frame, time, from, to, hex: hexes[i] })),
  };
}

/** What each end sent, in order. */
const sent = (found) => found.map(({ from, hex }) => [from, hex]).sort(([a], [b]) => a.localeCompare(b));

describeWith(
  'decode on a session of FRR',
  [sharedFile(...SESSION), ...['tshark', 'editcap', 'mergecap'].map(tool)],
  () => {
    const original = sharedPath(...SESSION);
    function edited(flags, ...ranges) {
      const file = scratch('edited');
      run('editcap', ...flags, original, file, ...ranges);
      return file;
    }
    function spliced(...ranges) {
      const file = scratch('spliced');
      run('mergecap', '-a', '-w', file, ...ranges.map((range) => edited(['-r'], range)));
      return file;
    }
    async function expectAgreement(file, status) {
      const expected = byTshark(file);
      expect(expected.length).toBeGreaterThan(1);
      expect(await byDecode(readFileSync(file))).toEqual({ status, found: expected });
    }

    test('agrees with tshark on the frame, time, ends and bytes of every message', () =>
      expectAgreement(original, 0));

    test.each([
      ['as pcapng', ['-F', 'pcapng'], [], 0],
      ['with nanoseconds', ['-F', 'nsecpcap', '-t', '0.000000007'], [], 0],
      ['as raw IP', ['-C', '14', '-L', '-T', 'rawip'], [], 0],
      ['without its start', [], ['1-11'], 0],
      ['without its end', ['-r'], ['1-20'], 0],
    ])('agrees %s', (_, flags, ranges, status) => expectAgreement(edited(flags, ...ranges), status));

    test('agrees on what is left when a frame is missing, and says that one is', async () => {
      const file = edited([], '12');
      const { status, found } = await byDecode(readFileSync(file));
      expect([status, sent(found)]).toEqual([1, sent(byTshark(file))]);
    });

    test('agrees on the messages that a short snapshot leaves whole', async () => {
      const { status, found } = await byDecode(readFileSync(edited(['-s', '106'])));
      const all = byTshark(original);
      const fits = (one, i) =>
        all
          .slice(0, i + 1)
          .filter(({ frame }) => frame === one.frame)
          .map(({ hex }) => hex)
          .join('').length <= 80;
      expect({ status, found }).toEqual({ status: 1, found: all.filter(fits) });
    });

    test('agrees when frames are reordered and repeated', async () => {
      const file = spliced('1-7', '15-22', '8-16', '21-999');
      const expected = sent(byTshark(original));
      expect(sent(byTshark(file, '-o', 'tcp.reassemble_out_of_order:TRUE'))).toEqual(expected);
      const { status, found } = await byDecode(readFileSync(file));
      expect([status, sent(found)]).toEqual([0, expected]);
    });

    test('agrees on a file that is cut short', async () => {
      const { status, found } = await byDecode(readFileSync(original).subarray(0, 3000));
      expect(found.length).toBeGreaterThan(4);
      expect({ status, found }).toEqual({ status: 1, found: byTshark(original).slice(0, found.length) });
    });

    test.each([['-x'], ['-x -P'], ['-x -V']])('reads what tshark %s prints', async (flags) => {
      const { status, found } = await byDecode(run('tshark', '-r', original, ...flags.split(' ')));
      expect([status, sent(found)]).toEqual([0, sent(byTshark(original))]);
    });

    test('reads the hex dump of a followed stream', async () => {
      const { found } = await byDecode(run('tshark', '-r', original, '-q', '-z', 'follow,tcp,hex,0'));
      expect(found.map(({ hex }) => hex)).toEqual(
        byTshark(original, '-Y', 'pcep && tcp.stream == 0').map(({ hex }) => hex),
      );
    });
  },
);

describeWith('a recording', [tool('tshark')], () => {
  test.each(['127.0.0.1', '::1'])(
    'on %s is faultless to tshark at both ends, with messages of many segments',
    async (host) => {
      const files = [scratch('pce.pcap'), scratch('pcc.pcap')];
      const recordings = await Promise.all(files.map((file) => openRecording(file)));
      const [pce, pcc] = [createPce, createPcc].map((create, i) =>
        create({ plugins: [...builtins, capture({ recording: recordings[i] })] }),
      );
      let messages = 0;
      pce.on('message', () => messages++);
      const { port } = await pce.listen({ host, port: 0 });
      const session = await pcc.connect({ host, port, backoffMs: 10 });
      const names = [...'abc'].map((letter) => letter.repeat(60_000));
      for (const name of names)
        pcc.use(stateful).add({ name, source: '192.0.2.1', destination: '192.0.2.2' });
      await vi.waitFor(() => expect(pce.use(stateful).size).toBe(3), 30_000);
      session.close();
      await vi.waitFor(
        () => expect([pce.sessions[0]?.peerOpen.sessionId, pcc.sessions.length]).toEqual([1, 1]),
        30_000,
      );
      await pcc.close();
      await vi.waitFor(() => expect(pce.sessions).toEqual([]), 30_000);
      await pce.close();
      await Promise.all(recordings.map((recording) => recording.close()));

      const flags = [
        '-d',
        `tcp.port==${port},pcep`,
        '-o',
        'tcp.check_checksum:TRUE',
        '-o',
        'ip.check_checksum:TRUE',
      ];
      const faults =
        '_ws.malformed || tcp.analysis.flags || _ws.expert.severity >= warning || tcp.checksum.status != 1';
      for (const file of files) {
        expect(run('tshark', '-r', file, ...flags, '-Y', faults)).toBe('');
        const expected = byTshark(file, ...flags);
        expect(expected).toHaveLength(messages);
        expect(await byDecode(readFileSync(file))).toEqual({ status: 0, found: expected });
      }
    },
  );
});
