import { createMemoryTransport, Keepalive } from 'pcepkit';
import { settle } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
import {
  connected,
  established,
  Job,
  Label,
  Memo,
  open,
  Order,
  Route,
  speakerOf,
  Task,
  thrownBy,
  Ticket,
  wire,
} from '../support.js';

const bulky = (id) => Memo({ objects: [Ticket({ id, tlvs: [Label({ text: 'x'.repeat(8000) })] })] });
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

test('the messages of one turn leave in one write', async () => {
  const { session, peer, say } = await established('pce');
  const write = vi.spyOn(peer.connection.other, 'write');
  upTo(3).forEach(() => session.send(Keepalive()));
  expect([(await say()).length, write.mock.calls.length]).toEqual([3, 1]);
});

test('a message that cannot be encoded leaves nothing behind', async () => {
  const { session, say } = await established('pce');
  session.send(Memo());
  expect(() => session.send(Memo({ objects: [Task(), Ticket({ id: -1 })] }))).toThrow();
  session.send(Memo());
  expect(await say()).toEqual(['Memo', 'Memo']);
});

test('nothing is sent before the session is up, after it has ended, or by the wrong role', async () => {
  const { speaker, say } = await connected('pce');
  let session;
  speaker.on('message', (_, __, given) => (session = given));
  const refusal = (message) => thrownBy(() => session.send(message)).code;
  await say(open());
  expect(refusal(Memo())).toBe('bad-state');
  await say(Keepalive());
  expect(refusal(Job())).toBe('misplaced');
  session.close();
  expect(refusal(Memo())).toBe('closed');
});

test('beforeSend can add to a group, and stop an object', async () => {
  const { speaker, session, peer } = await established('pcc');
  speaker.beforeSend(Order, (objects) => [Route(), ...objects]);
  speaker.beforeSend(Ticket, ({ id }) => expect(id, 'unlucky').not.toBe(13));
  expect(() => session.send(Order, [Ticket({ id: 13 }), Task()])).toThrow('unlucky');
  session.send(Order, [Ticket({ id: 1 }), Task()]);
  expect(await peer.send()).toEqual([Job({ objects: [Ticket({ id: 1 }), Task(), Route()] })]);
});

describe('with a slow reader', () => {
  test('a sender that waits for `drained` queues little, and everything arrives in order', async () => {
    const { session, peer, say } = await established('pcc');
    peer.connection.pause();
    let sent = 0;
    const sending = (async () => {
      for (; sent < 200; sent++) {
        session.send(bulky(sent));
        if (session.congested) await session.drained();
      }
    })();
    await settle();
    expect(sent).toBeLessThan(20);
    peer.connection.resume();
    await sending;
    expect(await say()).toEqual(upTo(200).map((id) => `Memo #${id}`));
  });

  test('a PCE stops reading requests until its answers have left', async () => {
    const { speaker, peer, say } = await established('pce');
    let answered = 0;
    speaker.on(Order, ({ ticket }, session) => (answered++, session.send(bulky(ticket.id))));
    peer.connection.pause();
    for (const id of upTo(50)) await say(wire.job(wire.ticket(id), wire.task()));
    expect(answered).toBeLessThan(20);
    peer.connection.resume();
    expect(await say()).toEqual(upTo(50).map((id) => `Memo #${id}`));
  });

  test('the session ends at maxQueuedBytes, which releases those who wait', async () => {
    const { session, peer, events } = await established('pce', { maxQueuedBytes: 200_000 });
    peer.connection.pause();
    upTo(15).forEach((id) => session.send(bulky(id)));
    const drained = session.drained();
    expect(thrownBy(() => upTo(20).forEach((id) => session.send(bulky(id)))).code).toBe('closed');
    await drained;
    expect(events).toEqual(['up', 'down queue-full']);
  });

  test('a PCE that has stopped reading still notices that the peer has gone', async () => {
    const { session, peer, events } = await established('pce');
    peer.connection.pause();
    upTo(15).forEach((id) => session.send(bulky(id)));
    await settle();
    peer.connection.end();
    await settle();
    expect(events).toEqual(['up', 'down transport']);
  });
});

test('two PCEs that flood each other both drain', async () => {
  const transport = createMemoryTransport();
  const sides = [speakerOf('pce', { transport }).speaker, speakerOf('pce', { transport }).speaker];
  await sides[0].listen();
  await sides[1].connect();
  await settle();
  let arrived = 0;
  for (const side of sides) {
    side.on(Memo, () => arrived++);
    upTo(30).forEach((id) => side.sessions[0].send(bulky(id)));
  }
  await settle();
  expect(arrived).toBe(60);
});
