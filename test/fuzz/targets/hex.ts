// Hex as people paste it: plain, as a dump, as C arrays, out of a log, and with the packet around it.
import { readMessages } from '../../../cli/input/messages.js';
import { cat, MACS, segment } from '../../cli/captures.js';
import { mutateText, saved } from '../mutators/text.js';
import { expectSame } from '../oracles.js';
import { drain, isClean, messagesOf, sourceOf } from './reading.js';

const digitsOf = (bytes, between = '', prefix = '') =>
  bytes
    .toString('hex')
    .match(/../g)
    ?.map((pair) => prefix + pair)
    .join(between) ?? '';
const words = (bytes) => digitsOf(bytes).replace(/.{4}\B/g, '$& ');
const textOf = (bytes) => bytes.toString('latin1').replace(/[^ -~]/g, '.');

const rows = (bytes, width, row) =>
  Array.from({ length: Math.ceil(bytes.length / 16) }, (_, i) =>
    row(bytes.subarray(16 * i, 16 * i + 16), (16 * i).toString(16).padStart(width, '0')),
  ).join('\n');

const wireshark = (bytes) =>
  rows(bytes, 4, (row, at) => `${at}  ${digitsOf(row, ' ').padEnd(50)}${textOf(row)}`);

/** Each writes one message, which starts at `offset` of its stream. */
const FORMS = [
  (bytes) => digitsOf(bytes),
  (bytes) => `${digitsOf(bytes, ':')} # one message`,
  (bytes) => rows(bytes, 0, (row) => digitsOf(row, ' ')),
  (bytes) => rows(bytes, 0, (row) => `"${digitsOf(row, '', '\\x')}" \\`),
  (bytes) =>
    `char peer0[] = { /* Packet 4 */\n${rows(bytes, 0, (row) => `${digitsOf(row, ', ', '0x')},`)} };`,
  (bytes) => rows(bytes, 8, (row, at) => `${at}: ${words(row).padEnd(41)}${textOf(row)}`),
  (bytes) =>
    `${rows(bytes, 8, (row, at) => `${at}  ${digitsOf(row, ' ').padEnd(50)}|${textOf(row)}|`)}\n${bytes.length.toString(16).padStart(8, '0')}`,
  wireshark,
  (bytes) =>
    `Dec 21 12:00:01 pccd[12]: sent\n${rows(bytes, 0, (row) => `Dec 21 12:00:01 pccd[12]: ${digitsOf(row, ' ')}`)}`,
  (bytes) => wireshark(bytes).replace(/^/gm, '2026-12-21T12:00:01.123+01:00 '),
  (bytes, offset) => wireshark(cat(MACS, '0800', segment(offset, bytes))),
  (bytes, offset) =>
    `12:00:01.000200 IP 192.0.2.1.50000 > 192.0.2.2.4189: Flags [P.]\n${rows(segment(offset, bytes), 4, (row, at) => `\t0x${at}:  ${words(row)}`)}`,
];

export function hexTarget(codec, mutator) {
  const read = (chunks) => drain(readMessages(codec, sourceOf(chunks)));

  function textFor(messages, form) {
    let offset = 0;
    return messages.map((bytes) => `${form(bytes, (offset += bytes.length) - bytes.length)}\n`).join('');
  }

  return async (dice, trial) => {
    const spoilt = dice.pick(['nothing', 'messages', 'text', 'text', 'text']);
    const messages = Array.from({ length: dice.few() }, () =>
      (spoilt === 'messages' ? mutator.mutant : mutator.sound)(dice),
    );
    const text = textFor(messages, dice.pick(FORMS));
    const other = () => textFor([mutator.sound(dice)], dice.pick(FORMS));
    const file = spoilt === 'text' ? saved(mutateText(text, dice, other()), dice) : Buffer.from(text);

    trial.input(file);
    const result = await read([file]);
    if (isClean(result)) trial.accept();
    if (spoilt === 'nothing')
      expectSame(
        result.refusal ?? 'messages were lost or changed',
        codec.decodeAll(Buffer.concat(messages)),
        messagesOf(result),
      );
    expectSame('the result depends on the chunks', result, await read(dice.cut(file)));
  };
}
