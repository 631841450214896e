import { printable } from 'pcepkit';

/** By heading, what a column shows of an item. */
export type Columns<Item> = Readonly<Record<string, (item: Item) => string | number | undefined>>;

/** Aligned lines. A column that no item has a value for is left out. */
export function tableOf<Item>(items: readonly Item[], columns: Columns<Item>): string[] {
  const padded = Object.entries(columns).flatMap(([heading, cellOf]) => {
    // Escapes are made here, because they take room.
    const cells = items.map((item) => printable(`${cellOf(item) ?? ''}`));
    if (items.length && !cells.some(Boolean)) return [];
    const width = cells.reduce((most, { length }) => Math.max(most, length), heading.length);
    return [[heading, ...cells].map((cell) => (cell || '-').padEnd(width))];
  });
  return padded[0]!.map((_, row) =>
    padded
      .map((cells) => cells[row])
      .join('  ')
      .trimEnd(),
  );
}
