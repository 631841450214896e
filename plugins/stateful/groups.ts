import { defineGroup, extendGroup, many, one, optional, type ValueOf } from 'pcepkit';
import {
  Bandwidth,
  Ero,
  ExistingBandwidth,
  Ipv4EndPoints,
  Ipv6EndPoints,
  Iro,
  Lspa,
  Metric,
  Request,
  Response,
  Rro,
} from 'pcepkit/paths';
import { Lsp, PCInitiate, PCRpt, PCUpd, Srp } from './codecs.js';
import { StatefulErrors as Errors } from './errors.js';

const srp = one(Srp, Errors.SrpMissing);
const lsp = one(Lsp, Errors.LspMissing);
const ero = one(Ero, Errors.EroMissing);
const intended = {
  lspa: optional(Lspa),
  bandwidth: optional(Bandwidth),
  metrics: many(Metric),
  iro: optional(Iro),
};

/** One report of a PCRpt (RFC 8231 §6.1). Attributes before an RRO are actual, and those after it intended. */
export const Report = defineGroup('report', {
  in: PCRpt,
  parts: {
    srp: optional(Srp),
    lsp,
    ero,
    attributes: many([Rro, Lspa, Bandwidth, ExistingBandwidth, Metric, Iro]),
  },
  startsWith: ['srp', 'lsp'],
  subject: 'srp',
  failure: Errors.ReportFailed,
});
/** A received report. */
export type Report = ValueOf<typeof Report>;

/** One request of a PCUpd (RFC 8231 §6.2). */
export const Update = defineGroup('update', {
  in: PCUpd,
  parts: { srp, lsp, ero, ...intended },
  startsWith: ['srp', 'lsp'],
  subject: 'srp',
  honoursMandatory: true,
  failure: Errors.InstantiationFailed,
});
/** A received update. */
export type Update = ValueOf<typeof Update>;

/** One request of a PCInitiate (RFC 8281 §5.1): it creates, removes or takes over an LSP. */
export const Initiation = defineGroup('initiation', {
  in: PCInitiate,
  parts: { srp, lsp, endPoints: optional([Ipv4EndPoints, Ipv6EndPoints]), ero: optional(Ero), ...intended },
  startsWith: ['srp', 'lsp'],
  subject: 'srp',
  honoursMandatory: true,
  failure: Errors.InstantiationFailed,
});
/** A received initiation. */
export type Initiation = ValueOf<typeof Initiation>;

/** RFC 8231 §6.4 and §6.5. */
export const additions = [
  extendGroup(Request, Lsp, { after: 'endPoints' }),
  extendGroup(Response, Lsp, { after: 'rp' }),
];
