/**
 * Core: field types, codecs, sessions, transports and the plugin host.
 * @module pcepkit
 */
export { formatAddress, isIpv6, parseAddress } from './address.js';
export { checkKeys, synchronous } from './arguments.js';
export * from './base/codecs.js';
export { BaseErrors } from './base/errors.js';
export type { Clock } from './clock.js';
export { find, findAll, hasFlag, type Holder, is, withFlag } from './codec/access.js';
export type { Codec } from './codec/codec.js';
export type { Cursor } from './codec/cursor.js';
export type { StreamDecoder } from './codec/decoding.js';
export {
  type ChildSpec,
  type CodePoint,
  type Declared,
  type Defined,
  defineFlag,
  defineMessage,
  defineObject,
  defineSubobject,
  defineTlv,
  defineVendorBody,
  type Definition,
  type ElementErrors,
  type FlagDefinition,
  type Message,
  OpaqueBody,
  type PcepObject,
  type Role,
  UnknownMessage,
  UnknownObject,
  UnknownSubobject,
  UnknownTlv,
  UnknownVendorBody,
  type ValueOf,
} from './codec/definitions.js';
export { type Damage, DecodeError } from './codec/faults.js';
export type {
  AnyField,
  BitsField,
  ChildOf,
  ChildrenField,
  CountedField,
  Defaulted,
  Element,
  ExtraFlags,
  Field,
  Fields,
  FieldValue,
  FlagMember,
  FlagsField,
  Inside,
  IrregularField,
  OctetsField,
  Random,
} from './codec/field-types.js';
export {
  bytes,
  type ChildrenOptions,
  countedOctets,
  custom,
  enumeration,
  f32,
  flags,
  ipv4,
  ipv6,
  irregular,
  list,
  reserved,
  struct,
  subobjects,
  text,
  tlvs,
  u16,
  u32,
  u64,
  u8,
  uint,
  vendorBody,
  withDefault,
} from './codec/fields.js';
export type { Names, Sighting } from './codec/names.js';
export type { Reader } from './codec/reader.js';
export type { CodePoints } from './codec/registry.js';
export type { Writer } from './codec/writer.js';
export {
  defineError,
  type ErrorDefinition,
  type ErrorDetails,
  type ErrorNumbers,
  type LocalErrorCode,
  PcepError,
} from './errors.js';
export { createCodec } from './host/assemble.js';
export type { ConnectionLimits } from './host/admission.js';
export type { ConnectOptions } from './host/dialer.js';
export type { SpeakerOptions } from './host/options.js';
export {
  type AnyPlugin,
  type CommonOptions,
  type Declaration,
  definePlugin,
  type Plugin,
  type PluginSpec,
} from './host/plugin.js';
export type { Steps } from './host/slicer.js';
export { createPcc, createPce, type Pcc, type Pce, type Speaker } from './host/speaker.js';
export {
  defineGroup,
  extendGroup,
  type Group,
  type GroupExtension,
  type GroupRules,
  many,
  one,
  optional,
  type Part,
  type Received,
} from './session/groups.js';
export type { Events, Relaxation } from './session/hooks.js';
export type { TimerPolicy } from './session/machine.js';
export type { Session, SessionOptions, Waiter, WaitOptions } from './session/session.js';
export { fromHex, printable, quote, toHex } from './text.js';
export { createMemoryTransport } from './transport/memory.js';
export { type ConnectionObserver, observe } from './transport/observe.js';
export { type SocketSource, tcp } from './transport/tcp.js';
export type {
  Connection,
  ConnectionEvents,
  Endpoint,
  Listener,
  PeerCertificate,
  TlsDetails,
  Transport,
} from './transport/transport.js';
