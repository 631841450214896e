import { BaseErrors, defineError, defineObject, defineTlv, PcepError, PCErr, u32 } from 'pcepkit';
import { describe, expect, test, vi } from 'vitest';
import {
  Declined,
  established,
  extension,
  Job,
  jobs,
  Memo,
  NoTask,
  open,
  Order,
  pcErr,
  Task,
  Ticket,
  wire,
} from '../support.js';

const order = (id, ...more) => [wire.ticket(id), wire.task(), ...more];
const SHORT_WEIGHT = wire.tlv(2, '00');
const raise = (thrown) => {
  throw thrown;
};

/** A PCE that records the tickets of the orders that reach its last handler. */
async function taking(spec = {}, codecs = []) {
  const side = await established('pce', { plugins: [jobs, extension(codecs, spec)] });
  const taken = [];
  side.speaker.on(Order, ({ ticket }) => taken.push(ticket.id));
  return { ...side, taken };
}

describe('a bad group is refused alone', () => {
  test.each([
    ['a missing object', [wire.ticket(2)], 'PCErr 252/2 #2'],
    ['a missing first object', [wire.task()], 'PCErr 252/1'],
    ['a malformed TLV', [wire.ticket(2), wire.task(SHORT_WEIGHT)], 'PCErr 10/11 #2'],
    [
      'a malformed TLV in the object that the PCErr repeats',
      [wire.ticket(2, SHORT_WEIGHT), wire.task()],
      'PCErr 10/11 #2',
    ],
    ['a malformed subobject', order(2, 'ca10 0008 01 04 0000'), 'PCErr 10/11 #2'],
    ['an unknown class with the P flag', order(2, '6312 0004'), 'PCErr 3/1 #2'],
    ['an unknown type with the P flag', order(2, 'c922 0004'), 'PCErr 3/2 #2'],
    ['a stray object with the P flag', order(2, 'cb12 0008 00000009'), 'PCErr 4/1 #2'],
  ])('for %s', async (_, bad, answer) => {
    const { say, taken, session } = await taking();
    expect(await say(wire.job(...order(1), ...bad, ...order(3)))).toEqual([answer]);
    expect([taken, session.state]).toEqual([[1, 3], 'up']);
  });
});

test('every missing object has its own PCEP-ERROR in one PCErr', async () => {
  expect(await (await taking()).say(wire.job())).toEqual(['PCErr 252/1 252/2']);
});

test('unknown objects without the P flag are passed over, even before the first group', async () => {
  const { say, taken } = await taking();
  expect([await say(wire.job('6310 0004', ...order(1, '6310 0004'))), taken]).toEqual([[], [1]]);
});

test('a declaration chooses the answer to its own malformation, for an object too', async () => {
  const Size = defineTlv('size', { type: 9, in: [Task], fields: { n: u32 }, malformed: Declined });
  const Stamp = defineObject('stamp', { class: 210, type: 1, fields: { n: u32 }, malformed: Declined });
  const { say } = await taking({}, [Size, Stamp]);
  expect(await say(wire.job(wire.ticket(1), wire.task(wire.tlv(9)), ...order(2, 'd210 0004')))).toEqual([
    'PCErr 252/4 #1',
    'PCErr 252/4 #2',
  ]);
});

test('a message with no groups reaches its handler whole, unless it is malformed', async () => {
  const { speaker, say, session } = await taking();
  const handler = vi.fn();
  speaker.on(Memo, handler);
  expect(await say(wire.message(201, wire.task(SHORT_WEIGHT)), wire.message(201))).toEqual(['PCErr 10/11']);
  expect(handler.mock.calls).toEqual([[Memo(), session]]);
});

