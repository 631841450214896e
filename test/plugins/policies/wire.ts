// Peers that speak hex written from the specifications' figures. Only headers and lengths are filled in.
import { createCodec, createMemoryTransport, createPcc, createPce, ErrorObject, find, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { stateful } from 'pcepkit/stateful';
import { createFakeClock, hex, scriptedPeer, settle } from 'pcepkit/testing';
import { onTestFinished } from 'vitest';

const digits = (value, count) => value.toString(16).padStart(count, '0');
const joined = (parts) => parts.map((part) => toHex(hex(part))).join('');
const framed = (head, parts) => head + digits(4 + joined(parts).length / 2, 4) + joined(parts);

export const ascii = (text) => Buffer.from(text).toString('hex');
export const message = (type, ...objects) => framed(`20${digits(type, 2)}`, objects);
export const object = (objectClass, ...parts) => framed(`${digits(objectClass, 2)}10`, parts);
export function tlv(type, ...parts) {
  const value = joined(parts);
  return digits(type, 4) + digits(value.length / 2, 4) + value.padEnd(8 * Math.ceil(value.length / 8), '0');
}

export const [DELEGATE, SYNC, REMOVE, UP] = [0x9, 0x2, 0x4, 0x10];
export const SR_TYPES = tlv(34, '00000001 01000000', tlv(26, '0000 00 0a'));
export const SR_ERO = object(7, '24 08 0009 03e89000  # label 16009');
export const END_POINTS = object(4, 'c0000201 c0000209');
const IDENTIFIERS = tlv(18, 'c0000201 0001 0001 c0000201 c0000209');

export const srp = (id, setupType = 1) =>
  object(33, '00000000', digits(id, 8), tlv(28, digits(setupType, 8)));
export const lsp = (id, flags, ...tlvs) => object(32, digits(id * 4096 + flags, 8), ...tlvs);
export const namedLsp = (id, flags, ...tlvs) =>
  lsp(id, flags, IDENTIFIERS, tlv(17, ascii(`p${id}`)), ...tlvs);
export const report = (...objects) => message(10, ...objects);
export const update = (...objects) => message(11, ...objects);
export const creation = (name, tlvs, ...objects) =>
  message(12, srp(1), lsp(0, DELEGATE, tlv(17, ascii(name)), ...tlvs), END_POINTS, SR_ERO, ...objects);

/** An Open that offers updates and creations, with the further stateful `flags`. */
export const open = (flags, ...tlvs) =>
  message(1, object(1, '20 1e 78 00', tlv(16, digits(0x5 | flags, 8)), ...tlvs));

const codec = createCodec(builtins);
export const hexOf = (messages) => toHex(codec.encodeAll(messages));

/** Each PCErr as `type/value`, and any other message by its name. */
export const answers = (messages) =>
  messages.map(({ kind, objects }) => {
    const error = kind === 'PCErr' && find(objects, ErrorObject);
    return error ? `${error.type}/${error.value}` : kind;
  });

function optionsWith({ plugins = [], ...options }) {
  const surroundings = { clock: createFakeClock(), transport: createMemoryTransport() };
  return { ...options, ...surroundings, plugins: [...builtins, ...plugins] };
}

/** Our PCE, and a router that has sent `opening` and, unless told otherwise, its end-of-synchronisation marker. */
export async function scriptedRouter(opening, { synchronise = true, ...given } = {}) {
  const options = optionsWith(given);
  const pce = createPce(options);
  onTestFinished(() => pce.close());
  const to = { ...(await pce.listen()), localAddress: '192.0.2.1' };
  const router = scriptedPeer(await options.transport.connect(to, new AbortController().signal), codec);
  const greeting = await router.send(opening, message(2));
  if (synchronise && !router.ended) await router.send(report(lsp(0, 0), object(7)));
  return { pce, router, greeting, session: pce.sessions[0], database: pce.use(stateful) };
}

/** Our PCC, which installs anything, and a controller that has sent `opening`. */
export async function scriptedController(opening, { plugins = [], ...given } = {}) {
  const options = optionsWith({
    ...given,
    plugins: [stateful({ forwarding: { install: () => 'up' } }), ...plugins],
  });
  let controller;
  await options.transport.listen(
    { host: '127.0.0.1', port: 4189 },
    (one) => (controller = scriptedPeer(one, codec)),
  );
  const pcc = createPcc(options);
  onTestFinished(() => pcc.close());
  const connecting = pcc.connect({ localAddress: '192.0.2.1', retries: 0 });
  await settle();
  const greeting = await controller.send(opening, message(2));
  return { pcc, controller, greeting, session: await connecting, lsps: pcc.use(stateful) };
}
