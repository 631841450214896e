import { defineError, defineTlv, defineVendorBody, Open, text, u32 } from 'pcepkit';
import { Lsp } from 'pcepkit/stateful';
import { VendorObject } from 'pcepkit/vendor';

/** Sent in the Open. The plugin is used only with peers that send it too. */
export const AcmeCapability = defineTlv('acme-capability', { type: 65527, in: [Open], fields: {} });

/** Whom an LSP is for. */
export const Customer = defineTlv('acme-customer', { type: 65528, in: [Lsp], fields: { name: text } });

/** The longest link, as a delay, that the path may use. 32473 is the enterprise number for examples. */
export const Reach = defineVendorBody('acme-reach', {
  enterprise: 32473,
  in: [VendorObject],
  fields: { micros: u32 },
});

/** The answer to a reach that no link could meet. */
export const NoReach = defineError('acme-no-reach', { type: 255, value: 1, text: 'the reach is zero' });
