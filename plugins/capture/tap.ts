import { type Connection, observe, type Transport } from 'pcepkit';
import { Conversation } from './conversation.js';
import type { Recording } from './recording.js';

function tap(below: Connection, recording: Recording, listeningPort?: number): Connection {
  const conversation = new Conversation(recording, below, listeningPort);
  const { local, remote } = conversation;
  return observe(below, {
    received: (chunk) => conversation.send(remote, chunk),
    sent: (bytes) => conversation.send(local, bytes),
    ended: () => conversation.finish(local),
    closed: (error) => conversation.close(error !== undefined),
  });
}

/** The same transport, with all that passes through it added to `recording`. */
export function tapped(below: Transport, recording: Recording): Transport {
  return {
    async listen(at, accept) {
      let { port } = at;
      const listener = await below.listen(at, (connection) => accept(tap(connection, recording, port)));
      port = listener.port;
      return listener;
    },
    connect: async (to, signal) => tap(await below.connect(to, signal), recording),
  };
}
