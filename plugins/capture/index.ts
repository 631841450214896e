/**
 * Records sessions to a pcap file that Wireshark and `pcepkit decode` open.
 * @module pcepkit/capture
 */
import { definePlugin, type Speaker } from 'pcepkit';
import type { Recording } from './recording.js';
import { tapped } from './tap.js';

export { openRecording, Recording, type RecordingOptions, type RecordingSink } from './recording.js';

/** Options of {@link capture}. */
export interface CaptureOptions {
  /** Where the packets go. Several speakers may share one, and you close it. Without it nothing is recorded. */
  readonly recording?: Recording;
}

function record(speaker: Speaker, { recording }: CaptureOptions): void {
  if (recording) speaker.wrapTransport((below) => tapped(below, recording));
}

/**
 * Records every octet that is sent or received, malformed ones too. Listed before `pceps` it records TLS;
 * listed after it, the PCEP inside.
 */
export const capture = definePlugin({ name: 'capture', options: ['recording'], pce: record, pcc: record });
