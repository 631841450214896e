// What each router should hold.
import type { Goal } from 'pcepkit/pcecc';
import { SrCci } from './codecs.js';
import { type Member, pairText, sidOf } from './domain.js';
import { fecText } from './fec.js';
import type { SidInstruction } from './instruction.js';
import type { PceccSrOptions } from './options.js';
import type { Plan } from './planner.js';
import { isNode, type SidRecord } from './records.js';

type LastHop = NonNullable<PceccSrOptions['lastHop']>;

const keyFor = (pair: string, byPcc: boolean, lastHop: LastHop): string => `${pair} ${byPcc} ${lastHop}`;

export class Goals {
  constructor(
    private readonly lastHop: LastHop,
    private readonly nextCcId: () => number,
  ) {}

  /** The key of a SID in the goal of a router. */
  keyAt({ node }: Member, record: SidRecord): string {
    const byPcc = record.by === 'pcc' && record.router === node.id;
    return keyFor(pairText(record.fec, record.sid), byPcc, isNode(record) ? this.lastHop : 'pop');
  }

  /** Every node SID that its SRGB of `size` has room for, and its own adjacency SIDs. */
  of(
    member: Member,
    size: number,
    records: ReadonlyMap<string, SidRecord>,
    plan: Plan,
  ): Goal<SidInstruction> {
    const { node } = member;
    const wanted = new Map<string, () => SidInstruction>();
    const held = new Set<string>();
    const want = (record: SidRecord): unknown =>
      wanted.set(this.keyAt(member, record), () => this.instruction(record, record.router === node.id));
    for (const [key, record] of records) {
      if (isNode(record) ? record.sid >= size : record.router !== node.id) continue;
      if (plan.live.has(key)) want(record);
      else held.add(this.keyAt(member, record));
    }
    const requests = plan.requests.filter(({ router }) => router === node.id);
    const open = new Set(requests.flatMap(({ fec, sid }) => (sid ? [] : fecText(fec))));
    requests.forEach(want);

    function keyOf(instruction: SidInstruction): string {
      const { fec, cci } = instruction;
      if (cci.mtId || cci.algorithm) return 'another topology or algorithm';
      const sid = cci.byPcc && open.has(fecText(fec)) ? 0 : sidOf(instruction, node);
      const lastHop = !isNode(instruction)
        ? 'pop'
        : cci.explicitNull
          ? 'explicit-null'
          : cci.noPhp
            ? 'swap'
            : 'pop';
      return keyFor(pairText(fec, sid), cci.byPcc, lastHop);
    }
    return { wanted, keyOf, spares: (instruction) => held.has(keyOf(instruction)) };
  }

  private instruction({ fec, sid, by }: SidRecord, own: boolean): SidInstruction {
    const ccId = this.nextCcId();
    const flags = isNode({ fec })
      ? { noPhp: this.lastHop !== 'pop', explicitNull: this.lastHop === 'explicit-null' }
      : { absolute: true, local: true, persistent: true };
    return { ccId, fec, cci: SrCci({ ccId, sid, byPcc: own && by === 'pcc', ...flags }) };
  }
}
