import { dirname, resolve } from 'node:path';
import { failure } from '../failure.js';
import { type Mistake, parseYaml, type Path, type YamlFile } from './document.js';
import { readAsUtf8 } from './files.js';
import { pathText, problemsOf, wording } from './issues.js';
import { type Config, configSchema } from './schema.js';

/** Leaves out the section, peer or plugin that `path` lies in. */
function discard(data: Record<PropertyKey, unknown>, [section, entry]: Path): void {
  const isEntry = entry !== undefined && (section === 'peers' || section === 'plugins');
  Reflect.deleteProperty(isEntry ? (data[section] as object) : data, isEntry ? entry : section!);
}

/** A configuration file. It gathers mistakes, its own and those that others find, to report them all at once. */
export class ConfigFile {
  /** The parts that have no mistake, so that these can be checked further. */
  readonly config: Config = {};
  readonly folder: string;
  private readonly yaml: YamlFile;
  private readonly mistakes: Mistake[];
  private readonly faulty: Path[] = [];

  /** Without a name it is empty. */
  constructor(
    private readonly name: string | undefined,
    cwd: string,
  ) {
    this.folder = name === undefined ? cwd : dirname(resolve(cwd, name));
    try {
      this.yaml = parseYaml(name === undefined ? Buffer.alloc(0) : readAsUtf8(resolve(cwd, name)));
    } catch (thrown) {
      throw failure(`cannot read ${name}`, thrown);
    }
    this.mistakes = [...this.yaml.mistakes];
    if (this.mistakes.length) return;

    const schema = configSchema(this.folder);
    const data = this.yaml.data as Record<PropertyKey, unknown>;
    const result = schema.safeParse(data, { error: wording, reportInput: true });
    for (const { path, message } of problemsOf(result.error?.issues ?? [])) this.complain(path, message);
    for (const path of this.faulty) if (path.length) discard(data, path);
    this.config = result.data ?? schema.safeParse(data).data ?? {};
  }

  get isSound(): boolean {
    return !this.mistakes.length;
  }

  /** Whether a section has a mistake. What depends on it cannot be judged then. */
  hasMistakeIn(section: keyof Config): boolean {
    return this.faulty.some(([first]) => first === section);
  }

  complain(path: Path, message: string): void {
    this.faulty.push(path);
    this.mistakes.push(this.yaml.mistakeAt(path, path.length ? `${pathText(path)}: ${message}` : message));
  }

  /** Runs `step`, and makes what it throws a mistake at `path`. */
  async attempt<T>(path: Path, step: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await step();
    } catch (thrown) {
      return void this.complain(path, (thrown as Error).message);
    }
  }

  /** Throws every mistake, in the order of the file. */
  throwMistakes(): void {
    if (this.isSound) return;
    const lines = this.mistakes
      .toSorted((a, b) => a.line - b.line || a.column - b.column)
      .map(({ line, column, message }) => `${this.name}: line ${line}, column ${column}: ${message}`);
    throw new AggregateError([...new Set(lines)], `${this.name} has mistakes`);
  }
}
