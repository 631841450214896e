import { limitElements, mistake } from './draft.js';
import { count } from './wording.js';

export interface Cell {
  readonly at: number;
  readonly text: string;
}

export type Row = readonly [Cell, ...Cell[]];

/** The words of each line that has any, up to a word that starts with `#`. */
export function rowsOf(text: string): Row[] {
  const rows: Row[] = [];
  let row: [Cell, ...Cell[]] | undefined;
  for (const { 0: word, index: at } of text.matchAll(/\n|#.*|\S+/g)) {
    if (word === '\n' || word[0] === '#') row = undefined;
    else if (row) row.push({ at, text: word });
    else limitElements(rows.push((row = [{ at, text: word }])));
  }
  return rows;
}

/** The cells of a row by the names of its columns. */
export function cellsOf<Name extends string>(row: Row, columns: readonly Name[]): Record<Name, Cell> {
  if (row.length !== columns.length) {
    const expected = `${count(columns.length, 'column')} (${columns.join(', ')})`;
    throw mistake(row[0].at, `expected ${expected}, but this line has ${row.length}`);
  }
  return Object.fromEntries(columns.map((name, i) => [name, row[i]])) as Record<Name, Cell>;
}
