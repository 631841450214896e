import { InvalidArgumentError } from 'commander';
import type { Endpoint } from 'pcepkit';

/** HOST:PORT, [IPV6]:PORT, or either part alone. Undefined for anything else. */
function endpointIn(text: string): Partial<Endpoint> | undefined {
  if (/^[^[]*:.*:/.test(text)) return /^[\da-f:.]+(%\S+)?$/i.test(text) ? { host: text } : undefined;
  const [, bracketed, plain, port] =
    /^(?:\[(\S+)\]|([\p{L}\p{N}_.-]*))(?::(\d+))?$/u.exec(/^\d+$/.test(text) ? `:${text}` : text) ?? [];
  const host = bracketed ?? plain;
  if (host === undefined || !(host || port) || Number(port) > 65535) return undefined;
  return { host: host || undefined, port: port === undefined ? undefined : Number(port) };
}

/** The same as the value of a flag. */
export function parseEndpoint(text: string): Partial<Endpoint> {
  const endpoint = endpointIn(text);
  if (!endpoint) throw new InvalidArgumentError('expected HOST:PORT, such as 127.0.0.1:4189 or [::1]:4189.');
  return endpoint;
}

export const endpointText = ({ host, port }: Endpoint): string =>
  `${host.includes(':') ? `[${host}]` : host}:${port}`;
