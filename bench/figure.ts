/** What a peer reached, in the unit of the figure that it stands beside. */
export interface Peer {
  readonly name: string;
  readonly value: number;
}

/** One result of one run. */
export interface Figure {
  readonly work: string;
  readonly value: number;
  readonly unit: string;
  readonly peer?: Peer;
}

export interface Settings {
  /** The Sprint backbone, as a REPETITA graph. */
  readonly sprint: string | undefined;
}

/** A suite gives its figures as it gets them. */
export type Suite = (settings: Settings) => AsyncIterable<Figure>;

export function formatNumber(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

export function formatFigure({ work, value, unit, peer }: Figure): string {
  const ratio =
    peer && `${formatNumber(value / peer.value)} times ${peer.name} (${formatNumber(peer.value)})`;
  return `  ${work.padEnd(52)}${formatNumber(value).padStart(11)} ${unit.padEnd(13)}${ratio ?? ''}`.trimEnd();
}
