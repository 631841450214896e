import { checkKeys } from '../arguments.js';
import type { Declared, FlagDefinition } from '../codec/definitions.js';
import type { ChildOf } from '../codec/field-types.js';
import type { Names } from '../codec/names.js';
import type { CodePoints } from '../codec/registry.js';
import { type ErrorDefinition, PcepError } from '../errors.js';
import type { Group, GroupExtension } from '../session/groups.js';
import { quote } from '../text.js';
import type { Pcc, Pce } from './speaker.js';

/** Anything that a plugin can list under `codecs`. */
export type Declaration = Declared<unknown> | FlagDefinition | ErrorDefinition | Group | GroupExtension;

/** What {@link definePlugin} takes. */
export interface PluginSpec<Options, PceApi, PccApi> {
  readonly name: string;
  /** Plugins that must be loaded too. This one is used only with peers that negotiated them all. */
  readonly requires?: readonly (AnyPlugin | string)[];
  readonly codecs?: readonly Declaration[];
  /** Words for numbers that no plugin declares, used in printed messages and for a peer's errors. */
  readonly names?: Names;
  /** A TLV for our Open. The plugin is then used only with peers whose Open has a TLV of that kind. */
  readonly capability?: ChildOf<'open'>;
  /** For an extension that has no capability: use it only with peers whose `enable` option names it. */
  readonly optIn?: boolean;
  /** The names of its options. If they are listed, any other is refused. */
  readonly options?: readonly string[];
  /** Sets up the PCE side. `pce.use(plugin)` gives what it returns. */
  pce?(pce: Pce, options: Options): PceApi;
  /** Sets up the PCC side. `pcc.use(plugin)` gives what it returns. */
  pcc?(pcc: Pcc, options: Options): PccApi;
}

/** Every plugin accepts other numbers for what it declares. */
export interface CommonOptions {
  readonly codePoints?: CodePoints;
}

/** Any plugin, with or without options. */
export interface AnyPlugin<PceApi = unknown, PccApi = unknown> {
  /** The plugin's name. */
  readonly id: string;
  readonly spec: PluginSpec<never, PceApi, PccApi>;
  readonly options?: CommonOptions;
}

/** A plugin. List it as it is, or call it with options. */
export interface Plugin<Options = object, PceApi = unknown, PccApi = unknown> extends AnyPlugin<
  PceApi,
  PccApi
> {
  (options: Options & CommonOptions): AnyPlugin<PceApi, PccApi>;
}

/** Declares a plugin. It holds no state: `pce` and `pcc` run once for each PCE or PCC that loads it. */
export function definePlugin<Options extends object = object, PceApi = undefined, PccApi = undefined>(
  spec: PluginSpec<Options, PceApi, PccApi>,
): Plugin<Options, PceApi, PccApi> {
  const id = spec.name;
  if (typeof id !== 'string' || !id) throw new PcepError('bad-declaration', 'a plugin needs a name');
  const stray = Object.keys(spec).find(
    (key) =>
      !['name', 'requires', 'codecs', 'names', 'capability', 'optIn', 'options', 'pce', 'pcc'].includes(key),
  );
  if (stray)
    throw new PcepError(
      'bad-declaration',
      `plugin ${quote(id)} has ${quote(stray)}; its sides are "pce" and "pcc"`,
    );
  const bad = spec.codecs?.findIndex((declaration) => typeof declaration?.category !== 'string') ?? -1;
  if (bad >= 0)
    throw new PcepError('bad-declaration', `codecs[${bad}] of plugin ${quote(id)} is not a declaration`);
  const absent = spec.requires?.findIndex((required) => !required) ?? -1;
  if (absent >= 0)
    throw new PcepError('bad-declaration', `requires[${absent}] of plugin ${quote(id)} is not a plugin`);
  function withOptions(options: Options & CommonOptions): AnyPlugin<PceApi, PccApi> {
    if (spec.options)
      checkKeys<object, string>(`plugin ${quote(id)}`, options ?? {}, [...spec.options, 'codePoints']);
    return Object.freeze({ id, spec, options });
  }
  return Object.freeze(Object.assign(withOptions, { id, spec }));
}

/** With what those require in turn, as far as that is known. */
function missingFor({ spec }: AnyPlugin, loaded: ReadonlyMap<string, AnyPlugin>): string[] {
  return (spec.requires ?? []).flatMap((required) => {
    if (typeof required === 'string') return loaded.has(required) ? [] : required;
    return loaded.has(required.id) ? [] : [required.id, ...missingFor(required, loaded)];
  });
}

/** Checks a list of plugins and puts each after those that it requires. One with options replaces one without. */
export function inLoadOrder(plugins: readonly AnyPlugin[]): AnyPlugin[] {
  const byId = new Map<string, AnyPlugin>();
  for (const plugin of plugins) {
    const earlier = byId.get(plugin.id);
    if (
      earlier &&
      earlier !== plugin &&
      (earlier.spec !== plugin.spec || (earlier.options && plugin.options))
    ) {
      const problem =
        earlier.spec === plugin.spec ? 'is given options twice' : 'is the name of two different plugins';
      throw new PcepError('clash', `${quote(plugin.id)} ${problem}`);
    }
    if (!earlier?.options) byId.set(plugin.id, plugin);
  }

  const ordered = new Set<AnyPlugin>();
  const visit = (plugin: AnyPlugin, trail: readonly string[]): void => {
    if (trail.includes(plugin.id)) {
      const cycle = [...trail.slice(trail.indexOf(plugin.id)), plugin.id];
      throw new PcepError(
        'cyclic-plugins',
        `plugins require each other: ${cycle.map(quote).join(' requires ')}`,
      );
    }
    if (ordered.has(plugin)) return;
    for (const id of requirementsOf(plugin)) {
      const required = byId.get(id);
      if (!required) {
        const lacking = [...new Set(missingFor(plugin, byId))].map(quote);
        const verb = lacking.length > 1 ? 'are' : 'is';
        throw new PcepError(
          'missing-plugin',
          `plugin ${quote(plugin.id)} requires ${lacking.join(' and ')}, which ${verb} not loaded`,
        );
      }
      visit(required, [...trail, plugin.id]);
    }
    ordered.add(plugin);
  };
  for (const plugin of byId.values()) visit(plugin, []);
  return [...ordered];
}

export function requirementsOf({ spec }: AnyPlugin): string[] {
  return (spec.requires ?? []).map((required) => (typeof required === 'string' ? required : required.id));
}
