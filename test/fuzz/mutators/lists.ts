/** Drops, repeats or moves one item of `list` in place, or puts in one that `donor` gives. */
export function mutateList(list, dice, donor) {
  const [at, to] = [dice.below(list.length), dice.below(list.length + 1)];
  switch (list.length ? dice.below(5) : 4) {
    case 0:
      return void list.splice(at, 1);
    case 1:
      return void list.splice(to, 0, ...Array(dice.chance(0.01) ? dice.below(300) : 1).fill(list[at]));
    case 2:
      return void list.splice(to, 0, ...list.splice(at, 1));
    case 3:
      return void (list[at] = donor());
    default:
      list.splice(to, 0, donor());
  }
}
