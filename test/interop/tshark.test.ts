// Wireshark's dissector as a second opinion on what our PCE and PCC send each other.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCodec, createPcc, definePlugin, find, Open, PcepError, toHex, withFlag } from 'pcepkit';
import { association, ConfiguredRanges, GlobalSource } from 'pcepkit/association';
import { builtins } from 'pcepkit/builtins';
import { disjointGroup } from 'pcepkit/disjoint';
import { ExcludedIpv4, ExcludedIpv6, ExcludedSrlg, ExcludedUnnumbered, Exrs, Xro } from 'pcepkit/exclusions';
import { Objective, SupplyObjective } from 'pcepkit/objectives';
import { NonBranchNodes, p2mp } from 'pcepkit/p2mp';
import {
  addressHop,
  AsHop,
  Ero,
  ExistingBandwidth,
  Iro,
  LabelHop,
  LoadBalancing,
  Metric,
  noPath,
  PathErrors,
  paths,
  RecordedIpv4,
  RecordedIpv6,
  RecordedLabel,
  RecordedUnnumbered,
  Rp,
  Rro,
  UnnumberedHop,
} from 'pcepkit/paths';
import { policies } from 'pcepkit/policies';
import { setupTypes } from 'pcepkit/setup-types';
import { RecordedSr, SR_MPLS, SrHop, srMpls } from 'pcepkit/sr-mpls';
import { srPolicy } from 'pcepkit/sr-policy';
import { Ipv6LspIdentifiers, Lsp, stateful } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { connectPair, hex, settle } from 'pcepkit/testing';
import { beforeAll, describe, expect, test } from 'vitest';
import { addressOf, networkOf } from '../plugins/pcecc/lab.js';
import { describeWith, tool } from './support.js';
import { codePointOf, comparable, FIELDS, valuesOf } from './tshark-fields.js';

const COMPLAINTS = ['_ws.malformed', '_ws.expert.message'];
const COLUMNS = ['pcep.msg', 'pcep.object', ...COMPLAINTS, ...Object.keys(FIELDS)];

