// The transitions of RFC 5440 Appendix A from OpenWait on. host/dialer.test.ts has Idle and TCPPending.
import { find, Keepalive, Open } from 'pcepkit';
import { connectPair } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { brief, connected, established, KEEPALIVE, open, openObject, pcErr, wire } from '../support.js';

const CLOSE = '20 07 000c  0f10 0008 0000 00 01';
const PICKY = { acceptTimers: { keepalive: [10, 40] } };
const proposal = (...timers) => pcErr(1, 4, openObject(...timers));
const timersIn = (message) => [find(message, Open).keepalive, find(message, Open).deadTimer];

function expectEnded(side, code) {
  expect([side.peer.ended, side.clock.pending, side.speaker.sessions]).toEqual([true, 0, []]);
  expect([...side.codes(), ...side.events].at(-1)).toBe(code);
}

describe.each(['pce', 'pcc'])('a %s', (role) => {
  describe('on connecting', () => {
    test.each([
      [{}, [30, 120]],
      [{ keepalive: 100 }, [100, 255]],
      [{ keepalive: 5, deadTimer: 7 }, [5, 7]],
      [{ keepalive: 0, deadTimer: 120 }, [0, 0]],
    ])('with %j sends an Open with the timers %j', async (options, timers) => {
      const { first } = await connected(role, options);
      expect([brief(first), timersIn(first[0])]).toEqual([['Open'], timers]);
    });
  });

  describe('in OpenWait', () => {
    test('acknowledges an Open, and is up only after the Keepalive', async () => {
      const { say, events } = await connected(role);
      expect([await say(open()), [...events]]).toEqual([['Keepalive'], []]);
      expect([await say(KEEPALIVE), events]).toEqual([[], ['up']]);
    });

    test('gives up after a minute with 1/2', async () => {
      const side = await connected(role);
      expect([await side.after(59_999), await side.after(1)]).toEqual([[], ['PCErr 1/2']]);
      expectEnded(side, 'open-wait-expired');
    });

    test.each([
      ['a Keepalive', KEEPALIVE],
      ['a Close', CLOSE],
      ['an unknown message', wire.message(99)],
      ['an empty Open', wire.message(1)],
      ['two OPEN objects', wire.message(1, openObject(), openObject())],
      ['another object', wire.message(1, wire.task())],
      ['a short OPEN object', wire.message(1, '0110 0004')],
      ['a TLV beyond the OPEN object', open(30, 120, '0010 0004')],
    ])('answers %s with 1/1, and reads no further', async (_, input) => {
      const side = await connected(role);
      expect(await side.say(input, open(), KEEPALIVE)).toEqual(['PCErr 1/1']);
      expectEnded(side, 'invalid-open');
    });

    test.each([
      ['header', '40 01 000c  0110 0008 20 1e 78 01'],
      ['OPEN object', '20 01 000c  0110 0008 40 1e 78 01'],
    ])('answers version 2 in the %s with 1/8', async (_, input) => {
      const side = await connected(role);
      expect(await side.say(input)).toEqual(['PCErr 1/8']);
      expectEnded(side, 'unsupported-version');
    });

    test("gives the peer's PCErr as the reason for ending", async () => {
      const side = await connected(role);
      expect(await side.say(pcErr(9, 1))).toEqual(['PCErr 1/1']);
      expectEnded(side, 'second-session');
    });

    test('refuses timers that are not negotiable with 1/3', async () => {
      const side = await connected(role, { acceptTimers: { keepalive: [10, 40], negotiable: false } });
      expect(await side.say(open(5, 20))).toEqual(['PCErr 1/3']);
      expectEnded(side, 'not-negotiable');
    });

    test.each([
      [{ keepalive: [10, 40] }, [5, 20], [10, 40]],
      [{ keepalive: [10, 40] }, [0, 0], [10, 40]],
      [{ keepalive: [0, 0] }, [30, 120], [0, 0]],
      [{ deadTimer: [10, 100] }, [30, 120], [30, 100]],
      [{ deadTimer: [10, 200] }, [30, 0], [30, 120]],
      [{ deadTimer: [4, 20] }, [30, 120], [5, 20]],
    ])('with the policy %j answers %j with 1/4 and the workable %j', async (acceptTimers, given, offered) => {
      const { peer, say, events } = await connected(role, { acceptTimers });
      const answers = await peer.send(open(...given));
      expect([brief(answers), timersIn(answers[0])]).toEqual([['PCErr 1/4'], offered]);
      expect([await say(KEEPALIVE, open(...offered)), events]).toEqual([['Keepalive'], ['up']]);
    });

    test('refuses a second unacceptable Open with 1/5', async () => {
      const side = await connected(role, PICKY);
      expect(await side.say(open(5, 20), KEEPALIVE, open(6, 24))).toEqual(['PCErr 1/4', 'PCErr 1/5']);
      expectEnded(side, 'still-unacceptable');
    });

    test('waits a fresh minute for the second Open', async () => {
      const { say, after } = await connected(role, PICKY);
      await say(open(5, 20));
      await after(50_000);
      await say(KEEPALIVE);
      expect([await after(59_999), await after(1)]).toEqual([[], ['PCErr 1/2']]);
    });
  });

  describe('in KeepWait', () => {
    async function waiting(options) {
      const side = await connected(role, options);
      await side.after(50_000);
      await side.say(open());
      return side;
    }

    test('gives up after a fresh minute with 1/7', async () => {
      const side = await waiting();
      expect([await side.after(59_999), await side.after(1)]).toEqual([[], ['PCErr 1/7']]);
      expectEnded(side, 'keep-wait-expired');
    });

    test.each([
      ['a Keepalive that holds an object', wire.message(2, wire.task()), ['PCErr 1/1'], 'invalid-open'],
      ['a malformed message', wire.message(2, '00000000'), ['PCErr 1/1'], 'invalid-open'],
      ['another Open', open(), ['PCErr 1/1'], 'invalid-open'],
      ['a Close', CLOSE, [], 'closed'],
      ['a refusal', pcErr(1, 3), [], 'not-negotiable'],
      ['1/4 with no proposal', pcErr(1, 4), [], 'negotiable'],
      ['a proposal outside the policy', proposal(5, 20), ['PCErr 1/6'], 'unacceptable-proposal'],
      [
        'a proposal that its own keepalives would break',
        proposal(30, 10),
        ['PCErr 1/6'],
        'unacceptable-proposal',
      ],
    ])('ends on %s', async (_, input, answers, code) => {
      const side = await waiting(PICKY);
      expect(await side.say(input)).toEqual(answers);
      expectEnded(side, code);
    });

    test('adopts a proposal, restarts the timer, and then keeps to it', async () => {
      const { peer, say, after } = await waiting();
      await after(50_000);
      expect((await peer.send(proposal(10, 40))).map(timersIn)).toEqual([[10, 40]]);
      expect(await after(59_999)).toEqual([]);
      await say(KEEPALIVE);
      await after(0);
      expect(await after(20_000)).toEqual(['Keepalive', 'Keepalive']);
    });

    test('refuses a second proposal with 1/6', async () => {
      const { say } = await waiting();
      expect(await say(proposal(10, 40), proposal(11, 44))).toEqual(['Open', 'PCErr 1/6']);
    });

    test('comes up after both ends rejected the first Open', async () => {
      const { say, events } = await connected(role, PICKY);
      expect(await say(open(5, 20), proposal(20, 80))).toEqual(['PCErr 1/4', 'Open']);
      expect([await say(open(10, 40), KEEPALIVE), events]).toEqual([['Keepalive'], ['up']]);
    });
  });

  describe('when up', () => {
    test('sends a Keepalive only after that long without sending anything', async () => {
      const { session, after } = await established(role);
      expect([await after(29_999), await after(1)]).toEqual([[], ['Keepalive']]);
      await after(20_000);
      session.send(Keepalive());
      expect([await after(29_999), await after(1)]).toEqual([['Keepalive'], ['Keepalive']]);
    });

    test("closes after the peer's dead timer, which any whole message restarts", async () => {
      const side = await established(role, { keepalive: 0 }, open(2, 8));
      await side.after(7000);
      await side.say(wire.message(201));
      await side.after(7000);
      await side.say('20 02');
      expect([await side.after(999), await side.after(1)]).toEqual([[], ['Close dead-timer']]);
      expectEnded(side, 'down dead-timer');
    });

    test.each([
      [0, 8],
      [30, 0],
    ])('never gives up on a peer with keepalive %i, dead timer %i', async (...timers) => {
      const { session, after } = await established(role, { keepalive: 0 }, open(...timers));
      expect([await after(1e9), session.state]).toEqual([[], 'up']);
    });

    test.each([
      ['object', wire.job('c810 0000'), 'bad-length'],
      ['common header', '00000000', 'bad-version'],
    ])('closes with reason 3 on a bad %s', async (_, input, code) => {
      const side = await established(role);
      expect(await side.say(input, wire.message(99))).toEqual(['Close malformed']);
      expectEnded(side, `down ${code}`);
    });

    test('sends nothing after a Close', async () => {
      const side = await established(role);
      expect(await side.say(CLOSE, wire.message(99))).toEqual([]);
      expectEnded(side, 'down closed');
    });

    test('sends one Close however often it is asked to', async () => {
      const side = await established(role);
      side.session.close();
      side.session.close();
      expect([await side.say(), side.events]).toEqual([['Close unexplained'], ['up', 'down closed']]);
    });
  });

  test.each([
    ['OpenWait', [], 'transport'],
    ['KeepWait', [open()], 'transport'],
    ['UP', [open(), KEEPALIVE], 'down transport'],
  ])('releases everything when the connection ends in %s', async (_, inputs, code) => {
    const side = await connected(role);
    await side.say(...inputs);
    side.peer.connection.end();
    await side.say();
    expectEnded(side, code);
  });

  test('stays closed when a listener closes it during the handshake', async () => {
    const side = await connected(role);
    side.speaker.on('message', (_, direction, session) => direction === 'out' && session.close());
    await side.say(open());
    await side.after(120_000);
    expect(side.codes()).toEqual(['closed']);
  });
});

test('two ends that reject each other agree on unequal timers, and stay up', async () => {
  const acceptTimers = { keepalive: [10, 40] };
  const { pceSession, clock } = await connectPair({
    pce: { keepalive: 1, acceptTimers },
    pcc: { keepalive: 60, acceptTimers },
  });
  await clock.advance(600_000);
  expect(pceSession).toMatchObject({
    state: 'up',
    localOpen: { keepalive: 10 },
    peerOpen: { keepalive: 40 },
  });
});
