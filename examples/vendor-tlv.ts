// A vendor TLV as a plugin. Compile it, then: pcepkit decode --plugin ./vendor-tlv.js
import { definePlugin, defineTlv, flags, text, u32 } from 'pcepkit';
import { Lsp, stateful } from 'pcepkit/stateful';

export const LatencyBudget = defineTlv('acme-latency-budget', {
  type: 65530,
  in: [Lsp],
  fields: { micros: u32, flags: flags(32, { strict: 0x1 }), label: text },
});

export const acme = definePlugin({
  name: 'acme',
  requires: [stateful],
  codecs: [LatencyBudget],
});
