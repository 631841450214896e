import { Ero, Metric } from 'pcepkit/paths';
import { PathSetupType, SetupTypeCapability } from 'pcepkit/setup-types';
import { SrCapability, SrHop } from 'pcepkit/sr-mpls';
import { open, rp } from '../paths/support.js';

/** The capability TLV of a peer with RSVP-TE and SR-MPLS. */
export const srListing = (capability = { unlimitedMsd: true }) =>
  SetupTypeCapability({ setupTypes: [0, 1], tlvs: [SrCapability({ msd: 0, ...capability })] });
export const srOpen = (capability) => open(srListing(capability));
export const srRp = (requestId) => rp(requestId, { tlvs: [PathSetupType({ setupType: 1 })] });
export const segments = (...fields) => Ero({ subobjects: fields.map((one) => SrHop(one)) });
export const labels = (count) => segments(...Array.from({ length: count }, (_, i) => ({ label: 16001 + i })));
export const depth = (value, bound = true) => Metric({ type: 'sidDepth', bound, value });
