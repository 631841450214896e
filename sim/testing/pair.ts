import {
  type AnyPlugin,
  checkKeys,
  createMemoryTransport,
  createPcc,
  createPce,
  type Pcc,
  type Pce,
  type Session,
  type SpeakerOptions,
  type Transport,
} from 'pcepkit';
import { createFakeClock, type FakeClock, settle } from './fake-clock.js';

/** What {@link connectPair} takes. */
export interface PairOptions {
  /** Loaded on both sides. */
  readonly plugins?: readonly AnyPlugin[];
  /** Settings and further plugins for one side. Its clock and transport are always the pair's. */
  readonly pce?: SpeakerOptions;
  readonly pcc?: SpeakerOptions;
  /** The PCC's address. Default 192.0.2.1. */
  readonly address?: string;
}

/** A PCE and a PCC with a session between them. */
export interface Pair {
  readonly pce: Pce;
  readonly pcc: Pcc;
  /** The first session, as each side holds it. */
  readonly pceSession: Session;
  readonly pccSession: Session;
  /** The clock of both sides. */
  readonly clock: FakeClock;
  /** The PCE listens here on 127.0.0.1 port 4189, so that more PCCs can join. */
  readonly transport: Transport;
  /** Closes both sides. */
  close(): Promise<void>;
}

/** Connects a new PCE and a new PCC in memory, on a fake clock. If no session comes up, both are closed. */
export async function connectPair(options: PairOptions = {}): Promise<Pair> {
  checkKeys('connectPair', options, ['plugins', 'pce', 'pcc', 'address']);
  const { plugins = [], address = '192.0.2.1' } = options;
  const clock = createFakeClock();
  const transport = createMemoryTransport();
  const side = (own: SpeakerOptions = {}): SpeakerOptions => ({
    ...own,
    plugins: [...plugins, ...(own.plugins ?? [])],
    clock,
    transport,
  });
  const pce = createPce(side(options.pce));
  const pcc = createPcc(side(options.pcc));
  const close = async (): Promise<void> => void (await Promise.all([pcc.close(), pce.close()]));
  try {
    await pce.listen();
    const pccSession = await pcc.connect({ localAddress: address, retries: 0 });
    await settle();
    return { pce, pcc, pceSession: pce.sessions[0]!, pccSession, clock, transport, close };
  } catch (thrown) {
    await close();
    throw thrown;
  }
}
