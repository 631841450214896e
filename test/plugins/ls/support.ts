import {
  createCodec,
  createMemoryTransport,
  createPcc,
  createPce,
  ErrorObject,
  findAll,
  Keepalive,
  Open,
  OpenMessage,
} from 'pcepkit';
import * as LS from 'pcepkit/ls';
import { createFakeClock, scriptedPeer, settle } from 'pcepkit/testing';
import { Topology, topology } from 'pcepkit/topology';
import { onTestFinished } from 'vitest';

export const PLUGINS = [topology, LS.lsTlvs, LS.ls];

/** A PCE in memory, to which scripted routers and real publishers can connect. */
export async function startPce({
  network = new Topology(),
  plugins = PLUGINS,
  options = {},
  ...settings
} = {}) {
  const [clock, transport] = [createFakeClock(), createMemoryTransport()];
  const common = { clock, transport, keepalive: 0 };
  const pce = createPce({
    ...settings,
    ...common,
    plugins: [...plugins, topology({ network }), LS.ls(options)],
  });
  const errors = [];
  pce.on('error', (error) => errors.push(error));
  const speakers = [pce];
  onTestFinished(() => Promise.all(speakers.map((speaker) => speaker.close())).then(() => {}));
  await pce.listen();

  /** A peer that has opened its session and said nothing more. `remote: null` leaves the capability out. */
  async function router(address = '192.0.2.1', { remote = true, codePoints } = {}) {
    const connection = await transport.connect({ host: '127.0.0.1', port: 4189, localAddress: address });
    const peer = scriptedPeer(connection, createCodec(plugins, { codePoints }));
    const tlvs = remote === null ? [] : [LS.LsCapability({ remote })];
    const [open] = await peer.send(
      OpenMessage({ objects: [Open({ keepalive: 0, deadTimer: 0, sessionId: 0, tlvs })] }),
      Keepalive(),
    );
    const report = (...objects) => peer.send(LS.LSRpt({ objects }));
    return Object.assign(peer, {
      open: open.objects[0],
      report,
      synchronise: (...objects) => report(...objects.map((object) => ({ ...object, sync: true })), MARKER),
      async hangUp() {
        connection.end();
        await settle();
      },
    });
  }

  async function publisher(own, lsOptions, { address, more = [], ...rest } = {}) {
    const pcc = createPcc({
      ...rest,
      ...common,
      plugins: [...plugins, topology({ network: own }), LS.ls(lsOptions), ...more],
    });
    speakers.push(pcc);
    const sent = [];
    pcc.on('message', (message, direction) => direction === 'out' && sent.push(message));
    const connect = async () => {
      const session = await pcc.connect({ localAddress: address, reconnect: false, retries: 0 });
      await settle();
      return session;
    };
    const reports = () => sent.splice(0).filter(({ kind }) => kind === 'LSRpt');
    return { pcc, sent, reports, connect, session: await connect() };
  }

  return { pce, network, clock, transport, errors, database: pce.use(LS.ls), router, publisher };
}

export const MARKER = LS.LsNode({ lsId: 0n });

/** A number stands for the router 10.0.0.N. */
export const idOf = (name) => (typeof name === 'number' ? `10.0.0.${name}` : name);

function naming(name) {
  const { id, as, area } = typeof name === 'object' ? name : { id: name };
  const optional = [as && LS.AutonomousSystem({ value: as }), area && LS.OspfArea({ value: area })];
  return { tlvs: [...optional.filter(Boolean), LS.IgpRouterId({ value: idOf(id) })] };
}

export const node = (lsId, name, attributes = [], more = {}) =>
  LS.LsNode({
    lsId: BigInt(lsId),
    tlvs: [LS.LocalNodeDescriptors(naming(name)), LS.NodeAttributesTlv({ tlvs: attributes })],
    ...more,
  });

export const link = (lsId, from, to, attributes = [], descriptors = [], more = {}) =>
  LS.LsLink({
    lsId: BigInt(lsId),
    tlvs: [
      LS.LocalNodeDescriptors(naming(from)),
      LS.RemoteNodeDescriptors(naming(to)),
      LS.LinkDescriptors({ tlvs: descriptors }),
      LS.LinkAttributesTlv({ tlvs: attributes }),
    ],
    ...more,
  });

export const prefix = (
  lsId,
  name,
  length,
  octets,
  attributes = [],
  { descriptors = [], type = LS.LsIpv4Prefix } = {},
) =>
  type({
    lsId: BigInt(lsId),
    tlvs: [
      LS.LocalNodeDescriptors(naming(name)),
      LS.PrefixDescriptors({
        tlvs: [...descriptors, LS.IpReachability({ length, octets: Uint8Array.from(octets) })],
      }),
      LS.PrefixAttributesTlv({ tlvs: attributes }),
    ],
  });

export const linkUpdate = (lsId, ...tlvs) =>
  LS.LsLink({ lsId: BigInt(lsId), tlvs: [LS.LinkAttributesTlv({ tlvs })] });
export const removal = (lsId) => LS.LsLink({ lsId: BigInt(lsId), remove: true });
export const metric = (value) => LS.IgpMetric({ value: { metric: value } });

/** Messages in short: `19/252` for a PCErr, and else the kind. */
export const answers = (messages) =>
  messages.flatMap((message) =>
    message.kind === 'PCErr'
      ? findAll(message, ErrorObject).map(({ type, value }) => `${type}/${value}`)
      : message.kind,
  );

const sorted = (list) => list.map((item) => JSON.stringify(item)).sort();

/** All of a topology that PCEP-LS carries, in an order and with names that do not depend on how it was built. */
export function viewOf(network) {
  const nameOf = ({ routerId, name, id }) => routerId ?? name ?? id;
  const nodes = network.nodes().map((one) => {
    const { id, name = id, routerId, as, areas, addresses, prefixes, sid, srgb, msd, pseudonode } = one;
    const others = prefixes.filter((text) => text !== `${routerId}/32`);
    return [
      name,
      routerId,
      as,
      sorted(areas),
      sorted(addresses),
      sorted(others),
      sid,
      srgb,
      msd,
      pseudonode,
      one.overloaded,
    ];
  });
  const links = network
    .links()
    .filter(({ up }) => up)
    .map((one) => {
      const { source, target, igpMetric, teMetric, delay, delayVariation, loss, bandwidth, unreserved } = one;
      const costs = source.pseudonode ? [] : [igpMetric, teMetric, delay, delayVariation, loss.toFixed(4)];
      const interfaces = [one.sourceAddresses, one.targetAddresses, one.sourceInterface, one.targetInterface];
      return [
        nameOf(source),
        nameOf(target),
        one.name,
        costs,
        bandwidth,
        unreserved,
        one.adminGroup,
        one.srlgs,
        one.sid,
        interfaces,
      ];
    });
  return { nodes: sorted(nodes), links: sorted(links) };
}
