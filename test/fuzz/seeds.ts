// The sound messages that mutation starts from.
import { createCodec, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { play } from './lab.js';
import { createMutator } from './mutators/messages.js';
import { samplesOf } from './samples.js';
import { scenes } from './scenes.js';

export const codec = createCodec(builtins);

async function recorded() {
  const messages = new Map();
  function arrives(bytes) {
    messages.set(toHex(bytes), bytes);
    return [bytes];
  }
  for (const scene of Object.values(scenes)) {
    const { errors } = await play(scene, { arrives });
    if (errors.length) throw errors[0];
  }
  return [...messages.values()];
}

let mutator;

/** Mutates the samples of the built-in plugins, and all that is said in the scenes. */
export function builtinMutator() {
  return (mutator ??= recorded().then((messages) => createMutator(codec, samplesOf(codec), messages)));
}
