import type { Connection, Transport } from 'pcepkit';
import { Conversation } from './conversation.js';
import type { Recording } from './recording.js';

function tap(below: Connection, recording: Recording, listeningPort?: number): Connection {
  const conversation = new Conversation(recording, below, listeningPort);
  const { local, remote } = conversation;
  const { localAddress, remoteAddress, remotePort, tls } = below;
  return {
    localAddress,
    remoteAddress,
    remotePort,
    tls,
    get queuedBytes() {
      return below.queuedBytes;
    },
    start: (events) =>
      below.start({
        data(chunk) {
          conversation.send(remote, chunk);
          events.data(chunk);
        },
        drain: () => events.drain(),
        close(error) {
          conversation.close(error !== undefined);
          events.close(error);
        },
      }),
    write(bytes) {
      conversation.send(local, bytes);
      return below.write(bytes);
    },
    pause: () => below.pause(),
    resume: () => below.resume(),
    end() {
      conversation.finish(local);
      below.end();
    },
  };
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
