import { find, type Pce, PcepError, type Session } from 'pcepkit';
import { Report } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { vendor } from 'pcepkit/vendor';
import { Customer, NoReach, Reach } from './codecs.js';

/** What `pce.use(acme)` gives. */
export interface Accounts {
  /** How many LSPs the connected routers have for a customer. */
  lspsOf(customer: string): number;
}

function limitReach(pce: Pce): void {
  const network = pce.use(topology);
  pce.use(vendor).constrain(Reach, ({ micros }, { spec, citations }, object) => {
    if (!micros) throw new PcepError(NoReach);
    const links = network.links().filter(({ delay }) => delay > micros);
    spec.exclude = [...(spec.exclude ?? []), { links }];
    citations.push(['exclude', object]);
  });
}

function keepAccounts(pce: Pce): Accounts {
  const customers = new Map<Session, Map<number, string>>();
  pce.on('up', (session) => customers.set(session, new Map()));
  pce.on('down', (session) => customers.delete(session));
  pce.on(Report, ({ lsp }, session) => {
    const customer = find(lsp, Customer);
    if (lsp.remove) customers.get(session)?.delete(lsp.plspId);
    else if (customer) customers.get(session)?.set(lsp.plspId, customer.name);
  });
  return {
    lspsOf: (customer) =>
      [...customers.values()].flatMap((byLsp) => [...byLsp.values()]).filter((name) => name === customer)
        .length,
  };
}

export function setUpPce(pce: Pce): Accounts {
  // A program that only collects reports has no topology.
  if (pce.has(topology)) limitReach(pce);
  return keepAccounts(pce);
}
