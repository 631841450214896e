import { available, isLan, linkCount, links } from './graph';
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
    // The way out of a LAN has no colours to include. That is looked up last, so a plain search never pays for it.
    return (
      !(link.bans | (colours & none)) &&
      left[number] >= needed &&
      (!(some | all) || (!(~colours & all) && (!some || (colours & some) != 0)) || isLan[link.source] != 0)
    );
  }
}
