import { createCodec, definePlugin, defineTlv, ipv4, type Message, u16 } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { Ipv4LspIdentifiers, Lsp, stateful } from 'pcepkit/stateful';
import type { Figure } from '../figure.js';
import { check, inTurns, measure } from '../measure.js';
import { message, object, routerNumber, tlv, words } from '../workloads/wire.js';
import { decodeStream } from './codec.js';

/** A machine's speed drifts by more than the difference, so this takes the median ratio of many short turns. */
const [TURNS, ROUNDS] = [60, { count: 1, seconds: 0.02 }];
const [MESSAGES, TLVS] = [1000, 16];

/** The fields of the built-in IPV4-LSP-IDENTIFIERS, declared as a user would. */
const Twin = defineTlv('acme-lsp-identifiers', {
  type: 65530,
  in: [Lsp],
  fields: { sender: ipv4, lspId: u16, tunnelId: u16, extendedTunnelId: ipv4, endpoint: ipv4 },
});

/** Messages that hold little else, so that a difference between the two TLVs is not watered down. */
function workload(type: number): Buffer {
  const one = (n: number): Buffer => tlv(type, words(routerNumber(1), n, routerNumber(1), routerNumber(n)));
  const tlvs = Array.from({ length: TLVS }, (_, n) => one(n));
  return Buffer.concat(
    Array.from({ length: MESSAGES }, () => message(10, object(32, words(0x1000), ...tlvs))),
  );
}

/** A plugin's TLV beside a built-in one of the same shape, in one codec. */
export async function* plugin(): AsyncGenerator<Figure> {
  const codec = createCodec([
    ...builtins,
    definePlugin({ name: 'acme', requires: [stateful], codecs: [Twin] }),
  ]);
  const [own, builtIn] = [Twin, Ipv4LspIdentifiers].map(({ kind, codePoint }) => {
    const bytes = workload(codePoint as number);
    const counted = ({ objects }: Message): number => {
      const { tlvs } = objects[0] as Lsp;
      return tlvs[0]!.kind === kind ? tlvs.length : 0;
    };
    const rate = (pass: () => void): Promise<number> => measure(MESSAGES * TLVS, ROUNDS, pass);
    return {
      Decode: () =>
        rate(() => check('the number of TLVs', decodeStream(codec, bytes, counted), MESSAGES * TLVS)),
      Encode() {
        const messages = codec.decodeAll(bytes);
        return rate(() => check('the length', codec.encodeAll(messages).length, bytes.length));
      },
    };
  });
  for (const verb of ['Decode', 'Encode'] as const) {
    const turns = [];
    for (let turn = 0; turn < TURNS; turn++)
      turns.push(await inTurns(1, { own: own![verb], builtIn: builtIn![verb] }));
    const rates = turns.sort((a, b) => a.own / a.builtIn - b.own / b.builtIn)[TURNS / 2]!;
    const peer = { name: 'a built-in one', value: rates.builtIn };
    yield { work: `${verb} a third-party TLV`, value: rates.own, unit: 'TLVs/s', peer };
  }
}
