// The JSON lines of `pcepkit encode`.
import { readJsonLines } from '../../../cli/input/json-lines.js';
import { mutateJson } from '../mutators/json.js';
import { mutateText, saved } from '../mutators/text.js';
import { expectOwnError, expectSame, expectSameOctets } from '../oracles.js';
import { drain, sourceOf } from './reading.js';

export function jsonTarget(codec, mutator) {
  const read = (chunks) => drain(readJsonLines(sourceOf(chunks)));
  const sample = (dice) => JSON.parse(JSON.stringify(codec.toJson(codec.decode(mutator.sound(dice)))));

  function encodes(json) {
    let bytes;
    try {
      bytes = codec.encode(codec.fromJson(json));
    } catch (error) {
      expectOwnError(error);
      return false;
    }
    // An unknown element may be given the number of a known one, which is how a malformed message is made.
    if (!/"(unknown|opaque)/i.test(JSON.stringify(json)))
      expectSameOctets(codec, bytes, codec.encode(codec.decode(bytes)));
    return true;
  }

  return async (dice, trial) => {
    const [value, asText] = [sample(dice), dice.chance(0.25)];
    if (!asText) mutateJson(value, dice, sample(dice));
    const text = `${JSON.stringify(value, undefined, dice.pick([0, 0, 2]))}\n`;
    const file = asText ? saved(mutateText(text, dice), dice) : Buffer.from(text);

    trial.input(file);
    const result = await read([file]);
    const outcomes = result.items.flatMap((line) => line.value).map(encodes);
    if (!result.refusal && outcomes.length && outcomes.every(Boolean)) trial.accept();
    // Values may be nested too deeply to be compared.
    const outline = ({ items, refusal }) => [refusal, items.map(({ line }) => line)];
    if (asText)
      expectSame('the result depends on the chunks', outline(result), outline(await read(dice.cut(file))));
  };
}
