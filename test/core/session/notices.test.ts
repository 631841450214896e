import { Notice, Notification, PcepError } from 'pcepkit';
import { expect, test } from 'vitest';
import { Declined, errorObject, established, thrownBy, Ticket, wire } from '../support.js';

const [first, second] = [errorObject(252, 1), errorObject(99, 9)];
const { ticket } = wire;

test.each([
  [
    'the order of RFC 5440 §6.7',
    [ticket(1), ticket(2), first, ticket(3), second],
    ['no-ticket 1,2', 'peer-error 3'],
  ],
  ["FRR's order", [first, ticket(1), second, ticket(2)], ['no-ticket 1', 'peer-error 2']],
  ['a general error first', [first, ticket(1), second], ['no-ticket ', 'peer-error 1']],
  ['two errors together', [ticket(1), first, second], ['no-ticket 1']],
  ['no error', [ticket(1)], ['peer-error 1']],
  ['nothing', [], ['peer-error ']],
  ['a malformed TLV', [ticket(1, wire.tlv(2)), first], ['malformed-object ']],
])('a PCErr with %s is reported, and never answered', async (_, objects, expected) => {
  const { speaker, say } = await established('pce');
  const seen = [];
  speaker.on('error', (error, _, subjects) => seen.push(`${error.code} ${subjects.map(({ id }) => id)}`));
  expect([await say(wire.message(6, ...objects)), seen]).toEqual([[], expected]);
});

test("a peer's error is put into words, with its numbers", async () => {
  const { say, errors } = await established('pce');
  await say(wire.message(6, first, second));
  expect(errors).toMatchObject([
    {
      message: 'no ticket: PCErr 252/1, 99/9 from 192.0.2.1',
      fromPeer: true,
      numbers: { type: 252, value: 1 },
    },
  ]);
});

test('a PCNtf is handled notice by notice', async () => {
  const { speaker, say } = await established('pce');
  const seen = [];
  speaker.on(Notice, ({ notifications, objects }) => seen.push([objects[0].id, notifications[0].value]));
  await say(wire.message(5, ticket(7), '0c10 0008 0000 01 01', ticket(8), '0c10 0008 0000 01 02'));
  expect(seen).toEqual([
    [7, 1],
    [8, 2],
  ]);
});

test.each([
  ['pce', undefined, 1],
  ['pce', true, 0],
  ['pcc', undefined, 0],
  ['pcc', false, 1],
])(
  'a %s with subjectsFirst %s puts the request at index %i, with P and I clear',
  async (role, subjectsFirst, index) => {
    const { session, peer } = await established(role, { subjectsFirst });
    const subjects = [Ticket({ id: 1, mandatory: true, ignored: true })];
    session.sendError(new PcepError(Declined), subjects);
    session.notify(Notification({ type: 1, value: 1 }), subjects);
    expect((await peer.send()).map(({ objects }) => objects[index])).toEqual([
      Ticket({ id: 1 }),
      Ticket({ id: 1 }),
    ]);
  },
);

test('an error with no numbers cannot be sent', async () => {
  const { session } = await established('pce');
  expect(thrownBy(() => session.sendError(new PcepError('timeout'))).code).toBe('bad-value');
});
