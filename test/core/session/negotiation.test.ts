import {
  defineFlag,
  defineGroup,
  defineMessage,
  defineObject,
  definePlugin,
  defineTlv,
  extendGroup,
  Open,
  PcepError,
  u32,
  UnknownTlv,
  withFlag,
} from 'pcepkit';
import { connectPair } from 'pcepkit/testing';
import { expect, test, vi } from 'vitest';
import {
  connected,
  Declined,
  established,
  extension,
  Job,
  jobs,
  Memo,
  open,
  Order,
  Task,
  thrownBy,
  Ticket,
  wire,
} from '../support.js';

const Capability = defineTlv('capability', { type: 50, in: [Open], fields: { level: u32 } });
const Ping = defineMessage('Ping', { type: 210 });
const Pings = defineGroup('pings', { in: Ping, parts: {} });
const Stamp = defineObject('stamp', { class: 210, type: 1, fields: {} });
const Seal = defineTlv('seal', { type: 9, in: [Task], fields: {}, unnegotiated: Declined });
const Fragile = defineFlag('fragile', { in: [Task], mask: 2 });
const codecs = [Capability, Ping, Pings, Stamp, Seal, Fragile, extendGroup(Order, Stamp)];
const capable = (spec) => extension(codecs, { capability: Capability({ level: 1 }), ...spec });
const extra = capable();
const plugins = [jobs, extra];
const CAPABLE_OPEN = open(30, 120, wire.tlv(50, '00000001'));

test('a plugin, and those that require it, are in use only if both Opens have its capability', async () => {
  const above = definePlugin({ name: 'above', requires: [extra] });
  for (const [peerOpen, expected] of [
    [CAPABLE_OPEN, true],
    [open(), false],
  ]) {
    const { session, first } = await established('pce', { plugins: [...plugins, above] }, peerOpen);
    expect(first[0].objects[0].tlvs).toEqual([Capability({ level: 1 })]);
    expect([session.negotiated(extra), session.negotiated(above), session.permits(Seal)]).toEqual(
      Array(3).fill(expected),
    );
    expect(session.negotiated(jobs)).toBe(true);
  }
});

test.each([
  ['message', [Ping()]],
  ['group', [Pings, []]],
  ['object', [Memo({ objects: [Stamp()] })]],
  ['TLV', [Memo({ objects: [Task({ tlvs: [Seal()] })] })]],
  ['flag', [Memo({ objects: [withFlag(Task(), Fragile)] })]],
])('a %s is sent only to a peer that negotiated its plugin', async (_, what) => {
  const without = await established('pce', { plugins });
  const error = thrownBy(() => without.session.send(...what));
  expect([error.code, await without.say()]).toEqual(['not-negotiated', []]);
  expect(error.message).toContain('"extra"');
  const { session, say } = await established('pce', { plugins }, CAPABLE_OPEN);
  session.send(...what);
  expect(await say()).toHaveLength(1);
});

test.each([
  ['message', wire.message(210), 'PCErr 2/0'],
  ['object with the P flag', wire.job(wire.ticket(1), wire.task(), 'd212 0004'), 'PCErr 4/1 #1'],
  ['TLV that declares an error', wire.job(wire.ticket(1), wire.task(wire.tlv(9))), 'PCErr 252/4 #1'],
])('a received %s of a plugin that was not negotiated is refused', async (_, input, answer) => {
  expect(await (await established('pce', { plugins })).say(input)).toEqual([answer]);
  expect(await (await established('pce', { plugins }, CAPABLE_OPEN)).say(input)).toEqual([]);
});

test("a plugin's hooks and list of sessions leave out a peer that lacks it", async () => {
  const hook = vi.fn();
  const watching = capable({
    pce(pce) {
      for (const what of ['up', Job, Order]) pce.on(what, hook);
      for (const what of [Order, Task]) pce.check(what, hook);
      for (const what of [Order, Task]) pce.beforeSend(what, hook);
      return pce;
    },
  });
  const { speaker, session, say } = await established('pce', { plugins: [jobs, watching] });
  await say(wire.job(wire.ticket(1), wire.task()));
  session.send(Memo(session.compose(Order, [Ticket({ id: 1 }), Task()])));
  expect([hook.mock.calls, speaker.use(watching).sessions]).toEqual([[], []]);
});

test.each([
  [false, undefined, true],
  [false, { extra: false }, false],
  [true, undefined, false],
  [true, { extra: true }, true],
])('with optIn %s and enable %j, advertised and in use is %s', async (optIn, enable, expected) => {
  const options = { plugins: [jobs, capable({ optIn })], peer: () => ({ enable }) };
  const { session } = await established('pce', options, CAPABLE_OPEN);
  expect([session.localOpen.tlvs.length > 0, session.negotiated(extra)]).toEqual([expected, expected]);
});

test('the TLVs of our Open are sent by ascending type', async () => {
  const pce = (speaker) =>
    speaker.advertise((tlvs) => tlvs.push(UnknownTlv({ type: 65520 }), UnknownTlv({ type: 16 })));
  const { first } = await connected('pce', { plugins: [jobs, capable({ pce })] });
  expect(first[0].objects[0].tlvs.map(({ type, kind }) => type ?? kind)).toEqual([16, 'capability', 65520]);
});

test.each([
  ['negotiate', new PcepError(Declined), ['PCErr 252/4'], 'declined'],
  ['negotiate', new TypeError('bug'), [], 'handler-failed'],
  ['identify', new TypeError('bug'), [], 'handler-failed'],
  ['advertise', new TypeError('bug'), [], 'handler-failed'],
])('a hook for %s that throws %s ends that session', async (hook, thrown, answers, code) => {
  const pce = (speaker) =>
    speaker[hook](() => {
      throw thrown;
    });
  const { say, codes, peer } = await connected('pce', { plugins: [jobs, capable({ pce })] });
  expect([await say(CAPABLE_OPEN), codes(), peer.ended]).toEqual([answers, [code], true]);
});

test('a malformed capability is an invalid Open', async () => {
  const { say } = await connected('pce', { plugins });
  expect(await say(open(30, 120, wire.tlv(50)))).toEqual(['PCErr 1/1']);
});

test('code points apply to one peer, for elements and for errors', async () => {
  const codePoints = { Job: 77, declined: [19, 252] };
  const pair = await connectPair({
    plugins: [jobs],
    pce: { peer: (address) => (address === '192.0.2.1' ? { codePoints } : undefined) },
    pcc: { codePoints },
  });
  const errors = [];
  pair.pcc.on('error', (error) => errors.push(error));
  pair.pce.on(Order, () => Promise.reject(new PcepError(Declined)));
  pair.pccSession.send(Order, [Ticket({ id: 1 }), Task()]);
  await pair.clock.advance(0);
  expect(errors).toMatchObject([{ code: 'declined', numbers: { type: 19, value: 252 } }]);
  expect([pair.pceSession.codec.encode(Job())[1], pair.pce.codec.encode(Job())[1]]).toEqual([77, 200]);
});
