// Turns the SIDs that a PCE sends into entries of the label table (§5.5.1.1, §5.5.1.2, §5.5.1.6).
import { PcepError, type Session } from 'pcepkit';
import {
  type ControlledRouter,
  type Installer,
  type LabelEntry,
  type NextHop,
  nextHopOf,
  PceccErrors,
} from 'pcepkit/pcecc';
import { labelAt, type LabelRange, sidIndexAt } from 'pcepkit/topology';
import type { SrCci } from './codecs.js';
import { fecText } from './fec.js';
import { type SidInstruction, valueOf } from './instruction.js';

const invalid = (detail: string): PcepError => new PcepError(PceccErrors.InvalidCci, detail);

const isGrouped = ({ fec, cci }: SidInstruction): boolean => cci.group && typeof fec !== 'string';
const ownerOf = (instruction: SidInstruction): string =>
  isGrouped(instruction)
    ? 'a group of adjacencies'
    : `the SID of ${fecText(instruction.fec)} (CC-ID ${instruction.ccId})`;

export class SidInstaller implements Installer<SidInstruction> {
  /** For the label of a group, the next hop of each member by CC-ID. */
  private readonly groups = new Map<number, ReadonlyMap<number, NextHop>>();
  private readonly sessionAddresses = new Set<string>();

  constructor(
    private readonly router: ControlledRouter,
    private readonly srgb: readonly LabelRange[],
  ) {}

  narrow(instruction: SidInstruction, session: Session): SidInstruction {
    if (!this.router.addresses.length) this.sessionAddresses.add(session.localAddress);
    return instruction;
  }

  names({ fec, cci }: SidInstruction, installed: SidInstruction): boolean {
    const anyValue = (cci.byPcc && !valueOf(cci)) || installed.cci.sid === undefined;
    return fecText(fec) === fecText(installed.fec) && (anyValue || valueOf(cci) === valueOf(installed.cci));
  }

  async install(asked: SidInstruction): Promise<SidInstruction> {
    const { fec, ccId } = asked;
    if (typeof fec === 'string' && asked.cci.local) throw invalid('a node SID cannot be local');
    const cci = { ...asked.cci, sid: this.settle(asked.cci) };
    const label = this.labelOf(cci)!;
    const instruction = { ...asked, cci };
    if (typeof fec === 'string')
      await this.router.table.install(ownerOf(instruction), this.nodeEntry(label, fec, cci));
    else {
      const others = isGrouped(instruction) ? this.groups.get(label) : undefined;
      await this.setAdjacencies(instruction, label, new Map(others).set(ccId, nextHopOf(fec)));
    }
    return instruction;
  }

  async remove(instruction: SidInstruction): Promise<void> {
    const label = this.labelOf(instruction.cci);
    if (label === undefined) return;
    const rest = new Map(isGrouped(instruction) ? this.groups.get(label) : undefined);
    rest.delete(instruction.ccId);
    if (rest.size) return this.setAdjacencies(instruction, label, rest);
    await this.router.table.remove(ownerOf(instruction), label);
    this.groups.delete(label);
  }

  /** Gives a SID of the PCC's choice another value, or withdraws it. */
  async change(instruction: SidInstruction, sid: number | undefined): Promise<SidInstruction> {
    const asked = { ...instruction, cci: { ...instruction.cci, sid } };
    const next = sid === undefined ? asked : await this.install(asked);
    await this.remove(instruction);
    return next;
  }

  private async setAdjacencies(
    instruction: SidInstruction,
    label: number,
    members: ReadonlyMap<number, NextHop>,
  ): Promise<void> {
    const outputs = [{ push: [], via: [...members.values()] }];
    await this.router.table.install(ownerOf(instruction), { match: label, outputs });
    if (isGrouped(instruction)) this.groups.set(label, members);
  }

  private nodeEntry(label: number, toward: string, cci: SrCci): LabelEntry {
    if (this.router.addresses.includes(toward) || this.sessionAddresses.has(toward))
      return { match: label, outputs: [{ push: [] }] };
    const { mtId, algorithm, explicitNull, noPhp } = cci;
    const index = sidIndexAt({ srgb: this.srgb }, label)!;
    const lastHop = explicitNull ? 'explicit-null' : noPhp ? 'swap' : 'pop';
    return { match: label, outputs: [{ toward, index, mtId, algorithm, lastHop }] };
  }

  /** The block that a SID lies in, and that an index counts in. */
  private blockOf({ local, byPcc }: SrCci): { srgb: readonly LabelRange[] } {
    return { srgb: local ? [byPcc ? this.router.ownRange : this.router.range] : this.srgb };
  }

  /** Undefined if it has no SID, or one outside its block. */
  private labelOf(cci: SrCci): number | undefined {
    const [value, block] = [valueOf(cci), this.blockOf(cci)];
    if (value === undefined) return undefined;
    if (!cci.absolute) return labelAt(block, value);
    return sidIndexAt(block, value) === undefined ? undefined : value;
  }

  /** The value to install: the PCE's, checked, or one that we choose. */
  private settle(cci: SrCci): number {
    const [value, label] = [valueOf(cci), this.labelOf(cci)];
    if (cci.byPcc && !value) return this.choose(cci);
    if (value === undefined) throw invalid('it has no SID');
    if (label === undefined) {
      const detail = `${cci.absolute ? 'label' : 'index'} ${value} is not in the ${cci.local ? 'local range' : 'SRGB'}`;
      throw cci.byPcc ? invalid(detail) : new PcepError(PceccErrors.OutOfRange, detail);
    }
    if (cci.byPcc && this.router.table.ownerOf(label))
      throw new PcepError(PceccErrors.CannotAllocate, `${label} is in use`);
    return value;
  }

  /** Index 0 is passed over, because in a request it means any. */
  private choose(cci: SrCci): number {
    const block = this.blockOf(cci);
    for (let index = cci.absolute && cci.local ? 0 : 1, label; (label = labelAt(block, index)); index++)
      if (!this.router.table.ownerOf(label)) return cci.absolute ? label : index;
    throw new PcepError(PceccErrors.CannotAllocate, `the ${cci.local ? 'local range' : 'SRGB'} is full`);
  }
}
