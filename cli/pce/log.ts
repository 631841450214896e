import type { Logger } from 'pino';
import type { Terminal } from '../terminal.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export const LOG_FORMATS = ['text', 'json'] as const;

export interface LogOptions {
  readonly level?: (typeof LOG_LEVELS)[number];
  readonly format?: (typeof LOG_FORMATS)[number];
}

/** A message says all that a person needs but the peer. The other fields are for programs. */
function asText(json: string): string {
  const { time, level, peer, msg } = JSON.parse(json) as Record<string, string | undefined>;
  return `${time} ${level!.padEnd(5)} ${peer === undefined ? '' : `${peer}: `}${msg}`;
}

/** Logs to standard error. The terminal escapes control characters, in either format. */
export async function createLog(terminal: Terminal, { level = 'info', format }: LogOptions): Promise<Logger> {
  const { pino } = await import('pino');
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    { write: (line) => terminal.log(format === 'json' ? line.trimEnd() : asText(line)) },
  );
}
