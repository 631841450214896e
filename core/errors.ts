/** Failures that have no PCEP-ERROR of their own. docs/errors.md explains each. */
export const LOCAL_ERROR_CODES = [
  'bad-version',
  'bad-length',
  'overrun',
  'truncated',
  'too-deep',
  'wrong-size',
  'bad-value',
  'too-long',
  'misplaced',
  'bad-declaration',
  'clash',
  'missing-plugin',
  'cyclic-plugins',
  'bad-option',
  'not-negotiated',
  'bad-state',
  'timeout',
  'aborted',
  'cancelled',
  'closed',
  'dead-timer',
  'queue-full',
  'over-limit',
  'transport',
  'peer-error',
  'handler-failed',
  'bad-topology',
  'work-limit',
  'not-leader',
  'bad-store',
  'store-failed',
] as const;

/** The `code` of a {@link PcepError} that was not declared with {@link defineError}. */
export type LocalErrorCode = (typeof LOCAL_ERROR_CODES)[number];

/** An Error-Type and Error-value pair (RFC 5440 §7.15). */
export interface ErrorNumbers {
  readonly type: number;
  readonly value: number;
}

/** A declared PCEP error. Its `kind` becomes the `code` of the errors raised with it. */
export interface ErrorDefinition extends ErrorNumbers {
  readonly category: 'error';
  readonly kind: string;
  readonly text: string;
  /** The session ends after this error is sent. */
  readonly closes?: boolean;
}

/** Declares a PCEP error. Throw `new PcepError(TheError)` in a handler to send it. */
export function defineError(kind: string, spec: Omit<ErrorDefinition, 'category' | 'kind'>): ErrorDefinition {
  return Object.freeze({ category: 'error', kind, ...spec });
}

/** What a {@link PcepError} can carry besides its code. */
export interface ErrorDetails {
  readonly cause?: unknown;
  /** The numbers of the PCErr that stands for this error. */
  readonly numbers?: ErrorNumbers;
  /** The peer reported this error to us. */
  readonly fromPeer?: boolean;
  /** Octet offset in the input, or in the message being encoded. */
  readonly offset?: number;
  /** The place in a message, such as `PCRpt/lsp[1]/symbolic-path-name[0]/name`, or in a file. */
  readonly path?: string;
  /** TLVs for the PCEP-ERROR object. */
  readonly tlvs?: readonly { readonly kind: string }[];
  /** Objects that follow the PCEP-ERROR object, where a specification asks for them. */
  readonly objects?: readonly { readonly kind: string }[];
}

const BRAND = Symbol.for('pcepkit.error');

/** Every error that pcepkit raises. Programs should test `code`; the wording may change. */
export class PcepError extends Error implements ErrorDetails {
  override name = 'PcepError';
  readonly code: LocalErrorCode | (string & {});
  /** The message without the place. */
  readonly reason: string;
  declare readonly definition?: ErrorDefinition;
  declare readonly numbers?: ErrorNumbers;
  declare readonly fromPeer?: boolean;
  declare readonly offset?: number;
  declare readonly path?: string;
  declare readonly tlvs?: ErrorDetails['tlvs'];
  declare readonly objects?: ErrorDetails['objects'];

  constructor(code: LocalErrorCode | ErrorDefinition, detail?: string, details: ErrorDetails = {}) {
    const { cause, ...rest } = details;
    const reason =
      typeof code === 'string' ? (detail ?? code) : [code.text, detail].filter(Boolean).join(': ');
    const place = [rest.offset === undefined ? '' : `offset ${rest.offset}`, rest.path].filter(Boolean);
    super(place.length ? `${reason} (at ${place.join(', ')})` : reason, cause === undefined ? {} : { cause });
    this.code = typeof code === 'string' ? code : code.kind;
    this.reason = reason;
    if (typeof code !== 'string') {
      Object.defineProperty(this, 'definition', { value: code });
      this.numbers = { type: code.type, value: code.value };
    }
    Object.assign(this, rest);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** A CommonJS plugin in an ES module program has its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== PcepError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return value instanceof Error && BRAND in value;
  }
}

/** The constructor arguments that say what `error` says, so that it can be raised again with a place. */
export function restate(error: unknown): [LocalErrorCode | ErrorDefinition, string] {
  if (!(error instanceof PcepError)) return ['bad-value', messageOf(error)];
  if (!error.definition) return [error.code as LocalErrorCode, error.reason];
  return [error.definition, error.reason.slice(error.definition.text.length + ': '.length)];
}

export function messageOf(error: unknown): string {
  try {
    return error instanceof Error ? error.message : String(error);
  } catch {
    return 'a value that has no text';
  }
}
