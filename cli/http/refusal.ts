import { PcepError, quote } from 'pcepkit';
import type { ZodError } from 'zod';
import { explain } from '../failure.js';

/** A request that is answered with an error. Programs should test `code`; the wording may change. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Names each field that is wrong. The error must have been made with `reportInput`. */
export function badRequest({ issues }: ZodError): Refusal {
  const problems = issues.slice(0, 10).map((issue) => {
    const place = issue.path.join('.');
    if (issue.code === 'unrecognized_keys')
      return `${place && `${place}: `}unknown field ${issue.keys.map(quote).join(', ')}`;
    if (issue.input === undefined && issue.code !== 'custom') return `${place || 'the body'} is missing`;
    return `${place || 'the body'}: ${issue.message.replace(/^(Invalid \w+|Too \w+): /, '')}`;
  });
  return new Refusal(400, 'bad-request', problems.join('; '));
}

const STATUS_BY_CODE: Readonly<Record<string, number>> = {
  'bad-value': 400,
  'too-long': 400,
  'bad-state': 409,
  'not-negotiated': 422,
  'work-limit': 422,
  'missing-plugin': 501,
  'not-leader': 503,
  'store-failed': 503,
  'over-limit': 503,
  closed: 503,
  timeout: 504,
};

/** The answer for anything that was thrown. Status 500 means a fault of ours. */
export function refusalFor(thrown: unknown): Refusal {
  if (thrown instanceof Refusal) return thrown;
  if (thrown instanceof PcepError)
    return new Refusal(
      STATUS_BY_CODE[thrown.code] ?? (thrown.definition ? 422 : 500),
      thrown.code,
      thrown.message,
    );
  const { statusCode = 500 } = Object(thrown) as { statusCode?: number };
  if (statusCode === 415)
    return new Refusal(415, 'bad-request', 'send JSON, with "Content-Type: application/json"');
  return new Refusal(statusCode, statusCode < 500 ? 'bad-request' : 'internal', explain(thrown));
}
