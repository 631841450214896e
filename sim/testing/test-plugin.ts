import * as core from 'pcepkit';
import {
  type AnyPlugin,
  checkKeys,
  type Codec,
  createCodec,
  type Declaration,
  type Declared,
  type FlagDefinition,
  PcepError,
  quote,
  toHex,
  withFlag,
} from 'pcepkit';
import { type Attempt, checkOddInput, checkRoundTrip } from './codec-checks.js';
import { checkSession, referencesOf, withRequirements } from './plugin-checks.js';
import { seededRandom } from './seeded-random.js';
import { specimenOf } from './specimen.js';

/** Options of {@link testPlugin}. */
export interface PluginTestOptions {
  /** Plugins that it must work beside, as well as the built-in ones. They may carry options. */
  readonly alongside?: readonly AnyPlugin[];
  /** Generated values for each declaration. Default 25. */
  readonly rounds?: number;
  /** The seed of the first round; each later one has the next. Default 1. */
  readonly seed?: number;
}

/** The first thing that went wrong with a declaration. */
export interface PluginFailure {
  /** Its name, or the plugin's if the failure concerns the whole. */
  readonly declaration: string;
  /** What was tried, such as `round trip`. */
  readonly check: string;
  /** What came of it, in words. */
  readonly problem: string;
  /** Repeats the failure with `rounds: 1`. */
  readonly seed?: number;
  /** The whole message, as `pcepkit decode` takes it. */
  readonly hex?: string;
}

/** What {@link testPlugin} rejects with. Its message has every failure. */
export class PluginTestError extends Error {
  override name = 'PluginTestError';

  /** @internal */
  constructor(readonly failures: readonly PluginFailure[]) {
    const lines = failures.map(({ declaration, check, problem, seed, hex }) => {
      const heading = `${quote(declaration)} fails ${check}${seed === undefined ? '' : ` (seed ${seed})`}`;
      return `${heading}: ${problem}${hex ? `\n  bytes: ${hex}` : ''}`;
    });
    super(lines.join('\n'));
  }
}

function failure(thrown: unknown, place: Omit<PluginFailure, 'problem'>): PluginTestError {
  return new PluginTestError([
    { ...place, problem: thrown instanceof Error ? thrown.message : quote(thrown) },
  ]);
}

/** Every declaration of core and `plugins`, by name. */
function declarationsOf(plugins: readonly AnyPlugin[]): Map<string, Declaration> {
  const all: unknown[] = [
    ...Object.values({ ...core, ...core.BaseErrors }),
    ...plugins.flatMap(({ spec }) => spec.codecs ?? []),
  ];
  const named = (item: unknown): item is Extract<Declaration, { kind: string }> =>
    'category' in Object(item) && 'kind' in Object(item);
  return new Map(all.filter(named).map((item) => [item.kind, item]));
}

const nameOf = (declaration: Declaration): string =>
  declaration.category === 'extension' ? `addition to ${declaration.group}` : declaration.kind;

function testElement(codec: Codec, definition: Declared<unknown>, seed: number, attempt: Attempt): void {
  const specimen = attempt('sampling', undefined, () => specimenOf(codec, definition, seededRandom(seed)));
  const bytes = checkRoundTrip(codec, specimen.wrap(specimen.value), attempt);
  if (definition.category !== 'message') checkOddInput(codec, definition, specimen, bytes, attempt);
}

function testFlag(
  codec: Codec,
  flag: FlagDefinition,
  parent: Declared<unknown>,
  seed: number,
  attempt: Attempt,
): void {
  const { value, wrap } = attempt('sampling', undefined, () => specimenOf(codec, parent, seededRandom(seed)));
  checkRoundTrip(codec, wrap(withFlag(value, flag)), attempt);
}

function testRound(
  codec: Codec,
  declared: Map<string, Declaration>,
  declaration: Declaration,
  seed: number,
  attempt: Attempt,
): void {
  if ('fields' in declaration) return testElement(codec, declaration, seed, attempt);
  if (declaration.category !== 'flag') return;
  const parents = declaration.parents.flatMap((kind) => declared.get(kind) ?? []) as Declared<unknown>[];
  if (!parents.length) throw new Error('no loaded plugin declares an element that it is in');
  for (const parent of parents) testFlag(codec, declaration, parent, seed, attempt);
}

/** `plugin` with what it requires, and the same with all that it must not clash with. */
async function companyOf(
  plugin: AnyPlugin,
  alongside: readonly AnyPlugin[],
): Promise<[AnyPlugin[], AnyPlugin[]]> {
  // Loaded here so that the rest of the kit does not bring in every plugin.
  const { builtins } = await import('pcepkit/builtins');
  const known = [...alongside, ...builtins];
  const needed = withRequirements(plugin, known);
  const all = [...needed, ...known.flatMap((other) => withRequirements(other, known))];
  return [needed, all.filter(({ id }, i) => all.findIndex((first) => first.id === id) === i)];
}

/**
 * Tests a plugin from its declarations alone, under any test runner: clashes, a session, round trips of
 * generated values, every truncation, wrong lengths and damaged octets. Rejects with a
 * {@link PluginTestError}. Resolves with the number of cases that it ran.
 */
export async function testPlugin(plugin: AnyPlugin, options: PluginTestOptions = {}): Promise<number> {
  checkKeys('testPlugin', options, ['alongside', 'rounds', 'seed']);
  const { alongside = [], rounds = 25, seed: firstSeed = 1 } = options;
  if (typeof plugin?.id !== 'string' || !plugin.spec)
    throw new PcepError('bad-option', 'testPlugin takes what definePlugin returns');
  if (!Number.isInteger(rounds) || rounds < 1 || !Number.isInteger(firstSeed))
    throw new PcepError('bad-option', 'rounds must be a whole number from 1, and seed a whole number');

  const [needed, all] = await companyOf(plugin, alongside);
  const sessions = {
    'a session with only the plugins that it requires': needed,
    'a session beside other plugins': all,
  };
  for (const [check, plugins] of Object.entries(sessions)) {
    await checkSession(plugins).catch((thrown: unknown) => {
      throw failure(thrown, { declaration: plugin.id, check });
    });
  }

  const [codec, declared] = [createCodec(all), declarationsOf(all)];
  const failures: PluginFailure[] = [];
  let cases = Object.keys(sessions).length;
  const attemptAt =
    (declaration: string, seed: number): Attempt =>
    (check, bytes, body) => {
      cases++;
      try {
        return body();
      } catch (thrown) {
        throw failure(thrown, { declaration, check, seed, hex: bytes && toHex(bytes) });
      }
    };
  for (const declaration of plugin.spec.codecs ?? []) {
    const name = nameOf(declaration);
    try {
      const unlisted = referencesOf(declaration).find((kind) => !declared.has(kind));
      if (unlisted) throw new Error(`it uses ${quote(unlisted)}, which no plugin lists under "codecs"`);
      for (let seed = firstSeed; seed < firstSeed + rounds; seed++)
        testRound(codec, declared, declaration, seed, attemptAt(name, seed));
    } catch (thrown) {
      const error =
        thrown instanceof PluginTestError
          ? thrown
          : failure(thrown, { declaration: name, check: 'its references' });
      failures.push(...error.failures);
    }
  }
  if (failures.length) throw new PluginTestError(failures);
  return cases;
}
