import { PcepError } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { LINK_METRICS, type Obstacle, type Paths } from 'pcepkit/search';
import { z } from 'zod';
import { type PathQuestion, search } from '../../paths/question.js';
import { pathToJson } from '../../paths/report.js';
import { bandwidthValue, boundsValue, metricValue, wholeValue } from '../../paths/values.js';
import { type Api, type Context, repeatable, spelt } from '../api.js';
import { Refusal } from '../refusal.js';

const mask = spelt(wholeValue(0, 0xffffffff)).optional();

/** What a trial and a policy may both ask of a path. */
export const constraints = {
  metric: spelt(metricValue)
    .optional()
    .describe(`What to minimise: ${LINK_METRICS.join(', ')}. Default igp`),
  bandwidth: spelt(bandwidthValue).optional().describe('Bits per second, such as `10G`'),
  excludeAny: mask,
  includeAny: mask,
  includeAll: mask,
};

const querystring = z.strictObject({
  from: z.string().describe('An id, a name or an address'),
  to: z.string(),
  ...constraints,
  objective: z.enum(['cost', 'load', 'residual']).optional(),
  max: repeatable
    .transform(String)
    .pipe(spelt(boundsValue) as z.ZodType<PathQuestion['max'], string>)
    .optional()
    .describe('Bounds, such as `delay=20ms,hops=5`'),
  priority: spelt(wholeValue(0, 7)).optional(),
  via: repeatable.optional().describe('As for `pcepkit path`'),
  avoid: repeatable.optional(),
  sr: z.stringbool().optional().describe('Give SIDs'),
  msd: spelt(wholeValue(1, 255)).optional(),
  count: spelt(wholeValue(1, 100)).optional().describe('This many best paths, or diverse ones'),
  diverse: repeatable
    .transform((lists) => lists.flatMap((list) => list.split(',')))
    .pipe(z.array(z.enum(['link', 'node', 'srlg'])))
    .optional(),
});

const PathView = z.object({
  cost: z.number(),
  metric: z.enum(LINK_METRICS),
  nodes: z.array(z.string()),
  links: z.array(
    z.object({ source: z.string(), target: z.string(), name: z.string().optional(), index: z.int() }),
  ),
  branches: z.array(z.int()).describe('The index of every link that carries traffic, with ECMP'),
  metrics: z.record(z.string(), z.number()),
  segments: z
    .array(z.object({ label: z.int(), type: z.enum(['node', 'adjacency']), to: z.string() }))
    .optional(),
});

const PathAnswer = z.discriminatedUnion('found', [
  z.object({ found: z.literal(true), paths: z.array(PathView) }),
  z.object({
    found: z.literal(false),
    cause: z.enum(['unknown-node', 'disconnected', 'constraints']),
    constraints: z.array(z.string()).describe('Those that together leave no path'),
    message: z.string(),
  }),
]);
export type PathAnswer = z.infer<typeof PathAnswer>;

export function servePaths(api: Api, { pce }: Context): void {
  function answer(question: PathQuestion): Paths | Obstacle {
    try {
      return search(pce.use(compute).finder, question);
    } catch (thrown) {
      // The words of `via` and `avoid` are refused with plain errors.
      if (thrown instanceof PcepError || (thrown as Error).constructor !== Error) throw thrown;
      throw new Refusal(400, 'bad-request', (thrown as Error).message);
    }
  }

  const schema = { summary: 'Try a path. Nothing is booked', querystring, response: { 200: PathAnswer } };
  api.get('/api/paths', { schema }, ({ query }): PathAnswer => {
    const { metric = 'igp' } = query;
    const result = answer({ ...query, metric });
    if (!result.found)
      return {
        found: false,
        cause: result.cause,
        constraints: [...result.constraints],
        message: result.message,
      };
    const paths = result.paths.map((path) => ({
      ...pathToJson(path, metric),
      branches: path.branches.map(({ index }) => index),
    }));
    return { found: true, paths };
  });
}
