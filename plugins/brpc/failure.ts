import { find, hasFlag, PcepError, withFlag } from 'pcepkit';
import { type Answer, NoPath, NoPathVector, type PathReply } from 'pcepkit/paths';
import { ChainUnavailable, pceSequence, pcesIn } from './codecs.js';

/** Why a chain of PCEs gave no answer. None of them means that there is no path. */
export interface ChainFailure {
  /** `broken`: no next PCE is known or reachable. `timeout`: it did not answer. `loop`: the request came back. */
  readonly cause: 'broken' | 'timeout' | 'loop';
  /** The PCEs that the request went through, ending with the one that failed or came twice. */
  readonly pces: readonly string[];
}

export class ChainError extends PcepError {
  constructor(
    readonly failure: ChainFailure,
    detail: string,
    cause?: unknown,
  ) {
    super(failure.cause === 'timeout' ? 'timeout' : 'peer-error', detail, { cause });
  }
}

export const hasRepeat = (items: readonly unknown[]): boolean => new Set(items).size < items.length;

export function failureAnswer({ cause, pces }: ChainFailure): Answer {
  const vector = withFlag(NoPathVector({ unavailable: cause === 'timeout' }), ChainUnavailable);
  return [NoPath({ nature: 'chain-broken', tlvs: [vector] }), ...pceSequence(pces)];
}

/** What a reply says about the chain of PCEs behind it, if that is why it has no path. */
export function chainFailure({ objects }: Pick<PathReply, 'objects'>): ChainFailure | undefined {
  const noPath = find(objects, NoPath);
  const vector = find(noPath, NoPathVector);
  if (noPath?.nature !== 'chain-broken' && !(vector && hasFlag(vector, ChainUnavailable))) return undefined;
  const pces = pcesIn(objects);
  return { cause: hasRepeat(pces) ? 'loop' : vector?.unavailable ? 'timeout' : 'broken', pces };
}
