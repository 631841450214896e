// Messages are written word by word, so that a workload does not depend on the encoder that it measures.

export function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value >>> 0, 4 * i));
  return bytes;
}

export function float(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeFloatBE(value);
  return bytes;
}

function framed(header: number, parts: readonly Buffer[]): Buffer {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(header | (body.length + 4)), body]);
}

export const tlv = (type: number, value: Buffer): Buffer =>
  Buffer.concat([words((type << 16) | value.length), value, Buffer.alloc(-value.length & 3)]);

export const object = (objectClass: number, ...parts: Buffer[]): Buffer =>
  framed((objectClass << 24) | (1 << 20), parts);

/** An object with the P flag. */
export const mandatory = (objectClass: number, ...parts: Buffer[]): Buffer =>
  framed((objectClass << 24) | (1 << 20) | (1 << 17), parts);

export const message = (type: number, ...objects: Buffer[]): Buffer =>
  framed(0x20000000 | (type << 16), objects);

/** Node n of any workload has the router ID 10.0.0.0 plus n, and the node SID 16000 plus n. */
export const routerNumber = (node: number): number => 0x0a000000 + node;
export const routerId = (node: number): string => words(routerNumber(node)).join('.');
export const nodeSid = (node: number): number => 16000 + node;
