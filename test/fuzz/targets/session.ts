// One side of the lab gets mutated messages among the sound ones. Both sides are judged.
import { DecodeError, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { diceOf } from '../dice.js';
import { play } from '../lab.js';
import { expectOwnError, expectSame } from '../oracles.js';
import { scenes } from '../scenes.js';

const GROUPS = builtins
  .flatMap(({ spec }) => spec.codecs ?? [])
  .filter(({ category }) => category === 'group');
const OPENING = [1, 2];
const UNCOUNTED = { input() {}, accept() {} };

export function sessionTarget(codec, mutator, victim) {
  function endsSession(bytes) {
    const stream = codec.stream();
    return (
      stream.push(bytes).some((result) => result instanceof DecodeError && result.damage !== 'element') ||
      stream.end()
    );
  }

  function mutantFor(bytes, dice, earlier) {
    const source = dice.pick([bytes, bytes, bytes, bytes, dice.pick(earlier), undefined]);
    const next = () => (source ? mutator.mutantOf(source, dice) : mutator.mutant(dice));
    let mutant = next();
    // A session that has ended shows nothing more.
    while (endsSession(mutant) && dice.chance(0.99)) mutant = next();
    return mutant;
  }

  /** What arrives in the place of `bytes`. */
  function replacements(bytes, dice, earlier) {
    const count = OPENING.includes(bytes[1]) ? 1 : dice.pick([1, 4, 12, 30]);
    const mutants = Array.from({ length: count }, () => mutantFor(bytes, dice, earlier));
    return dice.pick([mutants, [...mutants, bytes], [bytes, ...mutants], [bytes, ...mutants]]);
  }

  /** Gives all that was sent. */
  async function run(seed, trial, cut) {
    const dice = diceOf(seed);
    const scene = dice.pick(Object.values(scenes));
    const [share, openingShare] = [dice.pick([0.2, 0.5, 1]), dice.pick([0, 0, 0.3])];
    const [transcript, earlier] = [[], []];
    // Each side may answer the other's answer for ever, as long as a mutant comes with it.
    let budget = 600;
    let verdict = {};

    /** Downloads of SIDs would crowd out the rest, so a message counts for less each time its like has come. */
    function shareOf(bytes) {
      if (OPENING.includes(bytes[1])) return openingShare;
      return (
        share / (1 + earlier.filter((other) => other[1] === bytes[1] && other.length === bytes.length).length)
      );
    }

    function* arrives(bytes, role) {
      transcript.push(toHex(bytes));
      const mutated = role === victim && budget > 0 && dice.chance(shareOf(bytes));
      if (role === victim) earlier.push(bytes);
      verdict = { handlers: [] };
      for (const one of mutated ? replacements(bytes, dice, earlier) : [bytes]) {
        if (verdict.ended) return;
        if (one !== bytes) trial.input(one);
        verdict = { handlers: [] };
        yield* cut(one);
        if (one === bytes) continue;
        budget--;
        if (verdict.decoded && !verdict.refused) trial.accept(verdict.handlers);
      }
    }

    function watch(speaker) {
      if (speaker.role !== victim) return;
      speaker.on('message', (_, direction) => void (verdict.decoded ||= direction === 'in'));
      speaker.on('error', () => void (verdict.refused = true));
      speaker.on('down', () => void (verdict.refused = verdict.ended = true));
      // The application's handlers run last, so the group has been through those of every plugin.
      for (const group of GROUPS) speaker.on(group, () => void verdict.handlers.push(group.kind));
    }

    const { errors, timers } = await play(scene, {
      arrives,
      watch,
      lingerMs: dice.chance(0.2) ? 130_000 : 0,
    });
    errors.forEach(expectOwnError);
    if (timers) throw new Error(`${timers} timers are left after every speaker was closed`);
    return transcript;
  }

  return async (dice, trial) => {
    const seed = dice.below(2 ** 32);
    const whole = await run(seed, trial, (bytes) => [bytes]);
    if (dice.chance(0.1))
      expectSame('the answers depend on the chunks', whole, await run(seed, UNCOUNTED, dice.cut));
  };
}
