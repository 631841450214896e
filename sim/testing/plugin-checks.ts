// What must hold for a plugin as a whole.
import { type AnyPlugin, type Declaration, definePlugin, type ErrorDefinition, type Speaker } from 'pcepkit';
import { connectPair } from './pair.js';

/** `plugin` and all that it requires. A requirement given by name is looked for among `known`. */
export function withRequirements(plugin: AnyPlugin, known: readonly AnyPlugin[]): AnyPlugin[] {
  const found = new Map([[plugin.id, plugin]]);
  for (const { spec } of found.values()) {
    for (const required of spec.requires ?? []) {
      const id = typeof required === 'string' ? required : required.id;
      const named = known.find((other) => other.id === id);
      // The known one may carry options, but a CommonJS plugin needs its own copy of a built-in one.
      const chosen = typeof required === 'string' || named?.spec === required.spec ? named : required;
      if (chosen && !found.has(id)) found.set(id, chosen);
    }
  }
  return [...found.values()];
}

/** The names that a declaration cannot work without. Parents are not among them: they may be optional. */
export function referencesOf(declaration: Declaration): string[] {
  const kinds = (...errors: (ErrorDefinition | undefined)[]): string[] =>
    errors.flatMap((error) => error?.kind ?? []);
  switch (declaration.category) {
    case 'error':
    case 'flag':
      return [];
    case 'extension':
      return [...declaration.kinds];
    case 'group': {
      const parts = Object.values(declaration.parts).flatMap((part) => [
        ...part.kinds,
        ...kinds(part.missing),
      ]);
      return [declaration.message, ...parts, ...kinds(declaration.failure)];
    }
    default:
      return kinds(declaration.malformed, declaration.unnegotiated);
  }
}

/** A session with these plugins on both sides comes up, reports no error, and leaves no timer behind. */
export async function checkSession(plugins: readonly AnyPlugin[]): Promise<void> {
  const errors: Error[] = [];
  const listen = (speaker: Speaker): void => void speaker.on('error', (error) => errors.push(error));
  const witness = definePlugin({ name: 'plugin-test', pce: listen, pcc: listen });
  const pair = await connectPair({ plugins: [witness, ...plugins] }).catch((thrown: unknown) => {
    throw errors[0] ?? thrown;
  });
  await pair.close();
  if (errors.length) throw errors[0];
  if (pair.clock.pending) throw new Error(`${pair.clock.pending} timer(s) still run after the 'close' event`);
}
