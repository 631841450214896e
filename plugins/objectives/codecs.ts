import {
  defineError,
  defineFlag,
  defineObject,
  defineTlv,
  enumeration,
  extendGroup,
  list,
  Open,
  reserved,
  tlvs,
  type ValueOf,
} from 'pcepkit';
import { Request, Response, Rp, SyncVector, SyncVectorReply } from 'pcepkit/paths';
import { Initiation, Report, Update } from 'pcepkit/stateful';

/** The codes of RFC 5541 §4, RFC 8306 §3.6.1 and RFC 8800 §5.3. */
const code = enumeration(16, {
  mcp: 1,
  mlp: 2,
  mbp: 3,
  mbc: 4,
  mll: 5,
  mcc: 6,
  spt: 7,
  mct: 8,
  msl: 15,
  mss: 16,
  msn: 17,
});

/** The OF object (RFC 5541 §3.1). */
export const Objective = defineObject('objective', {
  class: 21,
  type: 1,
  fields: { code, reserved: reserved(16), tlvs: tlvs() },
});
/** The name or number of an objective function. */
export type ObjectiveCode = ValueOf<typeof Objective>['code'];

/** The OF-List TLV (RFC 5541 §2.1). In an OF object it names the function for child PCEs (RFC 8685 §3.4.2). */
export const ObjectiveList = defineTlv('objective-list', {
  type: 4,
  in: [Open, Objective],
  fields: { codes: list(code) },
});

/** The RP flag that asks for the objective function to be named in the reply (RFC 5541 §3.3). */
export const SupplyObjective = defineFlag('supplyObjective', { in: [Rp], mask: 0x80 });

/** The errors of RFC 5541. */
export const ObjectiveErrors = {
  NotAllowed: defineError('objective-not-allowed', {
    type: 5,
    value: 3,
    text: 'policy forbids this objective function',
  }),
  NotDisclosed: defineError('objective-not-disclosed', {
    type: 5,
    value: 4,
    text: 'policy forbids naming the objective function',
  }),
} as const;

export const additions = [
  extendGroup(Request, Objective, { after: 'metrics' }),
  extendGroup(SyncVector, Objective, { after: 'svec' }),
  extendGroup(Response, Objective, { among: 'paths' }),
  extendGroup(SyncVectorReply, Objective, { after: 'svec' }),
  extendGroup(Report, Objective, { among: 'attributes' }),
  extendGroup(Update, Objective, { after: 'ero' }),
  extendGroup(Initiation, Objective, { after: 'ero' }),
];
