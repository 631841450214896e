import type { Codec } from 'pcepkit';
import type { Finding } from '../input/findings.js';
import { Framer } from './framer.js';
import { Reassembly } from './reassembly.js';
import type { Segment } from './segments.js';

interface Flow {
  readonly reassembly: Reassembly;
  readonly framer: Framer;
}

/** Beyond this, the flows that have been quiet longest are ended. One that goes on is picked up mid-stream. */
const MAX_WEIGHT = 2 ** 26;
const FLOW_OVERHEAD = 1024;
/** How far a flow's true start is looked for, ahead in the capture and back in the stream. */
const LOOK_AHEAD = 128;
const LOOK_BACK = 2 ** 20;

const weightOf = ({ reassembly, framer }: Flow): number => FLOW_OVERHEAD + reassembly.weight + framer.weight;

/** The segment that a flow starts with, which in a reordered capture is not the first to be seen. */
function earliestOf(first: Segment, following: readonly Segment[]): Segment {
  let earliest = first;
  for (const other of following) {
    if (earliest.syn) break;
    if (other.from !== first.from || other.to !== first.to || other.reset) continue;
    const lead = (earliest.sequence - other.sequence) | 0;
    if (lead < LOOK_BACK && (other.syn ? lead >= 0 : lead > 0 && other.length > 1)) earliest = other;
  }
  return earliest;
}

/** Every direction of every TCP connection in a capture. */
export class Flows {
  /** The one that was used last comes last. */
  private readonly flows = new Map<string, Flow>();
  private readonly findings: Finding[] = [];
  private weight = 0;

  constructor(private readonly codec: Codec) {}

  /** What these segments complete. */
  add(segments: readonly Segment[]): Finding[] {
    segments.forEach((segment, i) => {
      this.addOne(segment, () => earliestOf(segment, segments.slice(i + 1, i + LOOK_AHEAD)));
      while (this.weight > MAX_WEIGHT) this.end(this.flows.keys().next().value!);
    });
    return this.findings.splice(0);
  }

  /** What was still waiting behind a hole, or for the rest of its message. */
  finish(): Finding[] {
    for (const key of this.flows.keys()) this.end(key);
    return this.findings.splice(0);
  }

  private addOne(segment: Segment, earliest: () => Segment): void {
    const { from, to, acknowledged, stamp } = segment;
    const key = `${from} ${to}`;
    const reverse = this.flows.get(`${to} ${from}`)?.reassembly;
    if (acknowledged !== undefined) reverse?.acknowledge(acknowledged, stamp);
    if (this.flows.get(key)?.reassembly.isOutlivedBy(segment)) this.end(key);
    const flow = this.take(key) ?? (segment.syn || segment.length ? this.begin(earliest()) : undefined);
    if (segment.fin || segment.reset)
      for (const side of [flow?.reassembly, reverse]) if (side) side.closing = true;
    if (!flow) return;
    flow.reassembly.add(segment);
    this.flows.set(key, flow);
    this.weight += weightOf(flow);
  }

  private begin({ from, to, sequence, syn }: Segment): Flow {
    const framer = new Framer(this.codec, { from, to, opened: syn }, (one) => this.findings.push(one));
    return { framer, reassembly: new Reassembly(sequence, syn, framer) };
  }

  private take(key: string): Flow | undefined {
    const flow = this.flows.get(key);
    if (this.flows.delete(key)) this.weight -= weightOf(flow!);
    return flow;
  }

  private end(key: string): void {
    const { reassembly, framer } = this.take(key)!;
    reassembly.finish();
    framer.finish();
  }
}
