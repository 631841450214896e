import { find, type Pce, PcepError, type PcepObject, quote, type Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { Bandwidth, type Hop } from 'pcepkit/paths';
import { type LspState, type LspUpdate, stateful } from 'pcepkit/stateful';
import { policiesOf } from './policy.js';
import { policyOf, routeOf, wireOf, type Wish } from './record.js';

/** The requests that bring one router's LSP in line with one intent. Each rejects if the router refuses. */
export class Errand {
  constructor(
    private readonly pce: Pce,
    private readonly session: Session,
    private readonly wish: Wish,
  ) {}

  /** Deletes the LSP, if it is there. One that the router's operator configured is not ours. */
  async tearDown(): Promise<void> {
    const { lsp } = this;
    if (lsp?.initiated) await this.pce.use(stateful).remove(await this.control(lsp));
  }

  /** Creates the LSP or takes it over. One that is there is updated if it differs, or if `changed`. */
  async setUp(changed: boolean): Promise<void> {
    const { lsp, session, wish } = this;
    const database = this.pce.use(stateful);
    const { name, source, destination, setupType } = wish;
    const policy = policyOf(wish);
    if (!lsp && policy)
      return void (await policiesOf(this.pce).create(session, { ...policy, ...this.path() }));
    if (!lsp)
      return void (await database.initiate(session, {
        name,
        source,
        destination,
        setupType,
        ...this.path(),
      }));
    if (!lsp.initiated || lsp.setupType !== setupType || (lsp.destination ?? destination) !== destination)
      throw new PcepError('bad-state', `${session.peer} has another LSP named ${quote(name)}`);
    await this.control(lsp);
    if (!changed && !this.differs(lsp) && (!policy || policiesOf(this.pce).matches(lsp, policy))) return;
    if (policy) await policiesOf(this.pce).update(lsp, { ...policy, ...this.path(lsp) });
    else await database.update(lsp, this.path(lsp));
  }

  private get lsp(): LspState | undefined {
    return this.pce.use(stateful).get(this.session.peer, this.wish.name);
  }

  private async control(lsp: LspState): Promise<LspState> {
    return lsp.delegated ? lsp : this.pce.use(stateful).adopt(lsp);
  }

  private differs(lsp: LspState): boolean {
    const { codec } = this.pce;
    const { hops, objects, administrative, tlvs } = this.wish;
    const wire = (object: PcepObject): string =>
      wireOf(codec, [{ ...object, mandatory: false } as PcepObject]);
    const reported = lsp.attributes.map(wire);
    const withTlvs = (some: typeof tlvs): string => wire({ ...lsp.object, tlvs: some } as PcepObject);
    return (
      (hops ? routeOf(codec, hops) !== routeOf(codec, lsp.hops) : !lsp.hops.length) ||
      lsp.administrative !== administrative ||
      (lsp.bandwidth > 0 && !find(objects, Bandwidth)) ||
      objects.some((object) => !reported.includes(wire(object))) ||
      tlvs.some((tlv) => !lsp.object.tlvs.some((other) => withTlvs([other]) === withTlvs([tlv])))
    );
  }

  private path(lsp?: LspState): LspUpdate & { hops: readonly Hop[] } {
    const { hops = this.route(lsp), objects, administrative, tlvs } = this.wish;
    const bandwidth = lsp?.bandwidth && !find(objects, Bandwidth) ? 0 : undefined;
    return { hops, objects, administrative, tlvs, bandwidth };
  }

  private route(subject: LspState | undefined): readonly Hop[] {
    const { source, destination, setupType } = this.wish;
    const objects = this.wish.objects.map((object) => ({ ...object, mandatory: true }));
    const demand = { session: this.session, source, destination, setupType, objects, subject };
    const outcome = this.pce.use(compute).solve([demand])[0]!;
    if (outcome.found && outcome.hops.length) return outcome.hops;
    throw new PcepError('bad-state', outcome.found ? 'the path ends where it starts' : outcome.message);
  }
}
