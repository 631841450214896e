import { PcepError } from 'pcepkit';

/** For the `catch` of an `import()`. */
export const notInstalled =
  (name: string) =>
  (cause: Error): never => {
    const advice = `this store needs the package ${name}; run "npm install ${name}"`;
    throw new PcepError('bad-option', `${advice} (${cause.message.split('\n')[0]})`, { cause });
  };
