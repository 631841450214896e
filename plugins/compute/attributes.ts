// The constraints of RFC 5440 §7.7, §7.8 and §7.11, with the metrics of RFC 8233 and RFC 8664.
import { find, findAll, type ValueOf } from 'pcepkit';
import { Bandwidth, bitsPerSecond, intendedValue, Lspa, Metric } from 'pcepkit/paths';
import { type LinkMetric, measure } from 'pcepkit/search';
import { type Draft, unsupported } from './draft.js';

export function readBandwidth(object: ValueOf<typeof Bandwidth>, { demand, spec, citations }: Draft): void {
  if (object !== find(demand.objects, Bandwidth)) return;
  const bandwidth = bitsPerSecond(object);
  if (!(bandwidth >= 0 && bandwidth < Infinity)) throw unsupported(`a bandwidth of ${bandwidth}`);
  spec.bandwidth = bandwidth;
  citations.push(['bandwidth', object]);
}

export function readLspa(object: ValueOf<typeof Lspa>, { demand, spec, citations }: Draft): void {
  if (object !== find(demand.objects, Lspa)) return;
  spec.excludeAny = object.excludeAny;
  spec.includeAny = object.includeAny;
  spec.includeAll = object.includeAll;
  citations.push(['excludeAny', object], ['includeAny', object], ['includeAll', object]);
  if (object.setupPriority > 7) throw unsupported(`setup priority ${object.setupPriority}`);
  spec.setupPriority = object.setupPriority;
  if (object.localProtection) throw unsupported('the topology does not say which links are protected');
}

function bound(object: Metric, type: LinkMetric | 'sidDepth', { spec, citations }: Draft): void {
  const limit = intendedValue(object.value);
  if (!(limit >= 0)) throw unsupported(`a ${type} bound of ${limit}`);
  if (type !== 'sidDepth') spec.bounds = { ...spec.bounds, [type]: limit };
  else if (limit <= spec.segments!.msd!) spec.segments = { ...spec.segments, msd: limit };
  else return;
  citations.push([type === 'sidDepth' ? 'msd' : `bounds.${type}`, object]);
}

export function readMetric(object: Metric, draft: Draft): void {
  const { type } = object;
  const { spec, demand, finishers } = draft;
  const alike = findAll(demand.objects, Metric).filter((other) => other.bound === object.bound);
  if (alike.find((other) => other.type === type) !== object) return;
  if (typeof type === 'number') throw unsupported(`metric type ${type}`);
  if (type === 'sidDepth' && !spec.segments) throw unsupported('only an SR path has a SID depth');

  if (object.computed) {
    finishers.push((outcome) => {
      if (!outcome.found || findAll(outcome.objects, Metric).some((other) => other.type === type)) return;
      const isCost = type === (spec.metric ?? 'igp');
      const value =
        type === 'sidDepth' ? outcome.segments!.length : isCost ? outcome.cost : measure(outcome, type);
      // RFC 5440 §7.8: a computed value has the B flag clear, even where a bound asked for it.
      return [...outcome.objects, Metric({ type, value })];
    });
  }
  if (object.bound) return bound(object, type, draft);
  if (type === 'sidDepth') return void (spec.segments = { ...spec.segments, fewest: true });

  // Several can ask for their values, but only one can be minimised: the first with the P flag, or else the first.
  const rivals = alike.filter((other) => typeof other.type !== 'number' && other.type !== 'sidDepth');
  if (object === (rivals.find(({ mandatory }) => mandatory) ?? rivals[0])) spec.metric = type;
  else if (!object.computed) throw unsupported(`${type} cannot be minimised as well`);
}