/** What tshark reads in each message, as lists of values by field name. */
function dissect(messages, columns = COLUMNS) {
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-tshark-'));
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
  try {
    const dump = messages.map((bytes) => `000000 ${toHex(bytes).replace(/../g, '$& ')}\n`);
    writeFileSync(join(folder, 'dump.txt'), dump.join(''));
    run('text2pcap', '-T', '4189,4189', 'dump.txt', 'dump.pcap');
    const json = run(
      'tshark',
      '-n',
      '-r',
      'dump.pcap',
      '-T',
      'json',
      ...columns.flatMap((name) => ['-e', name]),
    );
    return JSON.parse(json).map((packet) => packet._source.layers);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const complaintsIn = (packet) => COMPLAINTS.flatMap((field) => packet[field] ?? []);

/** The fields in which tshark's reading differs from what `message` says. */
function differences(message, packet) {
  const meant = {
    'pcep.msg': [codePointOf(message)],
    'pcep.object': message.objects.map((object) => codePointOf(object)[0]),
    ...Object.fromEntries(Object.keys(FIELDS).map((field) => [field, valuesOf(message, field)])),
  };
  return Object.entries(meant)
    .map(([field, ours]) => ({ field, ours, theirs: (packet[field] ?? []).map(comparable) }))
    .filter(({ ours, theirs }) => JSON.stringify(ours) !== JSON.stringify(theirs));
}

/**
 * tshark 4.0 reads the 16-octet extended tunnel ID of IPV6-LSP-IDENTIFIERS as an integer, calls the message
 * malformed and stops there. It does the same with FRR's reports.
 */
const IPV6_LSP_BUG = 'Trying to fetch an unsigned integer with length 16';
const hitsIpv6LspBug = ({ message, packet }) =>
  find(find(message, Lsp), Ipv6LspIdentifiers) !== undefined && complaintsIn(packet).includes(IPV6_LSP_BUG);

/** tshark 4.0 reads an OP-CONF-ASSOC-RANGE TLV laid out as in RFC 8697 §5, and then loses its place. */
const hasRanges = ({ message }) => find(find(message, Open), ConfiguredRanges) !== undefined;

const V4 = { source: '192.0.2.1', destination: '192.0.2.9' };
const V6 = { source: '2001:db8::1', destination: '2001:db8::9' };
const unnumbered = { routerId: '192.0.2.3', interfaceId: 7 };
const rsvpHops = [
  addressHop('192.0.2.2'),
  LabelHop({ label: 1001 }),
  UnnumberedHop(unnumbered),
  AsHop({ loose: true, as: 64500 }),
  addressHop('2001:db8::9'),
];
const recordedHops = [
  RecordedIpv4({ address: '192.0.2.2' }),
  RecordedLabel({ label: 1001 }),
  RecordedUnnumbered(unnumbered),
  RecordedIpv6({ address: '2001:db8::9' }),
];
const links = [V4, V6].map(({ source, destination }) => ({ local: source, remote: destination }));
const nais = [
  undefined,
  V4.destination,
  V6.destination,
  ...links,
  ...links.map((link) => ({ ...link, localInterface: 7, remoteInterface: 8 })),
];
const srHops = nais.map((nai, i) => SrHop({ label: 16001 + i, nai }));

async function requestPaths({ pce, pcc, clock }) {
  const [server, client] = [pce.use(paths), pcc.use(paths)];
  server.answer(({ setupType }) => [
    Ero({ subobjects: setupType === SR_MPLS ? srHops : rsvpHops }),
    Metric({ type: 'te', value: 30 }),
  ]);
  await client.request({
    ...V4,
    bandwidth: 10e9,
    metric: 'te',
    bounds: { delay: 5000 },
    excludeAny: 1,
    includeAny: 2,
    includeAll: 4,
    setupPriority: 5,
    holdPriority: 3,
    rp: { reoptimisation: true, bidirectional: true, loose: true },
    objects: [
      Rro({ subobjects: recordedHops }),
      ExistingBandwidth({ bytesPerSecond: 1000 }),
      Iro({ subobjects: [addressHop('192.0.2.5', { loose: true })] }),
      LoadBalancing({ maxLsps: 4, minBytesPerSecond: 100 }),
    ],
  });
  await client.request({ ...V6, setupType: SR_MPLS, bounds: { sidDepth: 8 } });
  await client.requestSet([V4, V6], { linkDiverse: true, srlgDiverse: true });

  server.answer(({ bandwidth }) =>
    noPath(bandwidth ? { unsatisfied: [bandwidth] } : { unknownDestination: true }),
  );
  await client.request({ ...V4, bandwidth: 400e9 });
  await client.request(V4);

  server.answer(() => Promise.reject(new PcepError(PathErrors.StrictPathForbidden)));
  await expect(client.requestSet([V4, V4], { nodeDiverse: true })).rejects.toThrow(/5\/2/);

  server.answer(() => new Promise(() => {}));
  await Promise.all([expect(client.request(V4)).rejects.toThrow(/waited/), clock.advance(30_000)]);
  server.overload(60);
  server.recover();
}

async function controlLsps({ pce, pcc, pceSession }) {
  const [database, local] = [pce.use(stateful), pcc.use(stateful)];
  local.add({
    name: 'blue',
    ...V4,
    hops: rsvpHops,
    recordedHops,
    operational: 'up',
    bandwidth: 8e6,
    delegate: true,
  });
  local.add({ name: 'green', ...V4, hops: srHops, recordedHops: [RecordedSr({ label: 16001 })] });
  local.add({ name: 'violet', ...V6, hops: [addressHop(V6.destination)] });
  await settle();
  const blue = await database.update(database.get(pceSession.peer, 'blue'), {
    hops: [addressHop('192.0.2.9')],
  });
  await database.returnDelegation(blue);
  await database.remove(await database.initiate(pceSession, { name: 'red', ...V4, hops: srHops }));
}

async function excludeAndAssociate({ pce, pcc, pceSession }) {
  const excluded = [
    ExcludedIpv4({ address: '198.51.100.0', prefixLength: 24, attribute: 'interface', desired: true }),
    ExcludedIpv6({ address: '2001:db8::5' }),
    ExcludedUnnumbered({ ...unnumbered, attribute: 'srlg' }),
    ExcludedSrlg({ srlg: 777, desired: true }),
  ];
  const near = disjointGroup({ id: 7, source: V4.source, link: true, strict: true, objective: 'mss' });
  const far = disjointGroup({ id: 8, source: V6.source, node: true });
  const groups = [near, { ...far, tlvs: [...far.tlvs, GlobalSource({ source: 64500 })] }];
  const attributes = [...groups, Objective({ code: 'mbp' }), Xro({ subobjects: excluded })];

  const database = pce.use(stateful);
  const lsp = await database.initiate(pceSession, { name: 'grey', ...V4, hops: srHops, objects: attributes });
  pce.use(paths).answer(({ objects }) => noPath({ unsatisfied: [find(objects, Xro)] }));
  await pcc.use(paths).request({
    ...V4,
    rp: withFlag(Rp({ requestId: 0 }), SupplyObjective),
    objects: [
      ...groups,
      Objective({ code: 'mlp' }),
      Rro({ subobjects: recordedHops }),
      Iro({ subobjects: [Exrs({ subobjects: excluded.slice(0, 1) }), addressHop('192.0.2.5')] }),
      Xro({ failed: true, subobjects: excluded }),
    ],
  });
  await database.update(lsp, { objects: [{ ...near, remove: true }] });
}

/** Every message of one PCE and its PCCs, as it was given to the encoder and as it came out. */
async function converse() {
  const sent = [];
  const record = (speaker) =>
    speaker.on('message', (message, direction, session) => {
      if (direction === 'out') sent.push({ message, bytes: session.codec.encode(message) });
    });
  const recorder = definePlugin({ name: 'recorder', pce: record, pcc: record });
  const pair = await connectPair({
    plugins: [...builtins, recorder],
    pcc: {
      plugins: [srMpls({ msd: 10, resolvesNai: true }), stateful({ forwarding: { install: () => 'up' } })],
    },
  });
  await requestPaths(pair);
  await controlLsps(pair);
  await excludeAndAssociate(pair);

  // A PCC with LSPs from the start synchronises them, and one without SR has the shorter capability.
  const { clock, transport } = pair;
  const late = createPcc({ plugins: [setupTypes, paths, stateful, recorder], clock, transport });
  late.use(stateful).add({ name: 'amber', ...V4, hops: rsvpHops });
  await late.connect();
  const ranges = [{ type: 2, start: 4096, count: 256 }];
  const ranged = createPcc({ plugins: [...builtins, association({ ranges }), recorder], clock, transport });
  await ranged.connect({ localAddress: '192.0.2.2' });
  await settle();
  await Promise.all([late.close(), ranged.close(), pair.close()]);
  return sent;
}

describeWith('tshark', [tool('tshark'), tool('text2pcap')], () => {
  let sent;
  beforeAll(async () => {
    const messages = await converse();
    const packets = dissect(messages.map(({ bytes }) => bytes));
    expect(packets).toHaveLength(messages.length);
    sent = messages.map((one, i) => ({ ...one, packet: packets[i] }));
  });

  const messageKinds = [
    'Open',
    'Keepalive',
    'PCReq',
    'PCRep',
    'PCNtf',
    'PCErr',
    'Close',
    'PCRpt',
    'PCUpd',
    'PCInitiate',
  ];

  test.each(messageKinds)('reads each %s as we meant it, with no complaint', (kind) => {
    const ofKind = sent.filter((one) => one.message.kind === kind && !hitsIpv6LspBug(one) && !hasRanges(one));
    expect(ofKind).not.toEqual([]);
    for (const { message, bytes, packet } of ofKind) {
      expect.soft(complaintsIn(packet), toHex(bytes)).toEqual([]);
      expect.soft(differences(message, packet), toHex(bytes)).toEqual([]);
    }
  });

  test('reads the report of an IPv6 LSP at least as far as its sender', () => {
    const { packet } = sent.find(({ message }) => find(find(message, Lsp), Ipv6LspIdentifiers));
    expect(packet).toMatchObject({
      'pcep.tlv.symbolic-path-name': ['violet'],
      'pcep.tlv.ipv6-lsp-id.tunnel-sender-addr': [V6.source],
    });
  });

  test('reads an Open at least as far as its association ranges', () => {
    expect(sent.find(hasRanges).packet).toMatchObject({
      'pcep.op_conf_assoc_range.start_assoc': ['4096'],
      'pcep.op_conf_assoc_range.range': ['256'],
    });
  });

  test('is shown a value for every mapped field', () => {
    expect(Object.keys(FIELDS).filter((field) => !sent.some(({ packet }) => packet[field]))).toEqual([]);
  });

  test('sees the values that the application gave', () => {
    const first = (kind) => sent.find(({ message }) => message.kind === kind).packet;
    expect(first('PCReq')).toMatchObject({
      'pcep.bandwidth': ['1.25e+09', '1000'],
      'pcep.obj.lspa.setup_priority': ['5'],
    });
    expect(first('PCUpd')).toMatchObject({
      'pcep.subobj.ipv4.ipv4': ['192.0.2.9'],
      'pcep.bandwidth': ['1e+06'],
    });
    expect(first('PCInitiate')).toMatchObject({
      'pcep.tlv.symbolic-path-name': ['red'],
      'pcep.pst': ['1'],
      'pcep.subobj.sr.sid.label': ['16001', '16002', '16003', '16004', '16005', '16006', '16007'],
    });
  });

  test('reads the identity of an SR policy and of its candidate path', async () => {
    const { pce, pceSession, close } = await connectPair({
      plugins: builtins,
      pcc: { plugins: [srPolicy({ headEnd: true }), stateful({ forwarding: { install: () => 'up' } })] },
    });
    const both = [];
    pce.on('message', (message) => both.push(pceSession.codec.encode(message)));
    const named = { name: 'web', policyName: 'gold', candidateName: 'main' };
    const numbers = { colour: 100, preference: 200, discriminator: 7 };
    await pce
      .use(policies)
      .create(pceSession, { ...named, ...numbers, endpoint: V4.destination, hops: srHops.slice(0, 1) });
    const expected = {
      'pcep.tlv.extended_association_id.color': ['100'],
      'pcep.tlv.extended_association_id.ipv4_endpoint': [V4.destination],
      'pcep.tlv.sr_policy_name': ['gold'],
      'pcep.tlv.sr_policy_cpath_id.proto_origin': ['10'],
      'pcep.tlv.sr_policy_cpath_id.originator_ipv4_address': ['127.0.0.1'],
      'pcep.tlv.sr_policy_cpath_id.proto_discriminator': ['7'],
      'pcep.tlv.sr_policy_cpath_name': ['main'],
      'pcep.tlv.sr_policy_cpath_preference': ['200'],
    };
    expect(dissect(both, [...COMPLAINTS, ...Object.keys(expected)])).toEqual([expected, expected]);
    await close();
  });

  describe('can fail these checks', () => {
    const reply = (hop) => hex(`20 04 001c  02 12 000c 00000000 00000001  07 10 000c ${hop}`);
    const good = reply('01 08 c0000209 20 00  # an IPv4 hop');
    let packets;
    beforeAll(() => {
      packets = dissect([
        good,
        reply('01 08 c0000208 20 00  # another address'),
        reply('02 08 c0000209 20 00  # too short for IPv6'),
        hex('20 04 000c  02 12 0008 00000000  # an RP with no request ID'),
      ]);
    });

    test('by complaining of a bad subobject or object', () => {
      expect(packets.map((packet) => complaintsIn(packet).length > 0)).toEqual([false, false, true, true]);
    });

    test('by seeing another value', () => {
      const message = createCodec(builtins).decode(good);
      expect(differences(message, packets[0])).toEqual([]);
      expect(differences(message, packets[1])).toEqual([
        { field: 'pcep.subobj.ipv4.ipv4', ours: ['192.0.2.9'], theirs: ['192.0.2.8'] },
      ]);
    });
  });
});

describeWith('a request for a tree (RFC 8306)', [tool('tshark'), tool('text2pcap')], () => {
  test('tshark reads the flags, leaves and routes that we wrote', async () => {
    const pair = await connectPair({
      plugins: builtins,
      pce: { plugins: [topology({ network: networkOf('ab bc bd') })] },
    });
    const messages = [];
    pair.pcc.on('message', (message) => messages.push(pair.pcc.codec.encode(message)));
    const [a, b, c, d, z] = [...'abcdz'].map(addressOf);
    const objects = [NonBranchNodes({ subobjects: [addressHop(d)] })];
    await pair.pcc
      .use(p2mp)
      .request({ source: a, leaves: [c, d, z], compressed: true, objective: 'cheapest', objects });
    await pair.close();
    const common = {
      'pcep.rp.flags.n': ['1'],
      'pcep.rp.flags.e': ['1'],
      'pcep.rp.flags.f': ['0'],
      'pcep.obj.endpoint.p2mp.leaf': ['1'],
    };
    const expected = [
      {
        ...common,
        'pcep.object': ['2', '4', '21', '31'],
        'pcep.obj.end_point.destination_ipv4_address': [c, d, z],
        'pcep.obj.of.code': ['8'],
        'pcep.subobj.ipv4.ipv4': [d],
      },
      {
        ...common,
        'pcep.object': ['2', '4', '7', '29', '3', '28'],
        'pcep.obj.end_point.destination_ipv4_address': [c, d],
        'pcep.subobj.ipv4.ipv4': [b, c, b, d],
        'pcep.no_path_tlvs.p2mp': ['1'],
        'pcep.obj.unreach-destination.ipv4-addr': [z],
      },
    ];
    expect(
      dissect(messages.slice(0, 2), [...COMPLAINTS, ...Object.keys(Object.assign({}, ...expected))]),
    ).toEqual(expected);
  });
});
