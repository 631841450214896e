// Compiles each AssemblyScript module and embeds it in build/NAME.ts. The constants that a module exports
// (sizes, offsets, codes) are written out beside it, so each memory layout is stated once, in assembly/.
import asc from 'assemblyscript/asc';
import { readFileSync, writeFileSync } from 'node:fs';

for (const name of Object.keys(JSON.parse(readFileSync('asconfig.json', 'utf8')).targets)) {
  const { error } = await asc.main([`assembly/${name}/index.ts`, '--target', name], {
    stderr: process.stderr,
  });
  if (error) process.exit(1);

  const binary = readFileSync(`build/${name}.wasm`);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary));
  const constants = Object.entries(exports)
    .filter(([key]) => /^[A-Z_]+$/.test(key))
    .map(([key, global]) => `export const ${key} = ${global.value};`);

  writeFileSync(
    `build/${name}.ts`,
    `// Generated from assembly/${name} by scripts/build-wasm.mjs.
${constants.join('\n')}

const BINARY = '${binary.toString('base64')}';
let compiled: WebAssembly.Module | undefined;

export function instantiate(): WebAssembly.Exports {
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(BINARY), (char) => char.charCodeAt(0)));
  return new WebAssembly.Instance(compiled).exports;
}
`,
  );
}
