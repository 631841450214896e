import type { Codec } from 'pcepkit';
import { counted, type Finding, type Remark } from '../input/findings.js';
import { CutShort } from './file.js';
import { Flows } from './flows.js';
import type { Frame } from './frame.js';
import { Dissector } from './segments.js';

function whatWasPassedOver(
  { unknownLinks, fragments, frames, segments }: Dissector,
  empty: boolean,
): Remark[] {
  const texts = [
    ...[...unknownLinks].map(
      ([type, count]) => `skipped ${counted(count, 'frame')} of link type ${type}, which is not known`,
    ),
    fragments.incomplete && `skipped ${counted(fragments.incomplete, 'IP datagram')} with a fragment missing`,
    empty && `found no PCEP in ${counted(frames, 'frame')}, ${segments} of them TCP`,
  ];
  return texts.flatMap((text) => (text ? { text, loss: false } : []));
}

/** The messages in captured frames. What came before a fault in the file is still given. */
export async function* readCapture(
  codec: Codec,
  name: string,
  batches: AsyncIterable<Frame[]> | Iterable<Frame[]>,
): AsyncGenerator<Finding[]> {
  const [dissector, flows] = [new Dissector(), new Flows(codec)];
  let empty = true;
  let fault: unknown;
  try {
    for await (const frames of batches) {
      const findings = flows.add(frames.flatMap((frame) => dissector.segmentOf(frame) ?? []));
      empty &&= !findings.length;
      yield findings;
    }
  } catch (thrown) {
    fault = thrown;
  }
  const [firstUnknown, ...others] = dissector.unknownLinks;
  if (firstUnknown?.[1] === dissector.frames && !others.length)
    throw new Error(`${name} has link type ${firstUnknown[0]}, which pcepkit cannot read`);
  const rest = flows.finish();
  yield [...rest, ...whatWasPassedOver(dissector, empty && !rest.length && dissector.frames > 0)];
  if (fault instanceof CutShort) yield [{ text: fault.message, loss: true }];
  else if (fault) throw fault;
}
