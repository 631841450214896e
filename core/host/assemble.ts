import { checkKeys } from '../arguments.js';
import * as base from '../base/codecs.js';
import { BaseErrors } from '../base/errors.js';
import { is } from '../codec/access.js';
import { Codec } from '../codec/codec.js';
import { type CodePoints, Registry } from '../codec/registry.js';
import { PcepError } from '../errors.js';
import { Grammar } from '../session/grammar.js';
import type { Group, GroupExtension } from '../session/groups.js';
import { type AnyPlugin, type Declaration, definePlugin, inLoadOrder } from './plugin.js';

const core = definePlugin({ name: 'core', codecs: [...Object.values(base), ...Object.values(BaseErrors)] });

/** Core first, then `plugins` in load order. */
export function withCore(plugins: readonly AnyPlugin[]): AnyPlugin[] {
  const bad = plugins.findIndex((plugin) => typeof plugin?.id !== 'string' || !plugin.spec);
  if (bad >= 0)
    throw new PcepError('bad-option', `plugins[${bad}] is not a plugin; make one with definePlugin`);
  return inLoadOrder([core, ...plugins]);
}

const isGrammar = (item: Declaration): item is Group | GroupExtension =>
  item.category === 'group' || item.category === 'extension';

export function grammarOf(plugins: readonly AnyPlugin[]): Grammar {
  return new Grammar(
    plugins.map(({ id, spec }) => ({ name: id, declarations: (spec.codecs ?? []).filter(isGrammar) })),
  );
}

/** A path through this tree is a list of plugins. Nothing in it keeps a plugin or a codec alive. */
interface Memo {
  readonly next: WeakMap<object, Memo>;
  readonly codecs: Map<string, WeakRef<Codec>>;
}

const newMemo = (): Memo => ({ next: new WeakMap(), codecs: new Map() });
const memo = newMemo();

/** Equal inputs share one codec, so thousands of simulated routers cost one compilation. */
export function codecOf(plugins: readonly AnyPlugin[], forPeer: CodePoints = {}): Codec {
  const codePoints: CodePoints = Object.assign(
    {},
    ...plugins.map(({ options }) => options?.codePoints),
    forPeer,
  );
  const { codecs } = plugins.reduce((node, { spec }) => {
    if (!node.next.has(spec)) node.next.set(spec, newMemo());
    return node.next.get(spec)!;
  }, memo);
  const key = JSON.stringify(codePoints);
  const known = codecs.get(key)?.deref();
  if (known) return known;

  const contributions = plugins.map(({ id, spec }) => ({
    name: id,
    declarations: (spec.codecs ?? []).filter((item) => !isGrammar(item)) as Exclude<
      Declaration,
      Group | GroupExtension
    >[],
    names: spec.names,
  }));
  const registry = new Registry(contributions, codePoints);
  const codec = new Codec(registry, (element, sighting) =>
    is(element, base.ErrorObject) ? registry.errorFor(element)?.text : registry.wordsFor(sighting),
  );
  codecs.set(key, new WeakRef(codec));
  return codec;
}

/** A codec for core's messages and those of `plugins`. Throws if they clash or one is missing. */
export function createCodec(
  plugins: readonly AnyPlugin[] = [],
  options: { readonly codePoints?: CodePoints } = {},
): Codec {
  checkKeys('createCodec', options, ['codePoints']);
  return codecOf(withCore(plugins), options.codePoints);
}
