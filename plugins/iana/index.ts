/**
 * The names in IANA's PCEP registries.
 * @module pcepkit/iana
 */
import { definePlugin } from 'pcepkit';
import { describe } from './describe.js';
import { ianaName } from './registries.js';

export { ianaName, type Registry } from './registries.js';

/** Says in words what an element, a flag, a value or a peer's error is when no loaded plugin declares it. */
export const iana = definePlugin({
  name: 'iana',
  options: [],
  names: { element: describe, error: ({ type, value }) => ianaName('pcep-error-object', type, value) },
});
