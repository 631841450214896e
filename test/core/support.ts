// A made-up extension that uses every kind of declaration, so that core is tested with no built-in plugin.
import {
  bytes,
  Close,
  createCodec,
  createMemoryTransport,
  createPcc,
  createPce,
  defineError,
  defineGroup,
  defineMessage,
  defineObject,
  definePlugin,
  defineSubobject,
  defineTlv,
  defineVendorBody,
  ErrorObject,
  find,
  findAll,
  flags,
  ipv4,
  many,
  one,
  reserved,
  subobjects,
  text,
  tlvs,
  u32,
  u8,
  vendorBody,
} from 'pcepkit';
import { createFakeClock, hex, scriptedPeer, settle } from 'pcepkit/testing';

export const Job = defineMessage('Job', { type: 200, to: 'pce' });
export const Memo = defineMessage('Memo', { type: 201 });
export const Ticket = defineObject('ticket', { class: 200, type: 1, fields: { id: u32, tlvs: tlvs() } });
export const Task = defineObject('task', {
  class: 201,
  type: 1,
  fields: { flags: flags(32, { urgent: 0x1 }), tlvs: tlvs() },
});
export const Route = defineObject('route', {
  class: 202,
  type: 1,
  fields: { subobjects: subobjects({ topBit: 'loose' }) },
});
export const Vendor = defineObject('vendor', { class: 203, type: 1, fields: { body: vendorBody() } });
export const Label = defineTlv('label', { type: 1, in: [Ticket, Task], fields: { text } });
export const Weight = defineTlv('weight', { type: 2, in: [Ticket, Task], fields: { grams: u32 } });
export const Box = defineTlv('box', { type: 3, in: [Task], fields: { tlvs: tlvs() } });
export const Item = defineTlv('item', { type: 1, in: [Box], fields: { data: bytes() } });
export const InnerBox = defineTlv('inner-box', { type: 3, in: [Box], fields: { tlvs: tlvs({ like: Box }) } });
export const Hop = defineSubobject('hop', {
  type: 1,
  in: [Route],
  fields: { address: ipv4, prefixLength: u8, reserved: reserved(8) },
});
export const Acme = defineVendorBody('acme', { enterprise: 32473, in: [Vendor], fields: { tlvs: tlvs() } });
export const Colour = defineTlv('colour', { type: 1, in: [Acme], fields: { colour: u32 } });

export const NoTicket = defineError('no-ticket', { type: 252, value: 1, text: 'no ticket' });
export const NoTask = defineError('no-task', { type: 252, value: 2, text: 'no task' });
export const Failed = defineError('job-failed', { type: 252, value: 3, text: 'the job failed' });
export const Declined = defineError('declined', { type: 252, value: 4, text: 'declined' });

export const Order = defineGroup('order', {
  in: Job,
  parts: { ticket: one(Ticket, NoTicket), task: one(Task, NoTask), routes: many(Route) },
  startsWith: ['ticket', 'task'],
  subject: 'ticket',
  honoursMandatory: true,
  failure: Failed,
});

export const elements = [Ticket, Task, Route, Vendor, Label, Weight, Box, Item, InnerBox, Hop, Acme, Colour];
export const jobs = definePlugin({
  name: 'jobs',
  codecs: [Job, Memo, ...elements, NoTicket, NoTask, Failed, Declined, Order],
});
export const codec = createCodec([jobs]);

/** A plugin on top of `jobs`, and a codec with one. */
export const extension = (codecs, spec = {}) =>
  definePlugin({ name: 'extra', requires: [jobs], codecs, ...spec });
export const codecWith = (...codecs) => createCodec([jobs, extension(codecs)]);

/** One of everything, laid out as RFC 5440 §6.1, §7.1 and §7.2 and RFC 3209 §4.3.3 draw the headers. */
export const JOB = hex(`
  20 c8 0060                     #  0 Job, 96 octets
  c8 12 0010  00000007           #  4 ticket 7, P flag
    0001 0003 616263 00          # 12   label "abc"
  c9 10 0028  00000001           # 20 task, urgent
    0003 0014                    # 28   box
      0001 0001 ff 000000        # 32     item
      0003 0008                  # 40     inner box
        0001 0002 beef 0000      # 44       item
    0002 0004 000003e8           # 52   weight 1000
  ca 10 0014                     # 60 route
    01 08 c0000201 20 00         # 64   strict 192.0.2.1/32
    81 08 c6336400 18 00         # 72   loose 198.51.100.0/24
  cb 11 0010  00007ed9           # 80 vendor, I flag, enterprise 32473
    0001 0004 00000064           # 88   colour 100
`);

