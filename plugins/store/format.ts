import { PcepError } from 'pcepkit';

const FORMAT = 'pcepkit-state';
const VERSION = 1;

/** What marks a folder, or a prefix in etcd, as ours. */
export const MARKER = JSON.stringify({ format: FORMAT, version: VERSION });

export const refusal = (place: string, why: string): PcepError =>
  new PcepError('bad-store', `cannot use the state in ${place}, which was left as it is: ${why}`);

export function checkMarker(place: string, text: string): void {
  let marker: { format?: unknown; version?: unknown };
  try {
    marker = Object(JSON.parse(text));
  } catch {
    throw refusal(place, 'it is damaged (its format marker is not JSON)');
  }
  const { format, version } = marker;
  if (format !== FORMAT) throw refusal(place, 'it belongs to another program');
  if (typeof version === 'number' && version > VERSION)
    throw refusal(
      place,
      `it has format version ${version}, and this pcepkit knows ${VERSION}; upgrade pcepkit`,
    );
  if (version !== VERSION) throw refusal(place, 'it is damaged (its format marker has no valid version)');
}
