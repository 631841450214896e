import { builtinMutator, codec } from '../seeds.js';
import { captureTarget } from './capture.js';
import { codecTarget } from './codec.js';
import { hexTarget } from './hex.js';
import { jsonTarget } from './json.js';
import { scannerTarget } from './scanner.js';
import { sessionTarget } from './session.js';
import { FIXTURES, topologyTarget } from './topology.js';

const ofMessages = (create, variant) => async () => create(codec, await builtinMutator(), variant);

/**
 * By name, what makes each target. A target runs one case with the dice that it is given, and throws a
 * finding. It calls `trial.input` before the product sees an input, and `trial.accept` if the product took it.
 */
export const targets = {
  scanner: ofMessages(scannerTarget),
  codec: ofMessages(codecTarget),
  pce: ofMessages(sessionTarget, 'pce'),
  pcc: ofMessages(sessionTarget, 'pcc'),
  pcap: ofMessages(captureTarget, 'pcap'),
  pcapng: ofMessages(captureTarget, 'pcapng'),
  hex: ofMessages(hexTarget),
  encode: ofMessages(jsonTarget),
  ...Object.fromEntries(
    Object.keys(FIXTURES).map((format) => [`topology-${format}`, async () => topologyTarget(format)]),
  ),
};
