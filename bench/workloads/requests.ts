import { GIGABIT, type Problem } from './networks.js';
import { float, mandatory, message, routerNumber, tlv, words } from './wire.js';

/** One PCReq for each query. It asks for the IGP cost too, so that the replies can be checked. */
export function pathRequests(queries: Problem['queries'], setupType: number): Buffer {
  const messages = queries.map(([from, to, bandwidth, excludeAny], i) => {
    const rp = mandatory(2, words(0, i + 1), tlv(28, words(setupType)));
    const endPoints = mandatory(4, words(routerNumber(from), routerNumber(to)));
    const lspa = mandatory(9, words(excludeAny, 0, 0, 0x07070000));
    const metric = mandatory(6, words(0x0201, 0));
    return message(3, rp, endPoints, lspa, mandatory(5, float((bandwidth * GIGABIT) / 8)), metric);
  });
  return Buffer.concat(messages);
}
