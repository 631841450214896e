import { createMemoryTransport, createPce, find } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { domain } from 'pcepkit/domain';
import { exclusions } from 'pcepkit/exclusions';
import { Ero, paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { createFakeClock, scriptedPeer } from 'pcepkit/testing';
import { topology } from 'pcepkit/topology';
import { onTestFinished } from 'vitest';
import { routersOn } from './figures.js';

export const basics = [setupTypes, paths, topology, compute, exclusions, domain];

export const digits = (value, octets) => value.toString(16).padStart(2 * octets, '0');
export const quad = (address) =>
  address
    .split('.')
    .map((octet) => digits(Number(octet), 1))
    .join('');
const length = (text) => text.replace(/\s/g, '').length / 2;

// Octets by the figures of RFC 7897 §3.4.1 and RFC 5521 §2: the L or X bit with the type, then the length.
const head = (type, top, size) => digits(type | (top ? 0x80 : 0), 1) + digits(size, 1);
export const wire = {
  as: (number, top) => `${head(5, top, 8)} 0000 ${digits(number, 4)}`,
  as2: (number, top) => `${head(32, top, 4)} ${digits(number, 2)}`,
  area: (number, top) => `${head(6, top, 8)} 0000 ${digits(number, 4)}`,
  ip: (address, top) => `${head(1, top, 8)} ${quad(address)} 20 00`,
  unnumbered: (address, id, top) => `${head(4, top, 12)} 0000 ${quad(address)} ${digits(id, 4)}`,
  exrs: (...inner) => `${head(33, false, 4 + length(inner.join('')))} 0000 ${inner.join(' ')}`,
  /** Class, then type 1 with the P flag, then the length. */
  object: (objectClass, ...body) =>
    `${digits(objectClass, 1)} 12 ${digits(4 + length(body.join('')), 2)} ${body.join(' ')}`,
  iro: (...subobjects) => wire.object(10, ...subobjects),
  xro: (...subobjects) => wire.object(17, '00000000', ...subobjects),
  message: (type, ...objects) =>
    `20 ${digits(type, 1)} ${digits(4 + length(objects.join('')), 2)} ${objects.join(' ')}`,
};

/** A PCE on `network`, and a router that speaks to it in octets. `open` has further TLVs for its Open. */
export async function scriptedRouter(network, { plugins = [], open = '', ...options } = {}) {
  const transport = createMemoryTransport();
  const pce = createPce({
    ...options,
    plugins: [...basics, topology({ network }), ...plugins],
    transport,
    clock: createFakeClock(),
  });
  onTestFinished(() => pce.close());
  const connection = await transport.connect(
    { ...(await pce.listen()), localAddress: '192.0.2.200' },
    new AbortController().signal,
  );
  const peer = scriptedPeer(connection, pce.codec);
  const [theirOpen] = await peer.send(wire.message(1, wire.object(1, '201e7801', open)), wire.message(2));

  const addressOf = (id) => network.node(id)?.routerId ?? id;
  const send = async (rp, from, to, ...objects) =>
    (
      await peer.send(
        wire.message(
          3,
          wire.object(2, rp),
          wire.object(4, quad(addressOf(from)), quad(addressOf(to))),
          ...objects,
        ),
      )
    )[0];
  const ask = (...rest) => send('00000000 00000001', ...rest);
  return {
    pce,
    peer,
    theirOpen,
    send,
    ask,
    /** The routers of the answer's path after the first, or what the answer holds instead. */
    async route(...rest) {
      const answer = await ask(...rest);
      const ero = find(answer, Ero);
      if (ero) return routersOn(network, ero.subobjects);
      return answer.objects
        .map(({ kind, type, value }) => (kind === 'pcep-error' ? `${type}/${value}` : kind))
        .filter((word) => word !== 'rp')
        .join(' ');
    },
  };
}
