// A message as a tree of elements, each with its fields and its place among the octets.
import { type Codec, DecodeError, type Element } from 'pcepkit';
import { z } from 'zod';

export const Part = z.object({
  kind: z.string(),
  depth: z.int().describe('0 for the message, 1 for an object, and so on'),
  offset: z.int().optional().describe('Absent, as is `length`, if a length in the message is wrong'),
  length: z.int().optional(),
  remark: z.string().optional(),
  fields: z.record(z.string(), z.unknown()),
});
export type Part = z.infer<typeof Part>;

export const Fault = z.object({
  code: z.string(),
  reason: z.string(),
  offset: z.int(),
  path: z.string().optional(),
});
export type Fault = z.infer<typeof Fault>;

const isElement = (value: unknown): value is Element =>
  typeof Reflect.get(Object(value), 'kind') === 'string';

function partsOf(codec: Codec, element: Element, depth: number): Part[] {
  const [name, inside = []] = Object.entries(element).find(([, value]) => isElement([value].flat()[0])) ?? [];
  const { kind, ...fields } = codec.toJson(name ? { ...element, [name]: undefined } : element);
  const children = [inside].flat().flatMap((child) => partsOf(codec, child as Element, depth + 1));
  return [{ kind: kind as string, depth, remark: codec.describe(element), fields }, ...children];
}

function placesOf(codec: Codec, bytes: Uint8Array): Pick<Part, 'offset' | 'length'>[] {
  const places: Pick<Part, 'offset' | 'length'>[] = [];
  try {
    codec.scan(bytes, (cursor) => {
      do places.push({ offset: cursor.offset, length: cursor.length });
      while (cursor.next());
    });
  } catch (thrown) {
    if (!(thrown instanceof DecodeError)) throw thrown;
  }
  return places;
}

/** The parts are in wire order. Of a malformed message they are what could be read. */
export function dissect(codec: Codec, bytes: Uint8Array): { parts: Part[]; faults: Fault[] } {
  let message: Element | undefined;
  let faults: Fault[] = [];
  try {
    message = codec.decode(bytes);
  } catch (thrown) {
    if (!(thrown instanceof DecodeError)) throw thrown;
    message = thrown.partial;
    faults = [thrown, ...thrown.others].map(({ code, reason, offset, path }) => ({
      code,
      reason,
      offset,
      path,
    }));
  }
  const parts = message ? partsOf(codec, message, 0) : [];
  const places = placesOf(codec, bytes);
  return {
    parts: parts.map((part, i) => (places.length === parts.length ? { ...part, ...places[i] } : part)),
    faults,
  };
}
