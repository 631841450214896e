/**
 * Cisco's encodings from before the RFCs, some of which FRR shares.
 * @module pcepkit/cisco
 */
import { definePlugin, extendGroup } from 'pcepkit';
import { Report, stateful } from 'pcepkit/stateful';
import { vendor } from 'pcepkit/vendor';
import {
  CiscoBandwidth,
  CiscoBinding,
  CiscoColour,
  CiscoInformation,
  CiscoPreference,
  IosXeBinding,
} from './codecs.js';
import { type CiscoOptions, setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export {
  CiscoBandwidth,
  CiscoBinding,
  CiscoColour,
  CiscoInformation,
  CiscoPreference,
  IosXeBinding,
} from './codecs.js';
export type { CiscoOptions } from './pcc.js';

/** Reads these from any peer. With `policies`, it adds the encodings `cisco` and `frr`. */
export const cisco = definePlugin<CiscoOptions, void, void>({
  name: 'cisco',
  options: ['headEnd'],
  requires: [stateful, vendor],
  codecs: [
    CiscoInformation,
    CiscoColour,
    CiscoPreference,
    CiscoBinding,
    IosXeBinding,
    CiscoBandwidth,
    extendGroup(Report, CiscoBandwidth, { among: 'attributes' }),
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
