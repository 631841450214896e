import { Command, CommanderError } from 'commander';
import { commands } from './commands/index.js';
import { explain, Status } from './failure.js';
import { type Surroundings, Terminal } from './terminal.js';
import { version } from './version.js';

const linesOf = (text: string): string[] => text.trimEnd().split('\n');

/** Runs the `pcepkit` command with the arguments that follow its name, and gives its exit status. */
export async function run(args: readonly string[], surroundings: Surroundings): Promise<Status> {
  const terminal = new Terminal(surroundings);
  const program = new Command('pcepkit')
    .description('Tools for PCEP, the Path Computation Element Protocol')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .configureOutput({
      writeOut: (text) => terminal.print(linesOf(text)),
      writeErr: (text) => terminal.log(linesOf(text)),
      outputError: (text, write) => write(text.replace(/^error:/, 'pcepkit:')),
    });
  for (const register of commands) register(program, terminal);

  try {
    await program.parseAsync(args, { from: 'user' });
    await terminal.flush();
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode ? Status.unusable : Status.done;
    const causes: unknown[] = thrown instanceof AggregateError ? thrown.errors : [thrown];
    if (!terminal.readerLeft) for (const cause of causes) terminal.fail(Status.unusable, explain(cause));
  }
  return terminal.status;
}
