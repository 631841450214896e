import { PcepError, quote } from 'pcepkit';

/** Options of {@link ls}. A PCC that has neither `node` nor `remote` does not advertise the capability. */
export interface LsOptions {
  /** PCC: the router's own node in its topology, by id or address. It publishes that node and its links. */
  readonly node?: string;
  /** The R flag. With it a PCC publishes its whole topology. Default: true for a PCE, false for a PCC. */
  readonly remote?: boolean;
  /** The routing universe that the topology stands for. Default 0. */
  readonly universe?: bigint;
  /** PCE: the most nodes, links and prefixes for one PCC. Each counts once for every KiB. Default 250,000. */
  readonly maxElements?: number;
  /** PCE: the most absent PCCs whose reports are kept. With one more, the first to leave expires. Default 50,000. */
  readonly maxAbsent?: number;
  /** PCE: how long reports outlast their session. Default 60,000. */
  readonly retainMs?: number;
  /** PCE: an element flaps when it is removed this often, with less than `flapHoldMs` in between. Default 3. */
  readonly flapLimit?: number;
  /** PCE: an element that flaps must be back for this long before it is used. Default 10,000. */
  readonly flapHoldMs?: number;
}

export type Settings = Required<Omit<LsOptions, 'node'>> & Pick<LsOptions, 'node'>;

export function settingsOf(options: LsOptions, remoteByDefault: boolean): Settings {
  const { node, remote = remoteByDefault, universe = 0n, maxElements = 250_000 } = options;
  const { maxAbsent = 50_000, retainMs = 60_000, flapLimit = 3, flapHoldMs = 10_000 } = options;
  const expect = (holds: boolean, name: keyof LsOptions, expected: string): void => {
    if (!holds) throw new PcepError('bad-option', `${name} must be ${expected}, not ${quote(options[name])}`);
  };
  expect(node === undefined || typeof node === 'string', 'node', 'the id or an address of a node');
  expect(typeof remote === 'boolean', 'remote', 'true or false');
  expect(
    typeof universe === 'bigint' && BigInt.asUintN(64, universe) === universe,
    'universe',
    'a 64-bit bigint',
  );
  expect(maxElements >= 0, 'maxElements', '0 or more');
  expect(maxAbsent >= 1, 'maxAbsent', '1 or more');
  expect(retainMs >= 0, 'retainMs', '0 or more');
  expect(flapLimit >= 1, 'flapLimit', '1 or more');
  expect(flapHoldMs >= 0, 'flapHoldMs', '0 or more');
  return { node, remote, universe, maxElements, maxAbsent, retainMs, flapLimit, flapHoldMs };
}
