import { createPce, defineGroup, defineObject, extendGroup, one, optional, UnknownObject } from 'pcepkit';
import { expect, test } from 'vitest';
import {
  established,
  extension,
  Job,
  jobs,
  NoTask,
  Order,
  Route,
  Task,
  thrownBy,
  Ticket,
  wire,
} from '../support.js';

const Stamp = defineObject('stamp', { class: 210, type: 1, fields: {} });
const kinds = ({ objects }) => objects.map(({ kind }) => kind).join(' ');
const withCodecs = (...codecs) => ({ plugins: [jobs, extension([Stamp, ...codecs])] });

test('a group has its parts by name, and all objects in wire order', async () => {
  const { speaker, say } = await established('pce');
  const orders = [];
  speaker.on(Order, (order) => orders.push(order));
  await say(wire.job(wire.ticket(1), 'ca10 0004', wire.task(), '6310 0004', 'ca10 0004'));
  expect(orders).toMatchObject([{ ticket: { id: 1 }, task: Task(), routes: [Route(), Route()] }]);
  expect(kinds(orders[0])).toBe('ticket route task unknown-object route');
});

test('groups with and without their optional first object are told apart', async () => {
  const Loose = defineGroup('loose', {
    in: Job,
    parts: { ticket: optional(Ticket), task: one(Task, NoTask) },
    startsWith: ['ticket', 'task'],
    when: () => true,
  });
  const { speaker, say } = await established('pce', withCodecs(Loose));
  const seen = [];
  speaker.on(Loose, ({ ticket }) => seen.push(ticket?.id));
  await say(wire.job(wire.task(), wire.ticket(1), wire.task(), wire.task(), wire.ticket(2), wire.task()));
  expect(seen).toEqual([undefined, 1, undefined, 2]);
});

test("a group with `when` claims its runs from another plugin's message", async () => {
  const Stamped = defineGroup('stamped', {
    in: Job,
    parts: { stamp: optional(Stamp) },
    when: ([first]) => first.kind === 'stamp',
  });
  const { speaker, say } = await established('pce', withCodecs(Stamped));
  const seen = [];
  for (const group of [Order, Stamped])
    speaker.on(group, (value) => seen.push(`${group.kind}: ${kinds(value)}`));
  await say(wire.job('d210 0004', 'ca10 0004', wire.ticket(1), wire.task()));
  expect(seen).toEqual(['stamped: stamp route', 'order: ticket task']);
});

test.each([
  [undefined, 'ticket task route route stamp unknown-object'],
  [{ after: 'ticket' }, 'ticket stamp task route route unknown-object'],
  [{ among: 'routes' }, 'ticket task route stamp route unknown-object'],
])('an object added with %j is sent in its place', async (place, expected) => {
  const { session, peer } = await established('pcc', withCodecs(extendGroup(Order, Stamp, place)));
  session.send(Order, [
    UnknownObject({ class: 9, type: 1 }),
    Route(),
    Stamp(),
    Route(),
    Task(),
    Ticket({ id: 1 }),
  ]);
  expect((await peer.send()).map(kinds)).toEqual([expected]);
});

test('an added object may carry the P flag', async () => {
  const { say } = await established('pce', withCodecs(extendGroup(Order, Stamp)));
  expect(await say(wire.job(wire.ticket(1), wire.task(), 'd212 0004'))).toEqual([]);
});

test('a group is not sent with an object missing or out of place', async () => {
  const { session, say } = await established('pcc', withCodecs());
  expect(() => session.send(Order, [Task()])).toThrow('cannot send this order: no ticket');
  expect(thrownBy(() => session.send(Order, [Ticket({ id: 1 }), Task(), Stamp()])).code).toBe('misplaced');
  expect(await say()).toEqual([]);
});

test.each([
  [
    defineGroup('order', { in: Job, parts: {}, when: () => true }),
    'plugins "jobs" and "extra" both declare a group "order"',
  ],
  [
    defineGroup('other', { in: Job, parts: {} }),
    'plugins "jobs" and "extra" both declare a group Job without "when"',
  ],
  [extendGroup(Order, Stamp, { after: 'nothing' }), '"order" has no part "nothing"'],
])('a grammar that cannot work is refused at load (%#)', (declaration, message) => {
  expect(() => createPce(withCodecs(declaration))).toThrow(message);
});
