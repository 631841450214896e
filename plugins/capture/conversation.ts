import type { Connection } from 'pcepkit';
import { addressPair, type End, Flag } from './packets.js';
import type { Recording } from './recording.js';

/** Fits Ethernet in both families. */
const SEGMENT_SIZE = 1440;
/** Half of the window that each end advertises, so that it never seems to fill. */
const MAX_UNACKNOWLEDGED = 32768;
const DYNAMIC_PORTS = { first: 49152, count: 16384 };
const NOTHING = new Uint8Array(0);

interface Party extends End {
  unacknowledged: number;
  finished: boolean;
}

/** Makes up the faultless TCP exchange that would have carried the octets of one connection. */
export class Conversation {
  readonly local: Party;
  readonly remote: Party;

  /** Without `listeningPort` we dialled, from a port that a transport does not tell and that is made up too. */
  constructor(
    private readonly recording: Recording,
    { localAddress, remoteAddress, remotePort }: Connection,
    listeningPort?: number,
  ) {
    const serial = recording.nextConnection();
    const [near, far] = addressPair(localAddress, remoteAddress);
    // Readers tell two connections of one port pair apart by their first sequence numbers.
    const start = { next: Math.imul(serial + 1, 0x9e3779b1) >>> 0, unacknowledged: 0, finished: false };
    const port = listeningPort ?? DYNAMIC_PORTS.first + (serial % DYNAMIC_PORTS.count);
    this.local = { ...start, address: near!, port };
    this.remote = { ...start, address: far!, port: remotePort };
    const client = listeningPort === undefined ? this.local : this.remote;
    this.emit(client, Flag.syn);
    this.emit(this.peerOf(client), Flag.syn | Flag.ack);
    this.emit(client, Flag.ack);
  }

  send(from: Party, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length && !from.finished; at += SEGMENT_SIZE) {
      const last = at + SEGMENT_SIZE >= bytes.length;
      this.emit(from, Flag.ack | (last ? Flag.psh : 0), bytes.subarray(at, at + SEGMENT_SIZE));
      if (from.unacknowledged >= MAX_UNACKNOWLEDGED) this.emit(this.peerOf(from), Flag.ack);
    }
  }

  finish(from: Party): void {
    if (from.finished) return;
    from.finished = true;
    this.emit(from, Flag.fin | Flag.ack);
    this.emit(this.peerOf(from), Flag.ack);
  }

  /** The connection is gone: in good order, or with a failure, which is shown as a reset by the peer. */
  close(failed: boolean): void {
    const parties = [this.remote, this.local];
    if (failed) this.emit(this.remote, Flag.rst | Flag.ack);
    for (const party of parties) {
      party.finished ||= failed;
      this.finish(party);
    }
  }

  private peerOf(party: Party): Party {
    return party === this.local ? this.remote : this.local;
  }

  private emit(from: Party, flags: number, payload: Uint8Array = NOTHING): void {
    const to = this.peerOf(from);
    this.recording.add({ from, to, flags, payload });
    from.next = (from.next + payload.length + (flags & (Flag.syn | Flag.fin) ? 1 : 0)) >>> 0;
    from.unacknowledged += payload.length;
    to.unacknowledged = 0;
  }
}
