// api/ has the declarations of every entry without their comments, so that a change to the public API shows in a diff.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { entries } from '../scripts/entries.mjs';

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
    await expect(reportOf(name)).toMatchFileSnapshot(`../api/${name}.txt`);
  },
);

test('every export has a doc comment', () => {
  const files = Object.keys(entries).map((name) => `dist/${name}.d.ts`);
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const symbols = files.flatMap((file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  );
  const target = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  expect(symbols.length).toBeGreaterThan(500);
  expect(
    symbols
      .filter((symbol) => !target(symbol).getDocumentationComment(checker).length)
      .map(({ name }) => name),
  ).toEqual([]);
});

test('no entry that was reported has gone', () => {
  expect(
    readdirSync('api')
      .map((file) => file.replace('.txt', ''))
      .sort(),
  ).toEqual(Object.keys(entries).sort());
});
