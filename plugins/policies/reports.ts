// The policy that an LSP has, by its router's reports or else by what it was created with.
import type { Pce } from 'pcepkit';
import { association } from 'pcepkit/association';
import { binding, bindingSidOf } from 'pcepkit/binding';
import { SRV6 } from 'pcepkit/srv6';
import type { LspState } from 'pcepkit/stateful';
import { rememberRequests } from './assumptions.js';
import { type Encodings, withoutGaps } from './encodings.js';
import type { Policy } from './policy.js';

type Recall = (lsp: LspState) => Pick<Policy, 'colour' | 'preference'> | undefined;

export interface PolicyReports {
  /** Only what the router has said. */
  reported(lsp: LspState): Policy;
  of(lsp: LspState): Policy | undefined;
  assume(recall: Recall): void;
}

export function readReports(pce: Pce, encodings: Encodings): PolicyReports {
  const bindings = pce.use(binding);
  const records: Recall[] = [rememberRequests(pce, encodings)];

  function reported(lsp: LspState): Policy {
    // RFC 8697 §6.3.1: a later report need not repeat an association.
    const groups = pce.has(association) ? pce.use(association).of(lsp) : [];
    const joined = groups.map(({ members }) => members.get(lsp)!);
    const read = encodings.read(
      { objects: [...lsp.attributes, ...joined], tlvs: lsp.object.tlvs },
      lsp.session,
    );
    const bindingSid = bindings
      .of(lsp)
      .map(bindingSidOf)
      .findLast((value) => value !== undefined);
    return withoutGaps({
      ...read,
      bindingSid: bindingSid ?? read.bindingSid,
      // RFC 9862 §5.2.2.
      explicitNull: lsp.setupType === SRV6 ? undefined : read.explicitNull,
    });
  }

  function assumed(lsp: LspState): Policy | undefined {
    const { colour, preference } = records.map((recall) => recall(lsp)).find(Boolean) ?? {};
    return colour === undefined ? undefined : withoutGaps({ colour, preference, assumed: true });
  }

  function of(lsp: LspState): Policy | undefined {
    const read = reported(lsp);
    const policy = read.colour === undefined ? { ...assumed(lsp), ...read } : read;
    if (policy.colour === undefined && policy.bindingSid === undefined) return undefined;
    return { headEnd: lsp.source, endpoint: lsp.destination, ...policy };
  }

  return { reported, of, assume: (recall) => void records.push(recall) };
}
