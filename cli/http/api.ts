// What the files of the resources have in common.
import type { FastifyBaseLogger, FastifyInstance, FastifyTypeProvider, RawServerDefault } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { type Pce, quote } from 'pcepkit';
import type { Topology, TopologyNode } from 'pcepkit/topology';
import { z } from 'zod';
import { explain } from '../failure.js';
import type { Feed } from './feed.js';
import type { Peers } from './peers.js';
import { Refusal } from './refusal.js';

interface ZodTypes extends FastifyTypeProvider {
  readonly validator: this['schema'] extends z.ZodType ? z.output<this['schema']> : unknown;
  readonly serializer: this['schema'] extends z.ZodType ? z.input<this['schema']> : unknown;
}

/** A fastify whose schemas are zod's. */
export type Api = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypes
>;

/** What every resource is given. */
export interface Context {
  readonly pce: Pce;
  readonly peers: Peers;
  readonly feed: Feed;
  readonly demo: boolean;
}

export const Problem = z.object({ code: z.string(), message: z.string() });

export function nodeNamed(network: Topology, key: string): TopologyNode {
  const nodes = network.findAll(key);
  if (nodes.length === 1) return nodes[0]!;
  const problem = nodes.length ? 'names several nodes; use an id' : 'is not a node of the topology';
  throw new Refusal(400, 'unknown-node', `${quote(key)} ${problem}`);
}

/** A value in the words of the command line, read by the parser of its flag. */
export function spelt<T>(parse: (text: string) => T): z.ZodType<T, string | number> {
  return z.union([z.string(), z.number()], 'expected a number or text').transform((given, context) => {
    try {
      return parse(String(given));
    } catch (thrown) {
      context.addIssue(explain(thrown).replace(/\.$/, ''));
      return z.NEVER;
    }
  });
}

/** A parameter that may be given several times. */
export const repeatable = z.union([z.string(), z.array(z.string())]).transform((given) => [given].flat());
