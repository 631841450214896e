// Who may use the API.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { parseAddress, quote } from 'pcepkit';
import { Refusal } from './refusal.js';

/** What decides whether a request is served. */
export interface AccessOptions {
  readonly host: string;
  readonly token?: string;
  /** Further names that may stand in Host and Origin, such as a reverse proxy's. */
  readonly allowedHosts?: readonly string[];
}

export function isLoopback(host: string): boolean {
  const octets = parseAddress(host.replace(/^\[(.*)\]$/, '$1'));
  if (!octets) return /^localhost\.?$/i.test(host);
  return octets.length === 4 ? octets[0] === 127 : octets.every((octet, i) => octet === (i === 15 ? 1 : 0));
}

/** HOST or HOST:PORT, in the form that a browser would send. */
function authorityOf(text: string): URL | undefined {
  return /^[^/\\@?#\s]+$/.test(text) && URL.canParse(`http://${text}`)
    ? new URL(`http://${text}`)
    : undefined;
}

function allowedName(text: string): string {
  const name = authorityOf(/^[^[]*:.*:/.test(text) ? `[${text}]` : text)?.hostname;
  if (name) return name;
  throw new Error(`the allowed host ${quote(text)} is not a host name, such as pce.example.net`);
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Each check throws a {@link Refusal}. */
export interface Guard {
  readonly needsToken: boolean;
  checkSite(headers: IncomingHttpHeaders): void;
  checkToken(headers: IncomingHttpHeaders): void;
}

/** Throws at once if the settings would leave the API open to the network. */
export function createGuard({ host, token, allowedHosts = [] }: AccessOptions): Guard {
  if (token !== undefined && !/^[\x21-\x7e]+$/.test(token))
    throw new Error('the HTTP token must be printable ASCII without spaces, and not empty');
  if (!isLoopback(host) && token === undefined)
    throw new Error(`the HTTP API needs a token to listen on ${host}; set one, or listen on 127.0.0.1`);
  const names = new Set(allowedHosts.map(allowedName));
  // Behind a token, a PCE on the network answers to whatever name it is given, unless names are listed.
  const anyName = !isLoopback(host) && !names.size;
  const expected = token === undefined ? undefined : digest(token);

  return {
    needsToken: !!expected,
    checkSite({ host: named = '', origin }) {
      // A page elsewhere can have its own name resolve to 127.0.0.1, but cannot change the Host that is sent.
      const site = authorityOf(named);
      const known = (name: string): boolean =>
        anyName || isLoopback(name) || names.has(name) || name === host || name === `[${host}]`;
      if (!site || !known(site.hostname))
        throw new Refusal(403, 'foreign-host', `this server does not answer to the name ${quote(named)}`);
      if (origin === undefined) return;
      const page = URL.canParse(origin) ? new URL(origin) : undefined;
      if (page?.host !== site.host && !(page && names.has(page.hostname)))
        throw new Refusal(403, 'foreign-origin', `pages from ${quote(origin)} may not use this API`);
    },
    checkToken({ authorization = '' }) {
      if (!expected) return;
      const given = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
      if (given === undefined)
        throw new Refusal(401, 'unauthorised', 'this API needs the header "Authorization: Bearer TOKEN"');
      if (!timingSafeEqual(digest(given), expected))
        throw new Refusal(401, 'unauthorised', 'the token is wrong');
    },
  };
}
