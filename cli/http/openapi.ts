import swagger from '@fastify/swagger';
import { z } from 'zod';
import { version } from '../version.js';
import { type Api, Problem } from './api.js';

/** Replaces each zod schema in a route's description with its JSON Schema. */
function converted(value: unknown): unknown {
  if (value instanceof z.ZodUndefined) return { type: 'null', description: 'Done' };
  if (value instanceof z.ZodType) return { ...z.toJSONSchema(value, { io: 'input' }), $schema: undefined };
  if (typeof value !== 'object' || !value || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, converted(inner)]));
}

/** Describes the routes that are added after it. */
export async function serveOpenApi(api: Api, needsToken: boolean): Promise<void> {
  await api.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'pcepkit',
        version,
        description: 'The sessions, LSPs, topology, policies and trees of a PCE.',
      },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: needsToken ? [{ token: [] }] : [],
    },
    transform: ({ schema, url }) => ({
      url,
      schema: converted({
        ...schema,
        response: { ...(schema.response as object), default: Problem },
      }) as object,
    }),
  });
  api.get('/openapi.json', { schema: { hide: true, security: [] } }, () => api.swagger());
}
