import type { Readable, Writable } from 'node:stream';
import { printable } from 'pcepkit';
import { failure, Status } from './failure.js';

/** What a command may use of its process. Tests supply their own. */
export interface Surroundings {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable;
  readonly stderr: Writable;
  /** Relative paths and package names are resolved from here. */
  readonly cwd: string;
  /** Resolves at the next SIGINT or SIGTERM. Until it is called, those end the process at once. */
  stopRequested(): Promise<unknown>;
  /** Calls `listener` at each SIGHUP. Returns a function that stops it. */
  onReload(listener: () => void): () => void;
}

/** One line or several. A line break inside a line is escaped like any other control character. */
type Lines = string | readonly string[];

function write(stream: Writable, lines: Lines): void {
  const list = typeof lines === 'string' ? [lines] : lines;
  if (list.length) stream.write(`${list.map(printable).join('\n')}\n`);
}

/**
 * A command's output and exit status. Everything is made printable on the way out, so no file or peer can
 * drive the user's terminal. JSON stays valid, because the escapes are its own.
 */
export class Terminal {
  status: Status = Status.done;
  private outputError: NodeJS.ErrnoException | undefined;

  constructor(readonly surroundings: Surroundings) {
    surroundings.stdout.on('error', (error) => (this.outputError ??= error));
    // There is nowhere left to report this.
    surroundings.stderr.on('error', () => {});
  }

  /** Standard output was a pipe whose reader has all that it wants, as `head` does. */
  get readerLeft(): boolean {
    return this.outputError?.code === 'EPIPE';
  }

  /** Writes results to standard output. */
  print(lines: Lines): void {
    if (!this.outputError) write(this.surroundings.stdout, lines);
  }

  /** Writes to standard error. */
  log(lines: Lines): void {
    write(this.surroundings.stderr, lines);
  }

  /** Reports a failure and sets the exit status. The command carries on; to end it with status 2, throw. */
  fail(status: Status, message: string): void {
    this.log(`pcepkit: ${message}`);
    if (status > this.status) this.status = status;
  }

  /** Waits until what was printed has been written. Throws if it cannot be, which ends the command. */
  async flush(): Promise<void> {
    const error =
      this.outputError ??
      (await new Promise<Error | null | undefined>((done) => this.surroundings.stdout.write('', done)));
    if (error) throw failure('cannot write the output', (this.outputError ??= error));
  }
}
