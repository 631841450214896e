// A TCP relay on loopback that cuts connections in mid-message, and reads slowly.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

export async function startRelay(random, tally) {
  const pairs = new Set();
  const relay = {
    /** Where connections go. */
    target: undefined,
    /** Whether new connections may be given an octet to be cut at. */
    rough: true,
    port: 0,
    /** Picks a connection, to be cut within its next octets in one direction. */
    cutSoon() {
      const way = random.pick([...pairs].flatMap(({ ways }) => ways));
      if (way) way.left = random.below(300);
    },
    /** Stops reading one direction of a connection for a while. */
    stall(ms) {
      random.pick([...pairs].flatMap(({ ways }) => ways))?.stall(ms);
    },
    /** The same for all that the target sends to this port. */
    stallTowards(port, ms) {
      [...pairs].find(({ far }) => far.localPort === port)?.ways[1].stall(ms);
    },
    calm() {
      relay.rough = false;
      for (const { ways } of pairs) for (const way of ways) way.left = Infinity;
    },
    async close() {
      for (const { cut } of pairs) cut();
      await once(server.close(), 'close');
    },
  };

  function wayFrom(source, sink, cut) {
    let timer;
    const way = {
      left: relay.rough && random.chance(0.15) ? random.below(2000) : Infinity,
      stall(ms) {
        tally('stalls');
        source.pause();
        clearTimeout(timer);
        timer = setTimeout(() => source.resume(), ms);
      },
    };
    source.on('data', (chunk) => {
      const piece = chunk.subarray(0, way.left);
      way.left -= piece.length;
      if (piece.length === chunk.length) return void sink.write(piece);
      tally('cuts');
      source.pause();
      sink.write(piece, cut);
    });
    source.on('end', () => sink.end()).on('error', cut);
    source.on('close', () => clearTimeout(timer));
    return way;
  }

  const server = createServer({ noDelay: true }, (near) => {
    if (!relay.target) return void near.destroy();
    const far = connect({ ...relay.target, noDelay: true });
    const reset = random.chance(0.5);
    const cut = () => {
      pairs.delete(pair);
      for (const socket of [near, far]) {
        if (reset && socket.readyState === 'open') socket.resetAndDestroy();
        else socket.destroy();
      }
    };
    const pair = { far, cut, ways: [wayFrom(near, far, cut), wayFrom(far, near, cut)] };
    pairs.add(pair);
    for (const socket of [near, far]) socket.on('close', cut);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  relay.port = server.address().port;
  return relay;
}
