// pcap and pcapng: the file, the link layer, IP with its fragments, and TCP reassembly.
import { gzipSync } from 'node:zlib';
import { readFrames } from '../../../cli/capture/file.js';
import { parsePcap } from '../../../cli/capture/pcap.js';
import { parsePcapng } from '../../../cli/capture/pcapng.js';
import { readMessages } from '../../../cli/input/messages.js';
import {
  ACK,
  be,
  cat,
  FIN,
  ipv4,
  ipv6,
  le,
  MACS,
  NONE,
  pcap,
  pcapng,
  RST,
  SYN,
  tcp,
} from '../../cli/captures.js';
import { mutateList } from '../mutators/lists.js';
import { changeNumber, mutateOctets } from '../mutators/octets.js';
import { expectSame } from '../oracles.js';
import { drain, isClean, messagesOf, sourceOf } from './reading.js';

/** Link types, and what each has before a packet of this EtherType. */
const LINKS = [
  [101, () => ''],
  [1, (type) => MACS + type],
  [1, (type) => `${MACS} 88a8 0064 8100 00c8 ${type}`],
  [1, () => `${MACS} 8847 03e81040 03e82140`],
  [1, (type) => `${MACS} 8864 1100 0001 004e ${type === '0800' ? '0021' : '0057'}`],
  [0, (type) => (type === '0800' ? '02000000' : '1e000000')],
  [104, (type) => `0f00 ${type}`],
  [113, (type) => `0000 0001 0006 0200000000010000 ${type}`],
  [178, (type) => `4d4743 80 0003 030101 ${MACS} ${type}`],
  [276, (type) => `${type} 0000 00000002 0001 00 06 0200000000010000`],
];

/** EtherTypes, and the packets that carry one segment. */
const CARRIERS = [
  ['0800', (segment) => [ipv4(segment)]],
  [
    '0800',
    (segment) => [
      ipv4(segment.subarray(0, 16), { fragment: 0x2000 }),
      ipv4(segment.subarray(16), { fragment: 2 }),
    ],
  ],
  ['86dd', (segment) => [ipv6(segment)]],
  ['86dd', (segment) => [ipv6(ipv4(segment), { next: 4 })]],
  [
    '86dd',
    (segment) => [ipv6(cat('2b00 0104 00000000', '0602 0401 00000000', be(16, 2), segment), { next: 0 })],
  ],
  [
    '86dd',
    (segment) =>
      [
        cat('0600 0001 00000007', segment.subarray(0, 16)),
        cat('0600 0010 00000007', segment.subarray(16)),
      ].map((fragment) => ipv6(fragment, { next: 44 })),
  ],
];

function segmentsOf(stream, dice, ports) {
  let sequence = dice.chance(0.3) ? -dice.below(stream.length) : dice.below(2 ** 32);
  const segments = [tcp(sequence - 1, NONE, { flags: SYN, ports })];
  for (const piece of dice.cut(stream)) {
    segments.push(tcp(sequence, piece, { ports }));
    sequence += piece.length;
  }
  return [...segments, tcp(sequence, NONE, { flags: dice.pick([ACK, FIN, RST]), ports })];
}

function damage(frames, dice) {
  for (let count = dice.few(); count && frames.length; count--) {
    const at = dice.below(frames.length);
    if (dice.chance(0.4)) mutateList(frames, dice, () => mutateOctets(frames[at], dice));
    else if (dice.chance(0.3)) frames[at] = mutateOctets(frames[at], dice);
    else changeNumber((frames[at] = Buffer.from(frames[at])).subarray(0, 80), dice);
  }
}

const FILES = {
  pcap: (frames, link, dice) =>
    pcap(frames, { link, int: dice.pick([le, be]), magic: dice.pick([0xa1b2c3d4, 0xa1b23c4d]) }),
  pcapng(frames, link, dice) {
    const int = dice.pick([le, be]);
    const { section, port, option, packet, block } = pcapng(int);
    const times = [
      option(9, be(1, dice.pick([6, 9, dice.below(256)]))),
      option(14, int(8, dice.pick([0, -1, 2 ** 62]))),
    ];
    const blocks = frames.map((frame, i) =>
      dice.chance(0.2) ? block(3, int(4, frame.length), frame) : packet(0, BigInt(i) << 40n, frame),
    );
    return Buffer.concat([section, port(link, ...times), ...blocks]);
  },
};
const PARSERS = { pcap: parsePcap, pcapng: parsePcapng };

export function captureTarget(codec, mutator, format) {
  const read = (chunks) => drain(readMessages(codec, sourceOf(chunks)));
  const framesIn = (chunks) => drain(readFrames(sourceOf(chunks), PARSERS[format]()));

  return async (dice, trial) => {
    const spoilt = dice.pick(['nothing', 'messages', 'frames', 'frames', 'frames', 'file']);
    const stream = Buffer.concat(
      Array.from({ length: dice.few() }, () =>
        (spoilt === 'messages' ? mutator.mutant : mutator.sound)(dice),
      ),
    ).subarray(0, 60_000);
    const [[link, headerOf], [type, carry]] = [dice.pick(LINKS), dice.pick(CARRIERS)];
    const ports = [50000, spoilt === 'nothing' || dice.chance(0.7) ? 4189 : 14189];
    const frames = segmentsOf(stream, dice, ports)
      .flatMap(carry)
      .map((packet) => cat(headerOf(type), packet));
    if (spoilt === 'frames') damage(frames, dice);
    let file = FILES[format](frames, link, dice);
    if (spoilt === 'file') {
      if (dice.chance(0.1)) file = gzipSync(file);
      for (let count = dice.few(); count; count--) file = mutateOctets(file, dice);
    }

    trial.input(file);
    const result = await read([file]);
    if (isClean(result)) trial.accept();
    if (spoilt === 'nothing')
      expectSame('messages were lost or changed', codec.decodeAll(stream), messagesOf(result));
    // The true start of a reordered flow is looked for only among the frames that have already been read.
    const again = spoilt === 'frames' || spoilt === 'file' ? framesIn : read;
    expectSame(
      'the result depends on the chunks',
      again === read ? result : await again([file]),
      await again(dice.cut(file)),
    );
  };
}
