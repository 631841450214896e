// api/ has the declarations of every entry without their comments, so that a change to the public API shows in a diff.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { entries } from '../../scripts/entries.mjs';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Private members and the order of declarations are no part of the API. */
function reportOf(name) {
  const file = ts.createSourceFile(
    '',
    readFileSync(`dist/${name}.d.ts`, 'utf8'),
    ts.ScriptTarget.Latest,
    true,
  );
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, file);
  const [imports, declarations, exports] = [[], [], []];
  for (const statement of file.statements) {
    if (ts.isImportDeclaration(statement)) imports.push(print(statement));
    else if (ts.isExportDeclaration(statement) && statement.exportClause)
      exports.push(...statement.exportClause.elements.map((one) => `export { ${print(one)} };`));
    else declarations.push(print(statement).replace(/^ *private (?!constructor).*\n/gm, ''));
  }
  return `${[exports, imports, declarations].map((lines) => lines.sort().join('\n')).join('\n\n')}\n`.replaceAll(
    '    ',
    '  ',
  );
}

test.each(Object.keys(entries))(
  'the API of %s is as reported; `npm run api` accepts a change',
  async (name) => {
    await expect(reportOf(name)).toMatchFileSnapshot(`../../api/${name}.txt`);
  },
);

let program;
function checker() {
  const files = Object.keys(entries).map((name) => `dist/${name}.d.ts`);
  program ??= ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  return program.getTypeChecker();
}
const exportsOf = (name) =>
  checker().getExportsOfModule(checker().getSymbolAtLocation(program.getSourceFile(`dist/${name}.d.ts`)));
const target = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker().getAliasedSymbol(symbol) : symbol;

test('every export has a doc comment', () => {
  const symbols = Object.keys(entries).flatMap(exportsOf);
  expect(symbols.length).toBeGreaterThan(500);
  expect(
    symbols
      .filter((symbol) => !target(symbol).getDocumentationComment(checker()).length)
      .map(({ name }) => name),
  ).toEqual([]);
});

test('every plugin lists the options that its type has, so that it takes those and refuses others', async () => {
  const names = Object.keys(entries).filter((name) => entries[name].startsWith('plugins/'));
  const listed = {};
  const typed = {};
  for (const name of names) {
    const exported = await import(`../../plugins/${name}/index.ts`);
    for (const symbol of exportsOf(name).filter(({ name }) => exported[name]?.spec)) {
      const [options] = checker().getTypeArguments(checker().getTypeOfSymbol(target(symbol)));
      typed[symbol.name] = options
        .getProperties()
        .map(({ name }) => name)
        .sort();
      listed[symbol.name] = exported[symbol.name].spec.options?.toSorted();
    }
  }
  expect(Object.keys(typed).length).toBeGreaterThan(35);
  expect(listed).toEqual(typed);
});

test('no entry that was reported has gone', () => {
  expect(
    readdirSync('api')
      .map((file) => file.replace('.txt', ''))
      .sort(),
  ).toEqual(Object.keys(entries).sort());
});
