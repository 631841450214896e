import { type ChildOf, PcepError, type PcepObject, quote, type Session } from 'pcepkit';
import { bindingFor, PathBinding } from 'pcepkit/binding';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { SRV6 } from 'pcepkit/srv6';
import {
  type Candidate,
  discriminatorFor,
  POLICY_FEATURES,
  type Policy,
  type PolicyFeatures,
} from './policy.js';

/** The part of an LSP that holds its policy. */
export interface PolicyElements {
  readonly objects: readonly PcepObject[];
  /** Of the LSP object. */
  readonly tlvs: readonly ChildOf<'lsp'>[];
}

/** A way to write an SR policy, as a plugin adds it. */
export interface PolicyEncoding {
  readonly name: string;
  /** The plugin that implements it. It is not used with peers that this is kept from. */
  readonly plugin: { readonly id: string };
  /** Of the encodings that a peer's Open suggests, the one with the highest rank is used. */
  readonly rank: number;
  detect(session: Session): boolean;
  /** A request with any other feature is refused. */
  readonly carries: readonly (keyof PolicyFeatures)[];
  /** An update can change what it carries. Otherwise that takes a new LSP. */
  readonly updatable?: boolean;
  /** Says what else about this candidate it cannot carry. There is no session for a PCC's own LSP. */
  objection?(candidate: Candidate, session: Session | undefined): string | false | undefined;
  write(candidate: Candidate): PolicyElements;
  /** What these elements say in this encoding. Without a `colour`, it only fills gaps in what the others say. */
  read(elements: PolicyElements, session: Session | undefined): Policy | undefined;
}

/** What `use(policies)` gives on either side, for the plugins that add encodings. */
export interface PolicyEncodings {
  define(encoding: PolicyEncoding): void;
}

/** RFC 9604's TLV for a candidate's binding SID, if it has one. */
export function bindingTlvs({ bindingSid, setupType }: Candidate): PathBinding[] {
  if (bindingSid === undefined) return [];
  return [
    bindingSid === 'any'
      ? PathBinding({ type: setupType === SRV6 ? 'sid' : 'label' })
      : bindingFor(bindingSid),
  ];
}

export const withoutGaps = (policy: Policy): Policy =>
  Object.fromEntries(Object.entries(policy).filter(([, value]) => value !== undefined));

export class Encodings {
  /** Highest rank first. */
  readonly all: PolicyEncoding[] = [];

  readonly define = (encoding: PolicyEncoding): void => {
    const earlier = this.all.find(({ name }) => name === encoding.name);
    if (earlier)
      throw new PcepError(
        'clash',
        `plugins ${quote(earlier.plugin.id)} and ${quote(encoding.plugin.id)} both define the encoding ${quote(encoding.name)}`,
      );
    this.all.push(encoding);
    this.all.sort((a, b) => b.rank - a.rank);
  };

  named(name: string): PolicyEncoding {
    const encoding = this.all.find((one) => one.name === name);
    if (encoding) return encoding;
    throw new PcepError(
      'bad-option',
      `there is no encoding ${quote(name)}; loaded are ${quote(this.all.map((one) => one.name))}`,
    );
  }

  /** Throws rather than leave anything out. */
  write(
    encoding: PolicyEncoding,
    given: Omit<Candidate, 'discriminator'> & PolicyFeatures,
    session?: Session,
  ): PolicyElements {
    if (given.setupType !== SR_MPLS && given.setupType !== SRV6)
      throw new PcepError('bad-value', `an SR policy is SR-MPLS or SRv6, not setup type ${given.setupType}`);
    const candidate = { ...given, discriminator: given.discriminator ?? discriminatorFor(given.name) };
    const lacking = POLICY_FEATURES.filter(
      (feature) => given[feature] !== undefined && !encoding.carries.includes(feature),
    );
    const objection = lacking.join(' or ') || encoding.objection?.(candidate, session);
    if (!objection) return encoding.write(candidate);
    const whose = session ? `, which ${session.peer} is given,` : '';
    throw new PcepError(
      'not-negotiated',
      `the encoding ${quote(encoding.name)}${whose} cannot carry ${objection}`,
    );
  }

  read(elements: PolicyElements, session?: Session): Policy {
    const readings = this.all.flatMap(({ name, plugin, read }) => {
      const policy = session?.negotiated(plugin) === false ? undefined : read(elements, session);
      return policy
        ? withoutGaps({ ...policy, encoding: policy.colour === undefined ? undefined : name })
        : [];
    });
    return readings.reduceRight((lower, higher) => ({ ...lower, ...higher }), {});
  }
}
