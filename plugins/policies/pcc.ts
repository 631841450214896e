import { findAll, type Pcc } from 'pcepkit';
import { binding, bindingSidOf, PathBinding } from 'pcepkit/binding';
import { setupTypes } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { type NewLocalLsp, type LocalLsp, type LspPath, stateful } from 'pcepkit/stateful';
import { Encodings, type PolicyEncodings } from './encodings.js';
import type { PolicyOptions } from './pce.js';
import { lspPart, without } from './plan.js';
import { checkPolicy, type Policy, type PolicyFeatures } from './policy.js';

/** A candidate path that the operator configured. */
export interface LocalPolicy extends Omit<NewLocalLsp, 'destination'>, PolicyFeatures {
  /** The name of the encoding to report it in. */
  readonly encoding: string;
  readonly colour: number;
  readonly endpoint: string;
  /** Default: the end point. */
  readonly destination?: string;
}

/** What `pcc.use(policies)` gives. */
export interface LocalPolicies extends PolicyEncodings {
  /** Adds an LSP, as `add` of the stateful plugin does. */
  add(policy: LocalPolicy): LocalLsp;
  /** The policy of an LSP; with `path`, the one that `Forwarding.install` is asked to give it. */
  of(lsp: LocalLsp, path?: LspPath): Policy | undefined;
}

export function setUpPcc(pcc: Pcc, { asn = 0 }: PolicyOptions): LocalPolicies {
  const encodings = new Encodings();

  function of(lsp: LocalLsp, { attributes, tlvs }: LspPath = lsp): Policy | undefined {
    const read = encodings.read({ objects: attributes, tlvs });
    const bindingSid =
      findAll(tlvs, PathBinding)
        .map(bindingSidOf)
        .find((value) => value !== undefined) ?? read.bindingSid;
    if (read.colour === undefined && bindingSid === undefined) return undefined;
    return {
      headEnd: lsp.source,
      endpoint: lsp.destination,
      ...read,
      ...(bindingSid !== undefined && { bindingSid }),
    };
  }

  // RFC 9256 §6.1: the candidate paths of one policy may have the same binding SID.
  pcc.use(binding).share((lsp, path) => {
    const { colour, endpoint } = of(lsp, path) ?? {};
    return colour === undefined ? undefined : `${colour} ${endpoint}`;
  });

  return {
    define: encodings.define,
    of,
    add(policy) {
      const { source: headEnd, hops, endpoint, destination = endpoint } = policy;
      checkPolicy({ ...policy, headEnd });
      const { setupType = hops?.length ? pcc.use(setupTypes).of(hops) : SR_MPLS } = policy;
      const originator = { origin: 'configuration', asn, address: headEnd } as const;
      const own = encodings.write(encodings.named(policy.encoding), {
        ...policy,
        headEnd,
        destination,
        setupType,
        originator,
      });
      const [objects, tlvs] = [
        [...(policy.objects ?? []), ...own.objects],
        [...own.tlvs, ...(policy.tlvs ?? [])],
      ];
      return pcc
        .use(stateful)
        .add({ ...without(lspPart(policy), ['encoding']), destination, setupType, objects, tlvs });
    },
  };
}
