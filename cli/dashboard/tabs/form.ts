// The fields that the forms share.
import { type Child, h } from '../dom.js';

export function field(
  label: string,
  name: string,
  properties: Partial<Pick<HTMLInputElement, 'placeholder' | 'required' | 'type' | 'min'>> = {},
): HTMLElement {
  return h('label', {}, label, h('input', { name, autocomplete: 'off', spellcheck: false, ...properties }));
}

export function nodeField(label: string, name: string): HTMLElement {
  const element = field(label, name, { required: true, placeholder: 'a node' });
  element.querySelector('input')!.setAttribute('list', 'nodes');
  return element;
}

/** `choices` has the words for each value. The first is the default. */
export function choice(label: string, name: string, choices: Readonly<Record<string, string>>): HTMLElement {
  const options = Object.entries(choices).map(([value, words]) => h('option', { value }, words));
  return h('label', {}, label, h('select', { name, ariaLabel: label }, ...options));
}

export const constraintFields = (): HTMLElement[] => [
  choice('Minimise', 'metric', { '': 'IGP metric', te: 'TE metric', delay: 'delay', hops: 'hops' }),
  field('Bandwidth', 'bandwidth', { placeholder: 'such as 10G' }),
  field('Via', 'via', { placeholder: 'nodes, AS64500' }),
  field('Avoid', 'avoid', { placeholder: 'nodes, srlg:7' }),
];

/** The fields that are filled in. */
export function valuesOf(form: HTMLFormElement): Record<string, string | undefined> {
  const entries = [...new FormData(form)].map(([name, value]) => [name, `${value}`.trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value));
}

export function form(submit: () => unknown, ...children: readonly Child[]): HTMLFormElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    submit();
  };
  return h('form', { className: 'fields', onsubmit }, ...children);
}
