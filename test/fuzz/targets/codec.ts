// Messages through the scanner and the compiled decoders, and back.
import { DecodeError } from 'pcepkit';
import { expectOwnError, expectSame, expectSameOctets } from '../oracles.js';

export function codecTarget(codec, mutator) {
  /** `base` is where the input starts in the stream. */
  function comparable(result, base) {
    if (!(result instanceof DecodeError)) return result;
    const faults = [result, ...result.others];
    return [
      result.partial,
      faults.map(({ reason, offset, path, damage }) => [reason, offset - base, path, damage]),
    ];
  }

  function decode(chunks) {
    const stream = codec.stream();
    const results = chunks.flatMap((chunk) => stream.push(chunk));
    const cut = stream.end();
    return cut ? [...results, cut] : results;
  }

  function expectSameResults(rule, one, other, base = 0) {
    expectSame(
      rule,
      one.map((result) => comparable(result, 0)),
      other.map((result) => comparable(result, base)),
    );
  }

  function expectKept(bytes, messages, dice) {
    expectSameOctets(codec, bytes, codec.encodeAll(messages));
    if (!dice.chance(0.25)) return;
    const texts = messages.map((message) => JSON.stringify(codec.toJson(message)));
    expectSameOctets(codec, bytes, codec.encodeAll(texts.map((text) => codec.fromJson(JSON.parse(text)))));
  }

  return (dice, trial) => {
    const bytes = mutator.mutant(dice);
    trial.input(bytes);
    const results = decode([bytes]);
    const errors = results.filter((result) => result instanceof DecodeError);
    for (const error of errors.flatMap((first) => [first, ...first.others])) {
      expectOwnError(error);
      if (!(error.offset >= 0 && error.offset <= bytes.length)) throw error;
    }
    if (!errors.length) {
      trial.accept();
      expectKept(bytes, results, dice);
    }
    const messages = results.flatMap((result) =>
      result instanceof DecodeError ? (result.partial ?? []) : result,
    );
    if (dice.chance(0.1)) for (const message of messages) codec.format(message);

    if (dice.chance(0.5) || errors.some(({ damage }) => damage === 'stream')) {
      expectSameResults('the result depends on the chunks', results, decode(dice.cut(bytes)));
    } else {
      const [before, after] = [mutator.sound(dice), mutator.sound(dice)];
      const between = decode([Buffer.concat([before, bytes, after])]).slice(1, -1);
      expectSameResults('the result depends on the messages around it', results, between, before.length);
    }
  };
}
