import js from '@eslint/js';
import globals from 'globals';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript-eslint';

const root = import.meta.dirname;

/** The unit that owns a file: a top folder, or one plugin. */
function unitOf(file) {
  const [top, next] = relative(root, file).split(sep);
  return top === 'plugins' ? `plugins/${next}` : top;
}

/** Why `file` may not import `source`, if it may not. docs/architecture.md has the same rules as a table. */
function objection(file, source, lazy) {
  const unit = unitOf(file);
  if (source.startsWith('.')) {
    return unitOf(resolve(dirname(file), source)) === unit ? undefined : 'use the public entry, pcepkit/NAME';
  }
  if (source.startsWith('#wasm/')) {
    const owner = { '#wasm/scanner': 'core', '#wasm/search': 'plugins/search' }[source];
    return unit === owner ? undefined : `only ${owner} talks to this WASM module`;
  }
  if (unit === 'assembly') return 'assembly/ imports nothing';
  if (unit !== 'core' && !unit.startsWith('plugins/')) return undefined;
  if (/^pcepkit(\/|$)/.test(source)) {
    if (unit === 'core') return 'core never names a plugin';
    return /^pcepkit\/(sim|testing)$/.test(source) ? 'plugins do not depend on sim/' : undefined;
  }
  return lazy ? undefined : 'load node: and third-party modules with import(), where they are used';
}

const boundaries = {
  create(context) {
    const check = (node) => {
      if (typeof node.source?.value !== 'string') return;
      const lazy = node.type === 'ImportExpression' || node.importKind === 'type';
      const reason = objection(context.filename, node.source.value, lazy);
      if (reason) context.report({ node, message: `Cannot import ${node.source.value} here: ${reason}.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default ts.config(
  { ignores: ['build', 'dist', 'docs/api', 'examples/*/dist'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['assembly/**'], rules: { eqeqeq: 'off' } },
  {
    files: ['{assembly,core,plugins,sim,cli,bench,examples}/**/*.ts'],
    plugins: { pcepkit: { rules: { boundaries } } },
    rules: {
      'pcepkit/boundaries': 'error',
      '@typescript-eslint/explicit-module-boundary-types': 'error',
    },
  },
  {
    files: ['{core,plugins,sim,cli,bench,examples}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: root } },
    rules: { '@typescript-eslint/no-floating-promises': 'error' },
  },
);
