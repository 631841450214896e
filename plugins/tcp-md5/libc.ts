import { badOption } from './keys.js';

/** The socket calls that Node lacks. Each throws if the system refuses. */
export interface Libc {
  socket(family: number, type: number): number;
  setOption(fd: number, level: number, name: number, value: Uint8Array): void;
  bind(fd: number, address: Uint8Array): void;
  interfaceIndex(name: string): number;
  close(fd: number): void;
}

const HINTS: Readonly<Record<string, string>> = {
  ENOPROTOOPT: ' (the kernel needs CONFIG_TCP_MD5SIG)',
  ENOMEM: ' (for more keys, raise net.core.optmem_max)',
};

export async function loadLibc(): Promise<Libc> {
  if (process.platform !== 'linux') throw badOption(`it needs Linux, and this is ${process.platform}`);
  const { default: koffi } = await import('koffi').catch((cause: Error) => {
    throw badOption(`it needs the package koffi; run "npm install koffi" (${cause.message.split('\n')[0]})`);
  });
  // The process itself, so that it does not matter which C library it has.
  const library = koffi.load(null);
  const declare = (name: string, parameters: string[]): ((...args: unknown[]) => number) => {
    const call = library.func(name, 'int', parameters);
    return (...args) => {
      const result = call(...args) as number;
      if (result >= 0) return result;
      const errno = koffi.errno();
      const [code = `error ${errno}`] = Object.entries(koffi.os.errno).find(([, n]) => n === errno) ?? [];
      throw new Error(`${name} failed with ${code}${HINTS[code] ?? ''}`);
    };
  };
  const socket = declare('socket', ['int', 'int', 'int']);
  const setsockopt = declare('setsockopt', ['int', 'int', 'int', 'const void *', 'uint32_t']);
  const bind = declare('bind', ['int', 'const void *', 'uint32_t']);
  return {
    socket: (family, type) => socket(family, type, 0),
    setOption: (fd, level, name, value) => setsockopt(fd, level, name, value, value.length),
    bind: (fd, address) => bind(fd, address, address.length),
    interfaceIndex: declare('if_nametoindex', ['const char *']),
    close: declare('close', ['int']),
  };
}
