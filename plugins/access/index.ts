/**
 * Allow-lists and per-peer rights (RFC 5440 §10.6).
 * @module pcepkit/access
 */
import { defineError, definePlugin, type Pce, PcepError, type Session, type Speaker } from 'pcepkit';
import { Request } from 'pcepkit/paths';
import { compileRules, listAt, prefixAt, type Right, type Rule } from './rules.js';

export { parsePrefix, type Prefix } from './prefix.js';
export type { Right, Rule } from './rules.js';

/** Options of {@link access}. */
export interface AccessOptions {
  /** The prefixes and addresses that may connect to us. Default: all. */
  readonly allow?: readonly string[];
  /** For a PCE. The first rule that a peer meets decides; with none it has no rights. Default: all have all. */
  readonly rights?: readonly Rule[];
}

/** The errors of {@link access}. */
export const AccessErrors = {
  /** RFC 5440 §7.15 gives the type. None of its values fits, so the value is 0. */
  PolicyViolation: defineError('policy-violation', { type: 5, value: 0, text: 'policy violation' }),
} as const;

/** Without one of these rights a peer is not offered the plugin, and gets that plugin's own error for trying. */
const PLUGIN_OF = [
  ['report-lsps', 'stateful'],
  ['write-topology', 'ls'],
] as const;

function screen(speaker: Speaker, options: AccessOptions): void {
  if (options.allow === undefined) return;
  const prefixes = listAt(options.allow, 'allow').map((text, i) => prefixAt(text, `allow[${i}]`));
  speaker.screen((address) => prefixes.some((prefix) => prefix.contains(address)));
}

function enforce(pce: Pce, rules: readonly Rule[]): void {
  const rightsOf = compileRules(rules);
  const granted = new WeakMap<Session, ReadonlySet<Right>>();
  pce.withhold((session) => {
    const rights = rightsOf(session);
    granted.set(session, rights);
    return PLUGIN_OF.filter(([right]) => !rights.has(right)).map(([, plugin]) => plugin);
  });
  // Reports are made of the objects of `paths`, so that plugin stays and its requests are refused.
  pce.check(Request, (_request, session) => {
    if (!granted.get(session)?.has('request-paths'))
      throw new PcepError(AccessErrors.PolicyViolation, `${session.peer} may not request paths`);
  });
}

/** Says who may connect, and what each peer may do. With no options it restricts nothing. */
export const access = definePlugin<AccessOptions, void, void>({
  name: 'access',
  options: ['allow', 'rights'],
  codecs: Object.values(AccessErrors),
  pce(pce, options) {
    screen(pce, options);
    if (options.rights !== undefined) enforce(pce, options.rights);
  },
  pcc: screen,
});
