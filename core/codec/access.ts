import type { Declared, FlagDefinition } from './definitions.js';
import type { Element, ExtraFlags } from './field-types.js';

/** A list of elements, or anything that holds one as `objects`, `tlvs` or `subobjects`. */
export type Holder =
  | readonly Element[]
  | { readonly objects: readonly Element[] }
  | { readonly tlvs: readonly Element[] }
  | { readonly subobjects: readonly Element[] };

const NONE: readonly Element[] = [];

export function elementsOf(holder: Holder): readonly Element[] {
  if (Array.isArray(holder)) return holder as Element[];
  const lists = holder as Partial<Record<'tlvs' | 'objects' | 'subobjects', readonly Element[]>>;
  return lists.tlvs ?? lists.objects ?? lists.subobjects ?? NONE;
}

/** Whether `element` is a value of `definition`. */
export function is<Value extends Element>(
  element: Element | undefined,
  definition: Declared<Value>,
): element is Value {
  return element?.kind === definition.kind;
}

/** The first child that is a value of `definition`. PCEP ignores later ones unless it says otherwise. */
export function find<Value extends Element>(
  holder: Holder | undefined,
  definition: Declared<Value>,
): Value | undefined {
  const elements = holder ? elementsOf(holder) : NONE;
  const { kind } = definition;
  for (let i = 0; i < elements.length; i++) if (elements[i]?.kind === kind) return elements[i] as Value;
  return undefined;
}

/** Every child that is a value of `definition`, in order. */
export function findAll<Value extends Element>(
  holder: Holder | undefined,
  definition: Declared<Value>,
): Value[] {
  const elements = holder ? elementsOf(holder) : NONE;
  const { kind } = definition;
  const found: Value[] = [];
  for (let i = 0; i < elements.length; i++) if (elements[i]?.kind === kind) found.push(elements[i] as Value);
  return found;
}

function extraFlags(element: Element, flag: FlagDefinition): ExtraFlags | undefined {
  return (element as unknown as Record<string, ExtraFlags | undefined>)[flag.field];
}

/** Whether a flag declared with {@link defineFlag} is set. */
export function hasFlag<In extends string>(
  element: { readonly kind: NoInfer<In> },
  flag: FlagDefinition<In>,
): boolean {
  return extraFlags(element, flag)?.[flag.kind] === true;
}

/** A copy of `element` with a flag declared with {@link defineFlag} set. */
export function withFlag<In extends string, E extends { readonly kind: In }>(
  element: E,
  flag: FlagDefinition<In>,
): E {
  return { ...element, [flag.field]: { ...extraFlags(element, flag), [flag.kind]: true } };
}
