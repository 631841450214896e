// Set-up for the tests of paths, setup-types and sr-mpls: one side is ours, and the other is a script.
import {
  Close,
  createCodec,
  createMemoryTransport,
  createPcc,
  createPce,
  ErrorObject,
  find,
  findAll,
  Keepalive,
  Notification,
  Open,
  OpenMessage,
  PCErr,
  PCNtf,
  toHex,
  UnknownObject,
} from 'pcepkit';
import { addressHop, endPoints, Ero, paths, PCRep, PCReq, RequestMissing, Rp } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { createFakeClock, hex, scriptedPeer, settle } from 'pcepkit/testing';
import { expect, onTestFinished } from 'vitest';

export const codec = createCodec([setupTypes, paths, srMpls]);

const word16 = (value) => value.toString(16).padStart(4, '0');
const framed = (start, text) => `${start} ${word16(4 + hex(text).length)}\n${text}\n`;

/** Annotated hex with a common header of this message type before it. */
export const messageHex = (type, text) => framed(`20${word16(type).slice(2)}`, text);
/** Annotated hex with an object header before it. `start` is the class, type and flags. */
export const objectHex = framed;

/** Checks that the octets of one object decode to `value`, and that `value` encodes to them. */
export function expectBothWays(text, value) {
  const bytes = hex(messageHex(3, text));
  expect(codec.decode(bytes).objects).toEqual([value]);
  expect(toHex(codec.encode(PCReq({ objects: [value] })))).toBe(toHex(bytes));
}

export const encoding = (object) => () => codec.encode(PCReq({ objects: [object] }));
export const withCode = (code) => expect.objectContaining({ code });

export const ENDS = { source: '192.0.2.1', destination: '192.0.2.9' };
export const rp = (requestId, more = {}) => Rp({ mandatory: true, requestId, ...more });
export const ends = endPoints(ENDS.source, ENDS.destination, true);
export const ero = (...addresses) => Ero({ subobjects: addresses.map((address) => addressHop(address)) });
export const PATH = ero(ENDS.destination);
export const stranger = (mandatory, more = {}) => UnknownObject({ class: 200, type: 1, mandatory, ...more });

export const pcReq = (...objects) => PCReq({ objects });
export const pcRep = (...objects) => PCRep({ objects });
export const pcErr = (...objects) => PCErr({ objects });
export const pcNtf = (...objects) => PCNtf({ objects });
export const request = (requestId, ...objects) => pcReq(rp(requestId), ends, ...objects);

/** One line for each message, such as `PCErr 7/0 missing 2 for 1` or `PCRep ero for 1`. */
export function lines(messages) {
  return messages.map((message) => {
    const ids = findAll(message, Rp).map(({ requestId }) => requestId);
    const words = message.objects.flatMap((object) => {
      if (object.kind === Rp.kind) return [];
      if (object.kind === Close.kind) return object.reason;
      if (object.kind !== ErrorObject.kind && object.kind !== Notification.kind) return object.kind;
      const missing = findAll(object, RequestMissing).map(({ requestId }) => requestId);
      return [`${object.type}/${object.value}`, ...(missing.length ? ['missing', missing] : [])];
    });
    return [message.kind, ...words, ...(ids.length ? ['for', ids] : [])].join(' ');
  });
}

/** An Open with no timers, so that a test can move the clock freely. */
export const open = (...tlvs) =>
  OpenMessage({ objects: [Open({ keepalive: 0, deadTimer: 0, sessionId: 1, tlvs })] });

/** Once this has passed, every timer on the clock is a plugin's. */
const OPEN_WAIT_MS = 60_000;

function speakerOf(create, { plugins = [], ...options }) {
  const [clock, transport, errors] = [createFakeClock(), createMemoryTransport(), []];
  const speaker = create({
    keepalive: 0,
    ...options,
    plugins: [setupTypes, paths, ...plugins],
    clock,
    transport,
  });
  speaker.on('error', (error) => void errors.push(error));
  onTestFinished(() => speaker.close());
  return { speaker, clock, transport, errors };
}

async function greet(connection, speaker, peerOpen = open()) {
  const peer = scriptedPeer(connection, speaker.codec);
  const [ours, ...answer] = await peer.send(peerOpen, Keepalive());
  const say = async (...items) => lines(await peer.send(...items));
  return { peer, say, ourOpen: find(ours, Open), greeting: lines(answer), session: speaker.sessions.at(-1) };
}

/** Our PCE, which answers with {@link PATH} unless given a computation or `null`, and a scripted PCC. */
export async function ourPce({ peerOpen, compute = () => [PATH], ...options } = {}) {
  const { speaker: pce, transport, ...rest } = speakerOf(createPce, options);
  const server = pce.use(paths);
  if (compute) server.answer(compute);
  const at = await pce.listen();
  const join = async (theirOpen) => greet(await transport.connect(at), pce, theirOpen);
  const first = await join(peerOpen);
  await rest.clock.advance(OPEN_WAIT_MS);
  return { pce, server, join, ...rest, ...first };
}

/** Our PCC and a scripted PCE. `join` connects it to one more. */
export async function ourPcc({ peerOpen, ...options } = {}) {
  const { speaker: pcc, transport, ...rest } = speakerOf(createPcc, options);
  async function join(theirOpen) {
    let connection;
    const { host, port } = await transport.listen(
      { host: '127.0.0.1', port: 0 },
      (one) => (connection = one),
    );
    // A refused session shows in the greeting.
    pcc.connect({ host, port, retries: 0 }).catch(() => {});
    await settle();
    return greet(connection, pcc, theirOpen);
  }
  const first = await join(peerOpen);
  await rest.clock.advance(OPEN_WAIT_MS);
  const client = pcc.use(paths);

  /** Sends a request. `outcome` gives the reply or the error; `sent` is what the first PCE received. */
  async function ask(query = {}, waitOptions = {}) {
    const outcome = client.request({ ...ENDS, ...query }, waitOptions).catch((error) => error);
    return { outcome, sent: await first.peer.send() };
  }
  return { pcc, client, ask, join, ...rest, ...first };
}

/** A computation whose answers the test gives later, through `calls`. */
export function slowComputation() {
  const calls = [];
  const compute = (request) => new Promise((resolve, reject) => calls.push({ request, resolve, reject }));
  return { calls, compute };
}
