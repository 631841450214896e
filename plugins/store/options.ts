import { checkKeys, PcepError, quote } from 'pcepkit';

/** Options of {@link openStore}. They are checked for every location, and only etcd uses them. */
export interface OpenOptions {
  /** How long a leader that has died keeps the lead. Default 10; at least 2. */
  readonly leaseSeconds?: number;
  /** Reach etcd over TLS. Each part is PEM: the contents, not a file name. */
  readonly tls?: {
    /** The authorities that may have signed etcd's certificate. Default: Node's. */
    readonly ca?: string | Uint8Array;
    /** Our certificate chain, for an etcd that asks for one. */
    readonly cert?: string | Uint8Array;
    /** Its private key, not encrypted. */
    readonly key?: string | Uint8Array;
  };
  /** An etcd user. Without `tls` the password is sent in the clear. */
  readonly login?: { readonly user: string; readonly password: string };
}

/** No message has a value in it, since that may be a key or a password. */
const badOption = (problem: string): PcepError => new PcepError('bad-option', problem);

export const pemOf = (given: string | Uint8Array | undefined): Buffer | undefined =>
  given === undefined ? undefined : Buffer.from(given);

async function checkTls(tls: NonNullable<OpenOptions['tls']>): Promise<void> {
  if (typeof tls !== 'object' || !tls) throw badOption('"tls" must be an object, which may be empty');
  checkKeys('"tls"', tls, ['ca', 'cert', 'key']);
  if ((tls.cert === undefined) !== (tls.key === undefined))
    throw badOption('in "tls", "cert" and "key" go together');
  const [{ createSecureContext }, { X509Certificate }] = await Promise.all([
    import('node:tls'),
    import('node:crypto'),
  ]);
  try {
    const [ca, cert, key] = [tls.ca, tls.cert, tls.key].map(pemOf);
    // A context takes any text as its authorities, and then trusts nobody.
    if (ca) new X509Certificate(ca);
    createSecureContext({ cert, key });
  } catch (thrown) {
    const { reason = 'its parts must be PEM' } = thrown as { reason?: string };
    throw badOption(`cannot use "tls": ${reason}`);
  }
}

export async function checkOptions(options: OpenOptions): Promise<void> {
  checkKeys('a store', options, ['leaseSeconds', 'tls', 'login']);
  const { leaseSeconds: seconds, tls, login } = options;
  if (seconds !== undefined && !(Number.isInteger(seconds) && seconds >= 2 && seconds <= 3600))
    throw badOption(`leaseSeconds must be from 2 to 3600, not ${quote(seconds)}`);
  if (
    login !== undefined &&
    ![login?.user, login?.password].every((text) => text && typeof text === 'string')
  )
    throw badOption('"login" needs "user" and "password", as text');
  if (tls !== undefined) await checkTls(tls);
}
