import { available, linkCount, links } from './graph';
import { Row } from './memory';

let needed: f64 = 0;
let left = changetype<Row<f64>>(0);
let none: u32 = 0;
let some: u32 = 0;
let all: u32 = 0;

export function setFilter(
  bandwidth: f64,
  priority: u32,
  excludeAny: u32,
  includeAny: u32,
  includeAll: u32,
): void {
  needed = bandwidth;
  left = available.from(priority * linkCount);
  none = excludeAny;
  some = includeAny;
  all = includeAll;
}

/** The constraints that each link meets or fails on its own. */
export class Filter {
  @inline
  static passes(number: u32): bool {
    const link = links[number];
    const colours = link.colours;
    return (
      !(link.bans | (colours & none) | (~colours & all)) &&
      left[number] >= needed &&
      (!some || (colours & some) != 0)
    );
  }
}