describe.each([
  ['throws', raise],
  ['rejects', async (thrown) => raise(thrown)],
])('a handler that %s', (_, fail) => {
  const failing = (thrown) =>
    taking({ pce: (pce) => void pce.on(Order, ({ ticket }) => ticket.id === 1 && fail(thrown)) });

  test.each([
    ['a declared error sends it', new PcepError(Declined), 'PCErr 252/4 #1', ['declined']],
    [
      "a bug sends the group's failure",
      new TypeError('bug'),
      'PCErr 252/3 #1',
      ['handler-failed', 'job-failed'],
    ],
    [
      'a value with no text sends it too',
      Object.create(null),
      'PCErr 252/3 #1',
      ['handler-failed', 'job-failed'],
    ],
    [
      'an error that cannot be encoded sends it too',
      new PcepError(Declined, '', { tlvs: [null] }),
      'PCErr 252/3 #1',
      ['handler-failed', 'job-failed'],
    ],
  ])('%s, and costs one group', async (_, thrown, answer, codes) => {
    const side = await failing(thrown);
    expect(await side.say(wire.job(...order(1), ...order(2)))).toEqual([answer]);
    expect([side.taken.at(-1), side.codes(), side.session.state]).toEqual([2, codes, 'up']);
  });

  test('is answered even if the object to repeat all but fills a message', async () => {
    const long = new PcepError(Declined, '', { objects: [Task()] });
    const { say } = await failing(long);
    const ticket = wire.ticket(1, wire.tlv(1, new Uint8Array(65508)));
    expect(await say(wire.job(ticket, wire.task()))).toEqual(['PCErr 252/4 #1']);
  });

  test('an error that closes ends the session after its PCErr', async () => {
    const Fatal = defineError('fatal', { type: 253, value: 1, text: 'fatal', closes: true });
    const { say, events } = await failing(new PcepError(Fatal));
    expect(await say(wire.job(...order(1)))).toEqual(['PCErr 253/1 #1', 'Close unexplained']);
    expect(events).toEqual(['up', 'down fatal']);
  });

  test('over a PCErr causes no PCErr', async () => {
    const { speaker, say, codes } = await taking();
    speaker.on(PCErr, () => fail(new PcepError(Declined)));
    expect(await say(pcErr(2, 0))).toEqual([]);
    expect(codes()).toContain('declined');
  });
});

test('a handler that outlives its session has not failed', async () => {
  const { speaker, say, codes } = await taking();
  speaker.on(Order, async (_, session) => {
    session.close();
    await null;
    session.send(Memo());
  });
  expect([await say(wire.job(...order(1))), codes()]).toEqual([['Close unexplained'], []]);
});

test('object checks, group checks and handlers run in that order, and can be removed', async () => {
  const calls = [];
  const { speaker, say } = await taking({ pce: (pce) => void pce.on(Order, () => calls.push('plugin')) });
  const undo = [
    speaker.on(Order, () => calls.push('application')),
    speaker.check(Order, () => calls.push('group')),
    speaker.check(Ticket, (ticket, _, group) => calls.push(group.ticket === ticket && 'object')),
    speaker.on(Job, () => calls.push('message')),
  ];
  await say(wire.job(...order(1)));
  undo.forEach((remove) => remove());
  await say(wire.job(...order(2)));
  expect(calls).toEqual(['message', 'object', 'group', 'plugin', 'application', 'plugin']);
});

test("a relaxation lifts another plugin's check only where it applies", async () => {
  const { speaker, say, taken } = await taking({
    pce: (pce) => void pce.check(Order, () => raise(new PcepError(Declined))),
  });
  speaker.relax({ error: Declined, when: ([ticket]) => ticket.id === 2 });
  expect([await say(wire.job(...order(1), ...order(2))), taken]).toEqual([['PCErr 252/4 #1'], [2]]);
});

test('a relaxation stands in for a missing object, in both directions', async () => {
  const substitute = Task({ urgent: true });
  const relaxation = { error: NoTask, when: () => true, substitute };
  const { speaker, say, session } = await taking({ pce: (pce) => void pce.relax(relaxation) });
  const handler = vi.fn();
  speaker.on(Order, handler);
  expect(await say(wire.job(wire.ticket(1)))).toEqual([]);
  expect(handler.mock.calls[0][0].task).toBe(substitute);
  expect(session.compose(Order, [Ticket({ id: 1 })]).objects).toHaveLength(1);
});

describe('unknown messages (RFC 5440 §6.9)', () => {
  const UNKNOWN = wire.message(99, 'ffffffff');

  test.each([
    ['an unknown type', 'pce', UNKNOWN],
    ['a message for the other role', 'pcc', wire.job(...order(1))],
    ['another Open', 'pce', open()],
  ])('%s gets error 2, and the session lives', async (_, role, input) => {
    const { say, session } = await established(role);
    expect([await say(input), session.state]).toEqual([['PCErr 2/0'], 'up']);
  });

  test.each(['pce', 'pcc'])('a %s closes at the fifth within a minute', async (role) => {
    const { say, after } = await established(role);
    await say(UNKNOWN);
    await after(60_000);
    await say(UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN);
    await after(59_999);
    expect(await say(UNKNOWN, UNKNOWN)).toEqual(['PCErr 2/0', 'Close unknown-messages']);
  });
});

test('unknown requests have a limit of their own (RFC 5440 §7.4.2)', async () => {
  const { speaker, say } = await established('pce', { maxUnknownRequests: 2, maxUnknownMessages: 2 });
  speaker.on(Order, () => raise(new PcepError(BaseErrors.UnknownRequest)));
  expect(await say(wire.message(99), wire.job(...order(1), ...order(2), ...order(3)))).toEqual([
    'PCErr 2/0',
    'PCErr 8/0 #1',
    'PCErr 8/0 #2',
    'Close unknown-requests',
  ]);
});
