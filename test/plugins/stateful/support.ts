import {
  createCodec,
  createMemoryTransport,
  createPcc,
  createPce,
  ErrorObject,
  find,
  Keepalive,
  Open,
  OpenMessage,
  PCErr,
} from 'pcepkit';
import { addressHop, endPoints, Ero, paths } from 'pcepkit/paths';
import { SetupTypeCapability, setupTypes, setupTypeTlvs } from 'pcepkit/setup-types';
import { SrCapability, SrHop, srMpls } from 'pcepkit/sr-mpls';
import {
  Ipv4LspIdentifiers,
  Lsp,
  LspErrorCode,
  PCInitiate,
  PCRpt,
  PCUpd,
  Srp,
  stateful,
  StatefulCapability,
  SymbolicPathName,
} from 'pcepkit/stateful';
import { createFakeClock, scriptedPeer, settle } from 'pcepkit/testing';

export const BASE = [setupTypes, paths, srMpls];
export const codec = createCodec([...BASE, stateful]);
export const HEAD = '192.0.2.1';
export const TAIL = '192.0.2.9';

export const labels = (...values) => values.map((label) => SrHop({ label }));
export const via = (...addresses) => addresses.map((address) => addressHop(address));
export const labelsOf = (holder) => (holder.hops ?? holder.subobjects).map(({ label }) => label);

/** A promise's state as data, for tests of what has not happened yet. */
export function track(promise) {
  const outcome = { state: 'pending' };
  promise.then(
    (value) => Object.assign(outcome, { state: 'resolved', value }),
    (error) => Object.assign(outcome, { state: 'rejected', code: error.code, error }),
  );
  return outcome;
}

/** One word for each message: `19/1` for a PCErr, else its kind. */
export const summary = (messages) =>
  messages.map((message) => {
    const error = find(message, ErrorObject);
    return error ? `${error.type}/${error.value}` : message.kind;
  });

/** The parts of a PCRpt, PCUpd or PCInitiate that holds one LSP. */
export function partsOf(message) {
  const [srp, lsp, ero] = [Srp, Lsp, Ero].map((definition) => find(message, definition));
  return {
    ...lsp,
    kind: message.kind,
    srpId: srp?.srpId,
    srp,
    name: find(lsp, SymbolicPathName)?.name,
    error: find(lsp, LspErrorCode)?.code,
    hops: ero?.subobjects,
    rest: ero ? message.objects.slice(message.objects.indexOf(ero) + 1) : [],
  };
}

/** The objects of one report. By default an SR path that is up and delegated; `srpId: null` omits the SRP. */
export function report(plspId, options = {}) {
  const { name = `lsp${plspId}`, srpId = 0, setupType = 1, lspId = 1, error, deleted, ...more } = options;
  const { hops = setupType ? labels(16001) : via(TAIL), rest = [], tlvs = [], identifiers, ...flags } = more;
  const ids = { sender: HEAD, lspId, tunnelId: 1, extendedTunnelId: HEAD, endpoint: TAIL };
  const own = [
    name && SymbolicPathName({ name }),
    identifiers === undefined ? Ipv4LspIdentifiers(ids) : identifiers,
    error && LspErrorCode({ code: error }),
  ].filter(Boolean);
  return [
    ...(srpId === null ? [] : [Srp({ srpId, remove: deleted, tlvs: setupTypeTlvs(setupType) })]),
    Lsp({
      plspId,
      delegate: true,
      administrative: true,
      operational: 'up',
      ...flags,
      tlvs: [...own, ...tlvs],
    }),
    Ero({ subobjects: hops }),
    ...rest,
  ];
}

export const pcrpt = (...reports) => PCRpt({ objects: reports.flat() });
export const END_OF_SYNC = pcrpt([Lsp({ plspId: 0 }), Ero()]);
export const pcerr = (srpId, type, value) =>
  PCErr({ objects: [Srp({ srpId }), ErrorObject({ type, value })] });

export function pcupd(srpId, plspId, { hops = labels(17001), setupType = 1, rest = [], ...lsp } = {}) {
  const objects = [
    Srp({ srpId, tlvs: setupTypeTlvs(setupType) }),
    Lsp({ plspId, delegate: true, administrative: true, ...lsp }),
    Ero({ subobjects: hops }),
  ];
  return PCUpd({ objects: [...objects, ...rest] });
}

export function creation(srpId, name, options = {}) {
  const {
    hops = labels(17001),
    setupType = 1,
    ends = endPoints(HEAD, TAIL),
    plspId = 0,
    rest = [],
  } = options;
  const objects = [
    Srp({ srpId, tlvs: setupTypeTlvs(setupType) }),
    Lsp({ plspId, delegate: true, administrative: true, tlvs: name ? [SymbolicPathName({ name })] : [] }),
    ends,
    hops && Ero({ subobjects: hops }),
  ];
  return PCInitiate({ objects: [...objects.filter(Boolean), ...rest] });
}

export const deletion = (srpId, plspId) =>
  PCInitiate({ objects: [Srp({ srpId, remove: true }), Lsp({ plspId })] });
export const adoption = (srpId, plspId) => PCInitiate({ objects: [Srp({ srpId }), Lsp({ plspId })] });

