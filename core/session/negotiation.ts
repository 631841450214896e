import { synchronous } from '../arguments.js';
import type { Open } from '../base/codecs.js';
import type { ChildOf } from '../codec/field-types.js';
import type { Hooks } from './hooks.js';
import type { Session } from './session.js';

/** A loaded plugin. Plugins are in load order, so each comes after those that it requires. */
export interface PluginInfo {
  readonly id: string;
  readonly requires: readonly number[];
  readonly optIn: boolean;
}

/** Works out which plugins are in use with one peer. */
export class Negotiation {
  readonly blocked: Uint8Array;
  readonly nothingBlocked: Uint8Array;
  private withheld: readonly string[] = [];

  constructor(
    private readonly plugins: readonly PluginInfo[],
    private readonly hooks: Hooks,
    private readonly enable: Readonly<Record<string, boolean>> = {},
  ) {
    this.nothingBlocked = new Uint8Array(plugins.length);
    this.blocked = this.nothingBlocked.slice();
    this.decide(() => true);
  }

  private decide(agrees: (plugin: number) => boolean): void {
    this.plugins.forEach(({ id, requires, optIn }, index) => {
      const wanted = Object.hasOwn(this.enable, id) ? this.enable[id] : !optIn;
      const enabled = wanted && !(index && this.withheld.includes(id));
      this.blocked[index] =
        enabled && !requires.some((other) => this.blocked[other]) && agrees(index) ? 0 : 1;
    });
  }

  includes(id: string): boolean {
    return this.blocked[this.plugins.findIndex((plugin) => plugin.id === id)] === 0;
  }

  /** Asks which plugins this peer may not use. Call it before {@link Negotiation.advertise}. */
  restrict(session: Session): void {
    const inUse = this.hooks.withholders.filter(({ owner }) => !this.blocked[owner]);
    this.withheld = inUse.flatMap(({ value }) => synchronous('withhold', value(session)));
    this.decide(() => true);
  }

  /** The TLVs of our Open, by ascending type: FRR reads no further than the first that it does not know. */
  advertise(session: Session): ChildOf<'open'>[] {
    const tlvs: ChildOf<'open'>[] = [];
    for (const { owner, value } of this.hooks.advertisers)
      if (!this.blocked[owner]) synchronous('advertise', value(tlvs, session));
    const typeOf = (tlv: ChildOf<'open'>): number => {
      const code = session.codec.registry.byKind.get(tlv.kind)?.code ?? -1;
      return code < 0 ? Number(Reflect.get(tlv, 'type')) : code;
    };
    tlvs.sort((a, b) => typeOf(a) - typeOf(b));
    for (const { owner, value } of this.hooks.lastAdvertisers)
      if (!this.blocked[owner]) synchronous('advertise', value(tlvs, session));
    return tlvs;
  }

  identify(open: Open): string | undefined {
    return this.hooks.identifiers
      .map((identify) => synchronous('identify', identify(open)))
      .find((name) => name !== undefined);
  }

  /** Asks each plugin about the peer's Open. A plugin may throw to refuse the session. */
  settle(session: Session): void {
    this.decide((plugin) =>
      this.hooks.negotiators.every(
        ({ owner, value }) => owner !== plugin || synchronous('negotiate', value(session)) || !plugin,
      ),
    );
  }
}
