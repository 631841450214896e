import type { Pce } from 'pcepkit';
import { topology } from 'pcepkit/topology';

/** Gives what `work` gave for this key, unless the topology has changed since. A key must never be modified. */
export type Recall<Key, Value> = (key: Key, work: () => Value) => Value;

export function createRecall<Key extends object, Value>(pce: Pce): Recall<Key, Value> {
  let known = new WeakMap<Key, Value>();
  const unwatch = pce.use(topology).watch(({ type }) => {
    if (type !== 'link-booked') known = new WeakMap();
  });
  pce.on('close', unwatch);
  return (key, work) => {
    if (!known.has(key)) known.set(key, work());
    return known.get(key)!;
  };
}