/** With this dead timer, a session has one timer on the clock and outlasts every test. */
function openMessage({ capability = { update: true, initiate: true }, types = [0, 1], msd = 10, tlvs = [] }) {
  const all = [
    ...(capability ? [StatefulCapability(capability)] : []),
    SetupTypeCapability({ setupTypes: types, tlvs: types.includes(1) ? [SrCapability({ msd })] : [] }),
    ...tlvs,
  ];
  return OpenMessage({ objects: [Open({ keepalive: 60, deadTimer: 255, sessionId: 0, tlvs: all })] });
}

function speaker(create, { first = [], plugins = [], settings, ...options }) {
  const shared = { clock: createFakeClock(), transport: createMemoryTransport() };
  const self = create({
    plugins: [...first, ...BASE, stateful(options), ...plugins],
    keepalive: 0,
    ...shared,
    ...settings,
  });
  const errors = [];
  self.on('error', (error) => errors.push(error));
  const timers = () => shared.clock.pending - self.sessions.length;
  return { self, errors, timers, lsps: self.use(stateful), ...shared };
}

/** Our PCE. `join` connects a scripted PCC, and `sync` also synchronises the given reports. */
export async function ourPce(options = {}) {
  const { self: pce, ...rest } = speaker(createPce, options);
  await pce.listen();
  const changes = [];
  rest.lsps.watch((change, { name }) => changes.push(`${change} ${name}`));

  async function join({ address = HEAD, ...open } = {}) {
    const connection = await rest.transport.connect({ host: '127.0.0.1', port: 4189, localAddress: address });
    const peer = scriptedPeer(connection, pce.codec);
    const [theirOpen] = await peer.send(openMessage(open), Keepalive());
    return equip(peer, pce.sessions.at(-1), theirOpen);
  }
  async function sync(reports = [], open = {}) {
    const peer = await join(open);
    const flagged = reports
      .flat()
      .map((object) => (object.kind === Lsp.kind ? { ...object, sync: true } : object));
    peer.answers = await peer.send(...(flagged.length ? [pcrpt(flagged)] : []), END_OF_SYNC);
    return peer;
  }
  return { pce, ...rest, changes, join, sync, get: (name) => rest.lsps.get(HEAD, name) };
}

/** Our PCE with one synchronised PCC that has reported `lsp1`. */
export async function pceWithLsp(lsp = {}, options = {}, open = {}) {
  const side = await ourPce(options);
  const peer = await side.sync([report(1, lsp)], open);
  side.changes.length = 0;
  return { ...side, peer, lsp: side.get('lsp1') };
}

/** Our PCC. `join` connects it to a scripted PCE, whose `synced` are the reports that it then got. */
export function ourPcc(options = {}) {
  const calls = [];
  const forwarding = {
    install(lsp, path) {
      calls.push(`install ${lsp.name} ${labelsOf(path)}`);
      return 'up';
    },
    remove: (lsp) => void calls.push(`remove ${lsp.name}`),
  };
  const { self: pcc, ...rest } = speaker(createPcc, { forwarding, ...options });

  async function join({ host = '127.0.0.1', paused = false, ...open } = {}) {
    let peer;
    const listener = await rest.transport.listen({ host, port: 4189 }, (connection) => {
      peer = scriptedPeer(connection, pcc.codec);
      if (paused) connection.pause();
    });
    const connected = track(pcc.connect({ host, localAddress: HEAD, reconnect: false, retries: 0 }));
    await settle();
    const [theirOpen, , ...reports] = await peer.send(openMessage(open), Keepalive());
    await listener.close();
    peer.synced = reports.map(partsOf);
    return equip(peer, connected.value, theirOpen);
  }
  const add = (name, config = {}) =>
    rest.lsps.add({
      name,
      source: HEAD,
      destination: TAIL,
      hops: labels(16001),
      operational: 'up',
      ...config,
    });
  return { pcc, ...rest, calls, forwarding, join, add };
}

/** Our PCC with `lsp1`, which has PLSP-ID 1, delegated to one scripted PCE. */
export async function pccWithLsp(config = {}, options = {}, open = {}) {
  const side = ourPcc(options);
  const lsp = side.add('lsp1', { delegate: true, ...config });
  return { ...side, lsp, peer: await side.join(open) };
}

function equip(peer, session, theirOpen) {
  return Object.assign(peer, {
    session,
    theirOpen: theirOpen?.objects[0],
    /** Sends, and gives the parts of what came back. */
    ask: async (...messages) => (await peer.send(...messages)).map(partsOf),
    /** Sends, and gives the summary of what came back. */
    tell: async (...messages) => summary(await peer.send(...messages)),
    async drop() {
      peer.connection.end();
      await settle();
    },
  });
}

/** Makes each installation wait until the test calls the returned function. */
export function holdInstalls(forwarding) {
  const { install } = forwarding;
  const held = [];
  forwarding.install = (lsp, path) => {
    install(lsp, path);
    return new Promise((resolve, reject) => held.push({ resolve, reject }));
  };
  return (outcome = 'up') => held.shift()[outcome instanceof Error ? 'reject' : 'resolve'](outcome);
}
