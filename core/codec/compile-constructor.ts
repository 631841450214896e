import { PcepError } from '../errors.js';
import { quote } from '../text.js';
import type { Element } from './field-types.js';
import { type Layout, propertiesOf } from './layout.js';
import { literal, Source } from './source.js';

type Constructor = (input?: object) => Element;

/** Every property that a value always has, in the decoder's order, with what it is unless given. */
function defaultsOf(layout: Layout): Map<string, unknown> {
  const defaults = new Map<string, unknown>();
  for (const { name, field } of layout.fields) {
    if (field.form === 'flags') {
      for (const [member, bits] of Object.entries(field.members)) {
        if (typeof bits === 'number') defaults.set(member, false);
        else
          defaults.set(member, 'default' in bits.field ? bits.field.default : (bits.field.decode?.(0) ?? 0));
      }
    } else {
      const list = field.form === 'children' && field.of !== 'body' ? Object.freeze([]) : undefined;
      for (const key of propertiesOf({ name, field }))
        defaults.set(key, 'default' in field ? field.default : list);
    }
  }
  return defaults;
}

function compile(kind: string, layout: Layout): Constructor {
  const source = new Source();
  const defaults = defaultsOf(layout);
  const known = layout.fields.flatMap(propertiesOf);
  const refuse = (key: string): never => {
    throw new PcepError('bad-value', `${kind} has no field ${quote(key)}; it has ${known.join(', ')}`);
  };
  const strange = ['kind', ...known].map((key) => `key !== ${literal(key)}`).join(' && ');
  source.add(
    'return (input) => { input ??= {}; let given;',
    `for (const key in input) if (${strange} && input[key] !== undefined) ${source.ref(refuse)}(key);`,
    `const value = { kind: ${literal(kind)},`,
    ...[...defaults].map(
      ([key, value]) =>
        `${literal(key)}: (given = input[${literal(key)}]) === undefined ? ${source.ref(value)} : given,`,
    ),
    '};',
    ...known
      .filter((key) => !defaults.has(key))
      .map((key) => `if ((given = input[${literal(key)}]) !== undefined) value[${literal(key)}] = given;`),
    'return value; };',
  );
  return source.run();
}

/** Makes values of the same shape as decoded ones. It is compiled at its first use, to keep imports quick. */
export function constructorOf(kind: string, layout: Layout): Constructor {
  let compiled: Constructor | undefined;
  return (input) => (compiled ??= compile(kind, layout))(input);
}
