// A multicast tree as people write it, which is also how it is stored.
import { z } from 'zod';
import { constraints } from './paths.js';
import { PolicyForm } from './policy-form.js';

const { bounds, setupPriority, holdPriority, preference, name } = PolicyForm.shape;
const node = z.string().min(1);

const design = {
  objective: z
    .enum(['shortest', 'cheapest'])
    .optional()
    .describe('The best path to each leaf (default), or a low sum over all links'),
  ...constraints,
  metric: constraints.metric.describe('What to minimise. Default te'),
  bounds: bounds.describe('A limit on one metric, for each leaf. Delays are in microseconds'),
  setupPriority,
  holdPriority,
  excludeNodes: z.array(node).optional(),
  excludeSrlgs: z.array(z.int().min(0).max(0xffffffff)).optional(),
  domains: z.string().optional().describe('A domain tree, such as `AS1 AS2; AS1 AS3`'),
  spray: z.boolean().optional().describe('The root makes every copy'),
  protect: z
    .union([z.boolean(), z.literal('shared')], 'expected true, false or "shared"')
    .optional()
    .describe('A backup for each link'),
};

export const TreeForm = z.strictObject({
  name: name.describe('Up to 48 characters, without `/` or `#`'),
  root: node.describe('A node, or the address of a router that the topology has yet to learn'),
  leaves: z.array(node),
  ...design,
  candidates: z
    .array(z.strictObject({ name, preference, ...design }))
    .optional()
    .describe('Candidate paths, which take what they leave out from the tree. Default: one'),
});
export type TreeForm = z.output<typeof TreeForm>;