// Framing written apart from the encoder, for inputs too many or too long to spell out.
export const join = (...parts) =>
  new Uint8Array(Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : part))));
const word = (high, low) => Uint8Array.of(high >> 8, high, low >> 8, low);
const framed = (head, body) => join(word(head, 4 + body.length), body);
export const wire = {
  message: (type, ...objects) => framed(0x2000 | type, join(...objects)),
  object: (classAndFlags, ...body) => framed(classAndFlags, join(...body)),
  tlv(type, ...parts) {
    const value = join(...parts);
    return join(word(type, value.length), value, new Uint8Array(-value.length & 3));
  },
  job: (...objects) => wire.message(200, ...objects),
  ticket: (id, ...inside) => wire.object(0xc810, word(0, id), ...inside),
  task: (...inside) => wire.object(0xc910, '00000000', ...inside),
};

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('nothing was thrown');
}

const octet = (value) => value.toString(16).padStart(2, '0');
export const KEEPALIVE = '20 02 0004';
/** RFC 5440 figure 9: version 1, the two timers, session 1. */
export const openObject = (keepalive = 30, deadTimer = 120, ...inside) =>
  wire.object(0x0110, `20 ${octet(keepalive)} ${octet(deadTimer)} 01`, ...inside);
export const open = (...values) => wire.message(1, openObject(...values));
/** RFC 5440 figure 20. */
export const errorObject = (type, value) => wire.object(0x0d10, `0000 ${octet(type)} ${octet(value)}`);
export const pcErr = (type, value, ...more) => wire.message(6, errorObject(type, value), ...more);

/** Messages in a few words each, such as "PCErr 1/4" or "Close malformed". A ticket is shown as "#7". */
export const brief = (messages) =>
  messages.map((message) =>
    [
      message.kind,
      ...findAll(message, ErrorObject).map(({ type, value }) => `${type}/${value}`),
      ...findAll(message, Ticket).map(({ id }) => `#${id}`),
      find(message, Close)?.reason,
    ]
      .filter(Boolean)
      .join(' '),
  );

/** A PCE or PCC in memory, with its events recorded. */
export function speakerOf(role, options = {}) {
  const { clock = createFakeClock(), transport = createMemoryTransport() } = options;
  const speaker = (role === 'pce' ? createPce : createPcc)({ plugins: [jobs], ...options, clock, transport });
  const events = [];
  const errors = [];
  speaker.on('up', () => events.push('up'));
  speaker.on('down', (_, reason) => events.push(`down ${reason.code}`));
  speaker.on('error', (error) => errors.push(error));
  const dial = async (localAddress = '192.0.2.1') =>
    scriptedPeer(await transport.connect({ host: '127.0.0.1', port: 4189, localAddress }), speaker.codec);
  return { speaker, clock, transport, events, errors, dial, codes: () => errors.map(({ code }) => code) };
}

/** The same, connected to a scripted peer that has sent nothing yet. `first` is what that peer was sent. */
export async function connected(role, options) {
  const side = speakerOf(role, options);
  let peer;
  if (role === 'pce') {
    await side.speaker.listen();
    peer = await side.dial();
  } else {
    await side.transport.listen({ host: '127.0.0.1', port: 4189 }, (connection) => {
      peer = scriptedPeer(connection, side.speaker.codec);
    });
    side.speaker.connect({ retries: 0, reconnect: false }).catch(() => {});
  }
  await settle();
  const say = async (...items) => brief(await peer.send(...items));
  const after = async (ms) => (await side.clock.advance(ms), brief(peer.take()));
  return { ...side, peer, first: peer.take(), say, after };
}

/** The same, with the session up. */
export async function established(role, options, peerOpen = open()) {
  const side = await connected(role, options);
  await side.say(peerOpen, KEEPALIVE);
  return { ...side, session: side.speaker.sessions[0] };
}
